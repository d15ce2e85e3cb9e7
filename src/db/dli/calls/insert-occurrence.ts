import type { Relationship } from '../schema/relationship.ts';
import { failWith } from '../status-error.ts';
import type { Access } from '../storage/access.ts';
import { insertPair, insertSegment, settleDestination } from '../storage/insert.ts';
import { startsWith } from '../storage/key-range.ts';
import type { Segment } from '../storage/layout.ts';
import { linkPlaceOf, logicalParentKey } from '../storage/links.ts';
import { concatenatedKey, isLive } from '../storage/read.ts';
import type { Spot } from '../storage/twin-order.ts';
import { occurrenceOf } from '../view/occurrence.ts';
import type { Occurrence, ViewNode } from '../view/view.ts';
import type { Addition } from './insert.ts';

interface NewLogicalChild {
  readonly relationship: Relationship;
  /** The parent that the call came by. */
  readonly near: Segment;
  /** The far parent's concatenated key, then the intersection data. */
  readonly image: Buffer;
  readonly farData: Buffer | undefined;
  readonly spot: Spot;
}

/** Stores what one segment of a PCB stands for. Throws Duplicate, or another StatusError. */
export function insertOccurrence(
  access: Access,
  { node, parts: [given, farData] }: Addition,
  parent: Occurrence | undefined,
  spot: Spot,
): Occurrence {
  const { kind, anchor, type } = node.route;
  const { relationship } = type;
  const image = given ?? failWith('AM');
  const near = parent && (parent[anchor] ?? failWith('GE'));
  // A deleted segment that only a relationship keeps takes no new dependents, unless it is a logical child.
  if (near && !isLive(near) && !near.type.relationship) failWith('GE');
  const insertChild = kind === 'logical' ? insertFromLogicalParent : insertFromPhysicalParent;
  const segment =
    relationship && near
      ? insertChild(access, { relationship, near, image, farData, spot })
      : insertSegment(access, { type, parent: near, data: image, spot });
  return occurrenceOf(access, node, parent, placeOn(node, segment), segment) ?? failWith('IX');
}

function insertFromPhysicalParent(
  access: Access,
  { relationship, near, image, farData, spot }: NewLogicalChild,
): Segment {
  const { child: type, logicalParent, placement } = relationship;
  const far = settleDestination(access, logicalParent, logicalParentKey(relationship, image), farData);
  const child = insertSegment(access, { type, parent: near, data: image, spot, logicalSpot: { placement } });
  insertPair(access, relationship, child, far);
  return child;
}

function insertFromLogicalParent(
  access: Access,
  { relationship, near, image, farData, spot }: NewLogicalChild,
): Segment {
  const { child: type, physicalParent } = relationship;
  const keyLength = physicalParent.concatenatedKeyLength;
  const parent = settleDestination(access, physicalParent, image.subarray(0, keyLength), farData);
  const data = Buffer.concat([concatenatedKey(near), image.subarray(keyLength)]);
  return insertSegment(access, { type, parent, data, spot: type.definition, logicalSpot: spot }, 'logical');
}

/** A stored segment as an occurrence of `node`, if it is one of the twins under `parent`. */
export function existingOccurrence(
  access: Access,
  node: ViewNode,
  parent: Occurrence | undefined,
  segment: Segment,
): Occurrence | undefined {
  if (segment.type !== node.route.type) return undefined;
  const place = placeOn(node, segment);
  return startsWith(place, node.route.prefix(parent)) ? occurrenceOf(access, node, parent, place, segment) : undefined;
}

function placeOn({ route }: ViewNode, segment: Segment): Buffer {
  const relationship = route.kind === 'logical' ? route.type.relationship : undefined;
  return relationship ? linkPlaceOf(relationship, segment) : segment.place;
}
