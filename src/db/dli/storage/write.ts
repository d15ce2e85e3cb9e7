// Inserting, replacing and removing a segment, together with its link and its index entries.

import type { Placement } from '../../../base/gen/index.ts';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/index.ts';
import type { Table } from '../../store/index.ts';
import { indexedDatabase, indexesKeptIn, isIndex, type Relationship, type SegmentType } from '../schema.ts';
import { failWith, StatusError } from '../status-codes.ts';
import { type Access, find, isLive, segmentAt, segmentWithKey, twinsOf, twinWithKey } from './access.ts';
import { systemLength, updateIndexes } from './index-entries.ts';
import {
  addressOf,
  decodeOrder,
  encodeOrder,
  encodeSegment,
  isBelow,
  LOGICALLY_DELETED,
  PHYSICALLY_DELETED,
  ROOT_PARENT_ID,
  type Segment,
  segmentPrefix,
  startsWith,
} from './layout.ts';
import {
  childrenLinkedAt,
  isLinked,
  linkKeyOf,
  linkPrefixOf,
  logicalParentKey,
  pairData,
  physicalPairOf,
} from './links.ts';
import { movePointersOff } from './subset-pointers.ts';

const LAST: InsertPoint = { placement: 'LAST' };

export interface NewSegment {
  readonly type: SegmentType;
  readonly parent: Segment | undefined;
  readonly data: Buffer;
  /** Its sequence field, if the caller already has it. */
  readonly key?: Buffer;
  readonly flags?: number;
  /** Among its physical twins. Last unless given. */
  readonly insertPoint?: InsertPoint | undefined;
  /** Among its logical twins. Last unless given. */
  readonly logicalInsertPoint?: InsertPoint | undefined;
}

/** Where a new twin goes among twins with the same key, or with no key. */
export interface InsertPoint {
  readonly placement: Placement;
  /** For HERE, the entry key of the twin that the PCB is positioned on. */
  readonly current?: Buffer | undefined;
}

/** The path by which a call came to a logical child: from its physical parent or from its logical parent. */
export type Side = 'physical' | 'logical';

/** The entry key of a new segment, without its twin order. */
export function prefixFor({ type, parent, data, key = type.keyIn(data) }: NewSegment): Buffer {
  return segmentPrefix(type, parent?.id ?? ROOT_PARENT_ID, key);
}

/**
 * Stores a segment with its link and its index entries, and checks no rule but the indexes' own.
 * Given the `id` of a deleted segment, it takes over that segment's dependents.
 */
export function addSegment(access: Access, newSegment: NewSegment, prefix: Buffer, id?: number): Segment {
  const { type, parent, data, key = type.keyIn(data), flags = 0, insertPoint, logicalInsertPoint } = newSegment;
  const { relationship } = type;
  const table = access.write(type.database);
  const serial = table.nextId();
  const entryKey = type.isUnique ? prefix : Buffer.concat([prefix, twinOrder(table, prefix, serial, insertPoint)]);
  const pointer = relationship && twinOrder(table, linkPrefixOf(relationship, newSegment), serial, logicalInsertPoint);
  const segment = { type, parent, entryKey, id: id ?? serial, flags, pointer, data, key };
  rewrite(access, segment);
  if (relationship) table.put(linkKeyOf(relationship, segment), addressOf(segment));
  if (isLive(segment)) updateIndexes(access, undefined, segment);
  return segment;
}

export function rewrite(access: Access, segment: Segment): void {
  access.change(segment).put(segment.entryKey, encodeSegment(segment));
}

/** Takes a segment and its link out of the table. Its dependents and index entries are the caller's concern. */
export function removeSegment(access: Access, segment: Segment): void {
  const { database, relationship } = segment.type;
  const table = access.change(segment);
  table.remove(segment.entryKey);
  if (relationship) table.remove(linkKeyOf(relationship, segment));
  if (database.dbd.organisation === 'DEDB') movePointersOff(access, segment);
}

/** Whether `data` changes the segment's key, its logical keys, or the part of an index entry that DL/I maintains. */
export function changesKey(segment: Segment, data: Buffer): boolean {
  const { type, parent } = segment;
  const { database, relationship } = type;
  if (!type.keyIn(data).equals(segment.key)) return true;
  if (relationship) return !linkPrefixOf(relationship, { parent, data }).equals(linkPrefixOf(relationship, segment));
  if (!isIndex(database.dbd)) return false;
  const length = Math.max(...indexesKeptIn(indexedDatabase(database), database.name).map(systemLength));
  return !data.subarray(0, length).equals(segment.data.subarray(0, length));
}

/** Replaces the data of a segment that was just read, and that of its physical pair. Fails with DA or NI. */
export function replaceSegment(access: Access, segment: Segment, data: Buffer): Segment {
  if (data.equals(segment.data)) return segment;
  const { relationship } = segment.type;
  const pair = relationship && physicalPairOf(access, relationship, segment);
  const replaced = replaceOne(access, segment, data);
  if (relationship && pair) replaceOne(access, pair, pairData(relationship, replaced));
  return replaced;
}

function replaceOne(access: Access, segment: Segment, data: Buffer): Segment {
  if (changesKey(segment, data)) failWith('DA');
  const replaced = { ...segment, data };
  rewrite(access, replaced);
  if (isLive(segment)) updateIndexes(access, segment, replaced);
  return replaced;
}

/**
 * The order for a new twin among those whose entry keys start with `prefix`. No other twin is renumbered: `id` is
 * higher than any before it, so a step of `id` goes after all that is there and a step of `-id` before.
 */
function twinOrder(table: Table, prefix: Buffer, id: number, { placement, current } = LAST): Buffer {
  if (placement === 'LAST') return encodeOrder([id]);
  const isAmongThem = placement === 'HERE' && current && startsWith(current, prefix);
  const previous = isAmongThem ? table.last(prefix, current)?.key : undefined;
  if (!current || !previous) return encodeOrder([-id]);
  const order = orderBetween(previous.subarray(prefix.length), current.subarray(prefix.length), id);
  return prefix.length + order.length > MAX_STORED_KEY_BYTES ? failWith('AO') : order;
}

/** The shortest order between two others, so that a run of inserts in either direction does not make orders longer. */
function orderBetween(low: Buffer, high: Buffer, id: number): Buffer {
  const lowSteps = decodeOrder(low);
  const highSteps = decodeOrder(high);
  for (let shared = 1; ; shared++) {
    const afterLow = encodeOrder([...lowSteps.slice(0, shared), id]);
    if (isBelow(afterLow, high)) return afterLow;
    const beforeHigh = encodeOrder([...highSteps.slice(0, shared), -id]);
    if (isBelow(low, beforeHigh)) return beforeHigh;
  }
}

export class Duplicate extends StatusError {
  constructor(readonly existing: Segment) {
    super('II');
  }
}

/** Inserts one segment, or throws Duplicate. A segment with the same key that was deleted on this path is restored. */
export function insertSegment(access: Access, newSegment: NewSegment, side: Side = 'physical'): Segment {
  const { type, parent, data } = newSegment;
  if (parent) access.lockRecord(parent, 'exclusive');
  else if (type.keyLength > 0) access.lockKey(type.database, type.keyIn(data), 'exclusive');
  const prefix = prefixFor(newSegment);
  const sameKey = type.isUnique ? segmentAt(access, type, parent, prefix) : undefined;
  if (sameKey && !canRestore(sameKey, data, side)) throw new Duplicate(sameKey);
  if (sameKey) removeSegment(access, sameKey);
  const conflict = conflictingSegment(access, newSegment);
  if (conflict) throw new Duplicate(conflict);
  return addSegment(access, newSegment, prefix, sameKey?.id);
}

function canRestore(sameKey: Segment, data: Buffer, side: Side): boolean {
  const isDeleted = (sameKey.flags & (side === 'physical' ? PHYSICALLY_DELETED : LOGICALLY_DELETED)) !== 0;
  return isDeleted && hasSameLogicalParent(sameKey, data);
}

function hasSameLogicalParent({ type: { relationship }, data }: Segment, other: Buffer): boolean {
  return !relationship || logicalParentKey(relationship, data).equals(logicalParentKey(relationship, other));
}

/** A segment that conflicts with a new one through POINTER=NOTWIN or a unique key among logical twins. */
export function conflictingSegment(access: Access, newSegment: NewSegment): Segment | undefined {
  const { type, parent } = newSegment;
  const onlyTwin = parent && type.definition.noTwins && find(twinsOf(access, type, parent), isLive);
  if (onlyTwin) return onlyTwin;
  const { relationship } = type;
  if (!relationship?.virtualPair?.isUnique) return undefined;
  return find(childrenLinkedAt(access, relationship, linkPrefixOf(relationship, newSegment)), isLinked);
}

/** Gives a new logical child its physical pair, if it is to have one. One left by an earlier child is reused. */
export function insertPair(access: Access, relationship: Relationship, child: Segment, logicalParent: Segment): void {
  const type = relationship.physicalPair;
  if (!type) return;
  const data = pairData(relationship, child);
  const survivor = type.isUnique ? twinWithKey(access, type, logicalParent, type.keyIn(data)) : undefined;
  if (survivor && isLive(survivor) && hasSameLogicalParent(survivor, data)) replaceSegment(access, survivor, data);
  else insertSegment(access, { type, parent: logicalParent, data, insertPoint: type.definition });
}

/**
 * Finds, creates or replaces the parent at the far end of a new logical child, as its insert rule says.
 * `data` is its part of the concatenated segment, if the I/O area has one. Fails with IX.
 */
export function resolveDestinationParent(access: Access, type: SegmentType, key: Buffer, data?: Buffer): Segment {
  const rule = type.definition.rules.insert;
  if (data && !type.keyIn(data).equals(key.subarray(key.length - type.keyLength))) failWith('IX');
  const existing = segmentWithKey(access, type, key);
  if (existing && isLive(existing)) return data && rule === 'V' ? replaceSegment(access, existing, data) : existing;
  if (!data || rule === 'P') failWith('IX');
  const parent = type.parent && segmentWithKey(access, type.parent, key);
  if (type.parent && !(parent && isLive(parent))) failWith('IX');
  return insertSegment(access, { type, parent, data, insertPoint: type.definition });
}
