// The stored format of a database. Stored data depends on it: docs/storage.md describes it, and a change needs a
// migration.
//
//   segment  key    01 | parent's id (0 for a root) | segment code | hash of a randomized root | key | twin order
//            value  id | flags | length and bytes of a pointer, if flagged | data
//   link     key    02 | segment code | logical parent's concatenated key | logical twin key | twin order
//            value  address of the logical child
//   subset   key    03 | parent's id | segment code | pointer's number
//   pointer  value  key of the twin that it points to
//
// Keys that start with 00 belong to the store. No key is a prefix of another.
import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { compareKeys, type Entry, type Table } from '../../store/index.ts';
import type { SegmentType } from '../schema.ts';

const TAGS = { segment: 1, link: 2, 'subset pointer': 3 };
const ID_BYTES = 6;
const CODE_OFFSET = 1 + ID_BYTES;
const PREFIX_BYTES = CODE_OFFSET + 1;
const HASH_BYTES = 4;
const HEADER_BYTES = ID_BYTES + 1;
const LENGTH_BYTES = 2;
const LONGEST_PLAIN_PARENT_KEY = 255;

export type EntryKind = keyof typeof TAGS;

export const ROOT_PARENT_ID = 0;
/** An id that no segment has, so that nothing is stored under it. */
export const UNUSED_ID = 2 ** (8 * ID_BYTES) - 1;

/** Deleted on its physical path, and stored only because a logical relationship still leads to or through it. */
export const PHYSICALLY_DELETED = 0x01;
/** A logical child that is deleted on the path from its logical parent. */
export const LOGICALLY_DELETED = 0x02;
/** The paths on which a segment is deleted, indexed by those two flags. */
export const DELETED_ON = [undefined, 'physical', 'logical', 'both'] as const;
const HAS_POINTER = 0x80;

/** An occurrence of a segment in a physical or index database, as it was when it was read. */
export interface Segment {
  readonly type: SegmentType;
  readonly parent: Segment | undefined;
  /** Its key in the table, which never changes. */
  readonly entryKey: Buffer;
  readonly id: number;
  readonly flags: number;
  /** For a logical child, the twin order of its link. For an index entry, the address of its source. */
  readonly pointer: Buffer | undefined;
  readonly data: Buffer;
  /** Its sequence field. Empty if it has none. */
  readonly key: Buffer;
}

/** Undefined for a root. */
export type Parent = Segment | undefined;

export function decodeSegment(type: SegmentType, parent: Parent, entryKey: Buffer, value: Buffer): Segment {
  const id = value.readUIntBE(0, ID_BYTES);
  const flags = value.readUInt8(ID_BYTES);
  if (!(flags & HAS_POINTER)) {
    const data = value.subarray(HEADER_BYTES);
    return { type, parent, entryKey, id, flags, pointer: undefined, data, key: type.keyIn(data) };
  }
  const start = HEADER_BYTES + LENGTH_BYTES;
  const end = start + value.readUInt16BE(HEADER_BYTES);
  const pointer = value.subarray(start, end);
  const data = value.subarray(end);
  return { type, parent, entryKey, id, flags: flags & ~HAS_POINTER, pointer, data, key: type.keyIn(data) };
}

export function encodeSegment({ id, flags, pointer, data }: Segment): Buffer {
  const start = HEADER_BYTES + (pointer ? LENGTH_BYTES + pointer.length : 0);
  const value = Buffer.allocUnsafe(start + data.length);
  value.writeUIntBE(id, 0, ID_BYTES);
  value[ID_BYTES] = pointer ? flags | HAS_POINTER : flags;
  if (pointer) value.set(pointer, value.writeUInt16BE(pointer.length, HEADER_BYTES));
  value.set(data, start);
  return value;
}

/** The prefix of the entry keys of a type's twins under a parent, or with `key`, of the twins that have that key. */
export function segmentPrefix(type: SegmentType, parentId: number, key?: Buffer): Buffer {
  if (!key) return prefixed(parentId, type.code, PREFIX_BYTES);
  const start = type.isHashed ? PREFIX_BYTES + HASH_BYTES : PREFIX_BYTES;
  const entryKey = prefixed(parentId, type.code, start + key.length);
  if (type.isHashed) entryKey.writeUInt32BE(randomize(key), PREFIX_BYTES);
  entryKey.set(key, start);
  return entryKey;
}

/** Just below the entry keys of a parent's children of every type. */
export function childrenStart(parentId: number): Buffer {
  return prefixed(parentId, 0, PREFIX_BYTES);
}

export function childrenEnd(parentId: number): Buffer {
  return childrenStart(parentId + 1);
}

function prefixed(parentId: number, code: number, length: number): Buffer {
  const entryKey = Buffer.allocUnsafe(length);
  entryKey[0] = TAGS.segment;
  entryKey.writeUIntBE(parentId, 1, ID_BYTES);
  entryKey[CODE_OFFSET] = code;
  return entryKey;
}

export function codeAt(entryKey: Buffer): number {
  return entryKey.readUInt8(CODE_OFFSET);
}

/** FNV-1a with a final mix, so that neighbouring keys scatter. It stands in for every randomizing module. */
export function randomize(key: Buffer): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ (key[i] ?? 0), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

/** The key prefix of the links from one logical parent to its children of a type. They are in the child's table. */
export function linkPrefix(child: SegmentType, parentKey: Buffer, twinKey?: Buffer): Buffer {
  const isLong = parentKey.length > LONGEST_PLAIN_PARENT_KEY;
  const parent = isLong ? createHash('sha256').update(parentKey).digest() : parentKey;
  return Buffer.concat([Buffer.of(TAGS.link, child.code), parent, ...(twinKey ? [twinKey] : [])]);
}

/** The prefix of all keys of a kind. */
export function kindPrefix(kind: EntryKind): Buffer {
  return Buffer.of(TAGS[kind]);
}

/** Just below the entry keys of the randomized roots that have this hash or a higher one. */
export function rootsFrom(root: SegmentType, hash: number): Buffer {
  const entryKey = prefixed(ROOT_PARENT_ID, root.code, PREFIX_BYTES + HASH_BYTES);
  entryKey.writeUInt32BE(hash, PREFIX_BYTES);
  return entryKey;
}

/** The key prefix of a parent's subset pointers into one twin chain, or with `number`, the key of that pointer. */
export function subsetPointerKey(type: SegmentType, parentId: number, number?: number): Buffer {
  const key = prefixed(parentId, type.code, PREFIX_BYTES + (number ? 1 : 0));
  key[0] = TAGS['subset pointer'];
  if (number) key[PREFIX_BYTES] = number;
  return key;
}

/** The entry keys of a segment's path from the root down, each after its length. */
export function addressOf(segment: Segment): Buffer {
  const length = Buffer.allocUnsafe(LENGTH_BYTES);
  length.writeUInt16BE(segment.entryKey.length);
  return Buffer.concat([...(segment.parent ? [addressOf(segment.parent)] : []), length, segment.entryKey]);
}

export function entryKeysIn(address: Buffer): Buffer[] {
  const entryKeys: Buffer[] = [];
  for (let end = 0; end < address.length; ) {
    const start = end + LENGTH_BYTES;
    end = start + address.readUInt16BE(end);
    entryKeys.push(address.subarray(start, end));
  }
  return entryKeys;
}

const STEP_BEFORE = 1;
const STEP_END = 2;
const STEP_AFTER = 3;
const STEP_BYTES = 1 + ID_BYTES;

/**
 * A twin order is a list of steps. Each is a segment's id, negated to mean "before". The bytes sort as the lists
 * do, with the end of a list counting as 0.
 */
export function encodeOrder(steps: readonly number[]): Buffer {
  const order = Buffer.allocUnsafe(steps.length * STEP_BYTES + 1);
  steps.forEach((step, i) => {
    order[i * STEP_BYTES] = step < 0 ? STEP_BEFORE : STEP_AFTER;
    order.writeUIntBE(step < 0 ? UNUSED_ID + step : step, i * STEP_BYTES + 1, ID_BYTES);
  });
  order[order.length - 1] = STEP_END;
  return order;
}

export function decodeOrder(order: Buffer): number[] {
  return Array.from({ length: Math.floor(order.length / STEP_BYTES) }, (_, i) => {
    const magnitude = order.readUIntBE(i * STEP_BYTES + 1, ID_BYTES);
    return order[i * STEP_BYTES] === STEP_BEFORE ? magnitude - UNUSED_ID : magnitude;
  });
}

/** The lowest key that is above every key starting with `prefix`. */
export function after(prefix: Buffer): Buffer {
  let length = prefix.length;
  while (prefix[length - 1] === 0xff) length--;
  const key = Buffer.allocUnsafe(length);
  for (let i = 0; i < length; i++) key[i] = prefix[i] ?? 0;
  key[length - 1] = (prefix[length - 1] ?? 0) + 1;
  return key;
}

export function isBelow(key: Buffer, other: Buffer): boolean {
  return compareKeys(key, other) < 0;
}

export function startsWith(key: Buffer, prefix: Buffer): boolean {
  return prefix.equals(key.subarray(0, prefix.length));
}

/** The entries with `from <= key < before`. The table may be changed between them. */
export function* entriesIn(table: Table, from: Buffer, before = after(from)): Generator<Entry> {
  for (let entry = table.first(from, before); entry; entry = table.first(after(entry.key), before)) yield entry;
}
