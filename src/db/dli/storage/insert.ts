import type { Relationship } from '../schema/relationship.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import { failWith, StatusError } from '../status-codes.ts';
import type { Access } from './access.ts';
import { LOGICALLY_DELETED, PHYSICALLY_DELETED, type Segment } from './layout.ts';
import { childrenLinkedAt, isLinked, linkPrefixOf, logicalParentKey, pairData } from './links.ts';
import { find, isLive, segmentAt, segmentWithKey, twinsOf, twinWithKey } from './read.ts';
import { addSegment, type NewSegment, prefixFor, removeSegment, replaceSegment } from './write.ts';

/** The path by which a call came to a logical child: from its physical parent or from its logical parent. */
export type Side = 'physical' | 'logical';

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
