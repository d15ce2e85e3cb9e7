// Storing, replacing and removing a segment, together with its link and its index entries.

import type { Placement } from '../../../base/gen/dbd/definition.ts';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/limits.ts';
import type { Table } from '../../store/table.ts';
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
import { linkPlaceOf, linkPrefixOf, pairData, physicalPairOf } from './links.ts';
import { isLive } from './read.ts';
import { movePointersOff } from './subset-pointers.ts';

export const LAST: Spot = { placement: 'LAST' };

export interface NewSegment {
  readonly type: SegmentType;
  readonly parent: Segment | undefined;
  readonly data: Buffer;
  /** Its sequence field, if the caller has that at hand. */
  readonly key?: Buffer;
  readonly flags?: number;
  /** Among its physical twins. Last unless given. */
  readonly spot?: Spot | undefined;
  /** Among its logical twins. Last unless given. */
  readonly logicalSpot?: Spot | undefined;
}

/** Where a new twin goes among those that its key does not tell it from. */
export interface Spot {
  readonly placement: Placement;
  /** For HERE, the place of the twin that the PCB is positioned on. */
  readonly current?: Buffer | undefined;
}

/** The place of a new segment, short of its twin order. */
export function prefixFor({ type, parent, data, key = type.keyIn(data) }: NewSegment): Buffer {
  return segmentPrefix(type, parent?.id ?? ROOT_PARENT_ID, key);
}

/**
 * Stores a segment with its link and its index entries, and checks no rule but the indexes' own.
 * It takes the `id` given in order to take over the dependents of a deleted segment.
 */
export function addSegment(access: Access, draft: NewSegment, prefix = prefixFor(draft), id?: number): Segment {
  const { type, parent, data, key = type.keyIn(data), flags = 0, spot = LAST, logicalSpot = LAST } = draft;
  const { relationship } = type;
  const table = access.write(type.database);
  const serial = table.nextId();
  const place = type.isUnique ? prefix : Buffer.concat([prefix, twinOrder(table, prefix, serial, spot)]);
  const pointer = relationship && twinOrder(table, linkPrefixOf(relationship, draft), serial, logicalSpot);
  const segment = { type, parent, place, id: id ?? serial, flags, pointer, data, key };
  rewrite(access, segment);
  if (relationship) table.put(linkPlaceOf(relationship, segment), addressOf(segment));
  if (isLive(segment)) updateIndexes(access, undefined, segment);
  return segment;
}

export function rewrite(access: Access, segment: Segment): void {
  access.lockRecord(segment, 'exclusive');
  access.write(segment.type.database).put(segment.place, encodeSegment(segment));
}

/** Takes a segment and its link out of the table. Its dependents and index entries are the caller's concern. */
export function removeSegment(access: Access, segment: Segment): void {
  const { database, relationship } = segment.type;
  access.lockRecord(segment, 'exclusive');
  const table = access.write(database);
  table.remove(segment.place);
  if (relationship) table.remove(linkPlaceOf(relationship, segment));
  if (database.dbd.organisation === 'DEDB') movePointersOff(access, segment);
}

/** Whether `data` differs from the segment in what places it: its key, its logical keys, or what an index keeps up. */
export function changesKey(segment: Segment, data: Buffer): boolean {
  const { type, parent } = segment;
  const { database, relationship } = type;
  if (!type.keyIn(data).equals(segment.key)) return true;
  if (relationship) return !linkPrefixOf(relationship, { parent, data }).equals(linkPrefixOf(relationship, segment));
  if (!isIndex(database.dbd)) return false;
  const length = Math.max(...indexesKeptIn(indexedDatabase(database), database.name).map(systemLength));
  return !data.subarray(0, length).equals(segment.data.subarray(0, length));
}

/** Replaces the data of a segment that was just read, and that of its physical pair. Refuses with DA or NI. */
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
 * The order for a new twin among those whose places start with `prefix`. No other twin is renumbered: `id` is
 * higher than any before it, so a step of `id` goes after all that is there and a step of `-id` before.
 */
function twinOrder(table: Table, prefix: Buffer, id: number, { placement, current }: Spot): Buffer {
  if (placement === 'LAST') return encodeOrder([id]);
  const isAmongThem = placement === 'HERE' && current && startsWith(current, prefix);
  const previous = isAmongThem ? table.last(prefix, current)?.key : undefined;
  if (!current || !previous) return encodeOrder([-id]);
  const order = orderBetween(previous.subarray(prefix.length), current.subarray(prefix.length), id);
  return prefix.length + order.length > MAX_STORED_KEY_BYTES ? failWith('AO') : order;
}

/** The shortest that fits, so that a run of inserts in either direction does not make orders longer. */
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
