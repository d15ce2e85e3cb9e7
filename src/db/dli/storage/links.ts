// A logical child finds its logical parent by the concatenated key in its data. The way back is a link.
import type { Relationship } from '../schema.ts';
import { type Access, concatenatedKey, find, isLive, segmentAtAddress, segmentWithKey, twinsOf } from './access.ts';
import { entriesIn, LOGICALLY_DELETED, linkPrefix, type Segment } from './layout.ts';

/** What is known of a logical child before it is stored. */
type Child = Pick<Segment, 'parent' | 'data'>;

export function isLinked(child: Segment): boolean {
  return !(child.flags & LOGICALLY_DELETED);
}

export function logicalParentKey({ logicalParent }: Relationship, data: Buffer): Buffer {
  return data.subarray(0, logicalParent.concatenatedKeyLength);
}

export function logicalParentOf(access: Access, relationship: Relationship, child: Child): Segment | undefined {
  return segmentWithKey(access, relationship.logicalParent, logicalParentKey(relationship, child.data));
}

/** The child as its logical parent sees it: the physical parent's concatenated key, then the intersection data. */
export function mirrored({ logicalParent }: Relationship, { parent, data }: Child): Buffer {
  return Buffer.concat([concatenatedKey(parent), data.subarray(logicalParent.concatenatedKeyLength)]);
}

/** The entry key of a child's link, without its twin order. */
export function linkPrefixOf(relationship: Relationship, child: Child): Buffer {
  const pair = relationship.virtualPair;
  const logicalTwinKey = pair?.keyLength ? pair.keyIn(mirrored(relationship, child)) : undefined;
  return linkPrefix(relationship.child, logicalParentKey(relationship, child.data), logicalTwinKey);
}

export function linkKeyOf(relationship: Relationship, child: Segment): Buffer {
  return Buffer.concat([linkPrefixOf(relationship, child), ...(child.pointer ? [child.pointer] : [])]);
}

/** The children whose links start with `prefix`, including deleted ones. */
export function* childrenLinkedAt(access: Access, { child }: Relationship, prefix: Buffer): Generator<Segment> {
  for (const { value } of entriesIn(access.read(child.database), prefix)) {
    const segment = segmentAtAddress(access, child.database, value);
    if (segment) yield segment;
  }
}

export function logicalChildrenOf(access: Access, relationship: Relationship, parent: Segment): Generator<Segment> {
  return childrenLinkedAt(access, relationship, linkPrefix(relationship.child, concatenatedKey(parent)));
}

/** The data that the physical pair of a child has. */
export function pairData(relationship: Relationship, child: Child): Buffer {
  return Buffer.concat([mirrored(relationship, child)], relationship.physicalPair?.bytes);
}

/** The other half of a physically paired set, unless it has been deleted. */
export function physicalPairOf(access: Access, relationship: Relationship, child: Child): Segment | undefined {
  const type = relationship.physicalPair;
  const parent = type && logicalParentOf(access, relationship, child);
  if (!type || !parent) return undefined;
  const data = pairData(relationship, child);
  return find(twinsOf(access, type, parent, type.keyIn(data)), (twin) => isLive(twin) && twin.data.equals(data));
}
