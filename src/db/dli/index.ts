// DL/I: database calls, SSAs and position, and the storage of segments.

export { BulkLoader, finishLoad } from './bulk/bulk-load.ts';
export { describeKey, describeSegment, indexKeyError } from './bulk/describe.ts';
export { verify } from './bulk/verify.ts';
export { type PlainSegment, type WalkedSegment, walk } from './bulk/walk.ts';
export { DbPcb, dequeueStatus } from './calls/db-pcb.ts';
export { outlineSsa } from './calls/ssa.ts';
export { Catalog, Plan, type ScheduledPsb } from './catalog.ts';
export type { FastPathHost } from './fast-path/fast-path-calls.ts';
export { type FieldFailure, FSA, type FsaStatus } from './fast-path/field-call.ts';
export { positionOf, rootsIn, sequentialDependentsOf, sequentialTypeOf } from './fast-path/sequential-dependents.ts';
export { type FileOf, RSA_BYTES, readRecords } from './gsam.ts';
export type { CallResult, DatabasePcb, Feedback } from './pcb.ts';
export { Database, fingerprint, indexedDatabase, isIndex, SegmentType } from './schema.ts';
export { isSuccess, STATUS_MEANINGS, STATUS_OK, type Status } from './status-codes.ts';
export { Access, isLive, type Tables, twinsOf, twinWithKey } from './storage/access.ts';
export { deleteSegment } from './storage/delete.ts';
export { decodeNumber, emptyField, encodeNumber, fieldIn } from './storage/field-types.ts';
export { DuplicateIndexKey } from './storage/index-entries.ts';
export { codeAt, decodeSegment, kindPrefix, type Segment } from './storage/layout.ts';
export { Duplicate, insertSegment } from './storage/write.ts';
export { copyOf, LL_BYTES, padded } from './view/area-format.ts';
export { buildView } from './view/build-view.ts';
export { type Intent, isLoading } from './view/permissions.ts';
export { NAME_BYTES, type Occurrence, type View, type ViewNode } from './view/view.ts';
