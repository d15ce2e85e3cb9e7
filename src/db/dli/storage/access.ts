// A unit of work's access to the tables, and the reading of stored segments.

import { type LockMode, type Table, WHOLE_DATABASE, type Work } from '../../store/index.ts';
import type { Database, SegmentType } from '../schema.ts';
import type { Parent, Segment } from './layout.ts';
import {
  childrenEnd,
  childrenStart,
  codeAt,
  decodeSegment,
  entriesIn,
  entryKeysIn,
  PHYSICALLY_DELETED,
  ROOT_PARENT_ID,
  segmentPrefix,
} from './layout.ts';

/** The tables without locks, which is all that a utility needs when it has the databases to itself. */
export type Tables = Pick<Work, 'table'>;

/** Thrown to abandon a call that must wait for a lock. The call runs again once the lock is granted. */
export class LockWait {
  constructor(readonly granted: Promise<void>) {}
}

/** Called with the root key of each record that a call reaches. It may throw to deny the call that record. */
export type RecordGuard = (database: Database, key: Buffer) => void;

/** A PCB's or a utility's access to the tables. It takes the record locks that the current call needs. */
export class Access {
  /** How the current call locks the records that it reads. Undefined to read without locks. */
  #readMode: LockMode | undefined;

  /** The `owned` databases are locked whole, and so their records need no locks. */
  constructor(
    private readonly tables: Tables,
    private readonly locks?: Pick<Work, 'lock'>,
    private readonly owned: readonly string[] = [],
    private readonly guard?: RecordGuard,
  ) {}

  beginCall(readMode: LockMode | undefined): void {
    this.#readMode = readMode;
    for (const database of this.owned) this.#lock(database, WHOLE_DATABASE, 'exclusive');
  }

  read(database: Database): Table {
    return this.tables.table(database.name, 'read');
  }

  write(database: Database): Table {
    return this.tables.table(database.name, 'update');
  }

  /** Locks the record that a segment is in, and returns its table for update. */
  change(segment: Segment): Table {
    this.lockRecord(segment, 'exclusive');
    return this.write(segment.type.database);
  }

  /** Locks the record with this root key, whether or not there is one. */
  lockKey(database: Database, key: Buffer, mode = this.#readMode): void {
    this.guard?.(database, key);
    if (mode && !this.owned.includes(database.name)) this.#lock(database.name, key, mode);
  }

  /** Locks the record that a segment is in. */
  lockRecord(segment: Segment, mode = this.#readMode): void {
    if (!this.guard && (!mode || !this.locks)) return;
    let root = segment;
    while (root.parent) root = root.parent;
    this.lockKey(root.type.database, root.key.length > 0 ? root.key : root.entryKey, mode);
  }

  #lock(database: string, key: Buffer, mode: LockMode): void {
    const granted = this.locks?.lock({ database, key }, mode);
    if (granted) throw new LockWait(granted);
  }
}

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
