import type { SegmentType } from '../schema/segment-type.ts';
import type { Access } from './access.ts';
import { updateIndexes } from './index-entries.ts';
import { addressOf, encodeSegment, ROOT_PARENT_ID, type Segment, segmentPrefix } from './layout.ts';
import { linkPlaceOf, linkPrefixOf } from './links.ts';
import { isLive } from './read.ts';
import { movePointersOff } from './subset-pointers.ts';
import { LAST, type Spot, twinOrder } from './twin-order.ts';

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
