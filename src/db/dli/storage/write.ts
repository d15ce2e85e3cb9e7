// Storing, replacing and removing a segment, together with its link and its index entries.

import type { Placement } from '../../../base/gen/index.ts';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/index.ts';
import type { Table } from '../../store/index.ts';
import { isIndex } from '../schema/database.ts';
import { indexedDatabase, indexesKeptIn } from '../schema/secondary-index.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import { failWith } from '../status-codes.ts';
import type { Access } from './access.ts';
import { systemLength, updateIndexes } from './index-entries.ts';
import {
  addressOf,
  decodeOrder,
  encodeOrder,
  encodeSegment,
  isBelow,
  ROOT_PARENT_ID,
  type Segment,
  segmentPrefix,
  startsWith,
} from './layout.ts';
import { linkKeyOf, linkPrefixOf, pairData, physicalPairOf } from './links.ts';
import { isLive } from './read.ts';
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
