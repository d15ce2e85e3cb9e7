// Reading stored segments and their fields.

import type { Database } from '../schema/database.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import type { Access } from './access.ts';
import type { Parent } from './layout.ts';
import {
  childrenEnd,
  childrenStart,
  codeAt,
  decodeSegment,
  entriesIn,
  entryKeysIn,
  PHYSICALLY_DELETED,
  ROOT_PARENT_ID,
  type Segment,
  segmentPrefix,
} from './layout.ts';

export function isLive(segment: Segment): boolean {
  return !(segment.flags & PHYSICALLY_DELETED);
}

export function concatenatedKey(segment: Segment | undefined): Buffer {
  if (!segment) return Buffer.alloc(0);
  return segment.parent ? Buffer.concat([concatenatedKey(segment.parent), segment.key]) : segment.key;
}

export function segmentAt(access: Access, type: SegmentType, parent: Parent, entryKey: Buffer): Segment | undefined {
  const value = access.read(type.database).get(entryKey);
  return value && decodeSegment(type, parent, entryKey, value);
}

/** The segment as it is now, or undefined if it is gone, even if another has taken its key. */
export function reread(access: Access, segment: Segment): Segment | undefined {
  const now = segmentAt(access, segment.type, segment.parent, segment.entryKey);
  return now?.id === segment.id ? now : undefined;
}

/** Follows an address, down to `levels` levels if that is given, and locks the record. */
export function segmentAtAddress(
  access: Access,
  database: Database,
  address: Buffer,
  levels?: number,
): Segment | undefined {
  let segment: Segment | undefined;
  for (const entryKey of entryKeysIn(address).slice(0, levels)) {
    const type = database.types[codeAt(entryKey) - 1];
    segment = type && segmentAt(access, type, segment, entryKey);
    if (!segment) return undefined;
  }
  if (segment) access.lockRecord(segment);
  return segment;
}

/** The twins under a parent, including deleted ones. With `key`, only those that have it. */
export function* twinsOf(access: Access, type: SegmentType, parent: Parent, key?: Buffer): Generator<Segment> {
  const prefix = segmentPrefix(type, parent?.id ?? ROOT_PARENT_ID, key);
  for (const entry of entriesIn(access.read(type.database), prefix)) {
    yield decodeSegment(type, parent, entry.key, entry.value);
  }
}

/** The children of every type, including deleted ones, in hierarchic order. */
export function* childrenOf(access: Access, parent: Segment): Generator<Segment> {
  const { database, children } = parent.type;
  if (children.length === 0) return;
  for (const { key, value } of entriesIn(access.read(database), childrenStart(parent.id), childrenEnd(parent.id))) {
    const type = database.types[codeAt(key) - 1];
    if (type) yield decodeSegment(type, parent, key, value);
  }
}

/** Finds a segment, even a deleted one, and locks its record. Where keys are not unique, the first live twin counts. */
export function segmentWithKey(access: Access, type: SegmentType, concatenated: Buffer): Segment | undefined {
  let segment: Segment | undefined;
  for (const step of type.path) {
    const key = concatenated.subarray(step.concatenatedKeyLength - step.keyLength, step.concatenatedKeyLength);
    if (!segment && key.length > 0) access.lockKey(type.database, key);
    segment = twinWithKey(access, step, segment, key);
    if (!segment) return undefined;
  }
  return segment;
}

export function twinWithKey(access: Access, type: SegmentType, parent: Parent, key: Buffer): Segment | undefined {
  if (type.isUnique) return segmentAt(access, type, parent, segmentPrefix(type, parent?.id ?? ROOT_PARENT_ID, key));
  let deleted: Segment | undefined;
  for (const twin of twinsOf(access, type, parent, key)) {
    if (isLive(twin)) return twin;
    deleted ??= twin;
  }
  return deleted;
}

export function find<T>(items: Iterable<T>, test: (item: T) => boolean): T | undefined {
  for (const item of items) if (test(item)) return item;
  return undefined;
}
