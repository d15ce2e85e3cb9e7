import { Buffer } from 'node:buffer';
import type { Access } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { logicalParentOf, physicalPairOf } from '../storage/links.ts';
import { reread } from '../storage/read.ts';
import type { Found, Occurrence, Path, ViewNode } from './view.ts';

/** The occurrence that an entry in the range of a node's route stands for, unless it is deleted on that route. */
export function openEntry(access: Access, node: ViewNode, parent: Path, entryKey: Buffer, value: Buffer): Found {
  const segment = node.route.follow(access, parent, entryKey, value);
  return segment && occurrenceOf(access, node, parent, entryKey, segment);
}

/** The occurrence as it is now, or undefined if it has been deleted. */
export function refresh(access: Access, { node, parent, entryKey, segment }: Occurrence): Found {
  const now = reread(access, segment);
  return now && occurrenceOf(access, node, parent, entryKey, now);
}

export function occurrenceOf(access: Access, node: ViewNode, parent: Path, entryKey: Buffer, segment: Segment): Found {
  if (!node.route.shows(segment)) return undefined;
  const destination = node.destination && destinationOf(access, node, segment);
  if (node.destination && !destination) return undefined;
  const relationship = node.needsPair ? segment.type.relationship : undefined;
  const pair = relationship && physicalPairOf(access, relationship, segment);
  const key = node.route.keyOf(segment, entryKey);
  return { node, parent, entryKey, key, segment, destination, pair, childrenEnd: undefined };
}

function destinationOf(access: Access, node: ViewNode, child: Segment): Segment | undefined {
  if (node.route.kind === 'logical') return child.parent && reread(access, child.parent);
  const { relationship } = child.type;
  return relationship && logicalParentOf(access, relationship, child);
}

/** The occurrence on this level of the path, if the path reaches it. */
export function atLevel(path: Path, level: number): Found {
  let step = path;
  while (step && step.node.level > level) step = step.parent;
  return step?.node.level === level ? step : undefined;
}

/** Whether two paths lead through the same segments. */
export function isSame(one: Path, other: Path): boolean {
  if (one === other) return true;
  if (!one || !other || one.node !== other.node || one.segment.id !== other.segment.id) return false;
  return one.entryKey.equals(other.entryKey) && isSame(one.parent, other.parent);
}

/** The data of the segment, and for a concatenated segment that of its destination parent. */
export function partsOf({ node, segment, destination }: Occurrence): Buffer[] {
  const image = node.route.imageOf(segment);
  return destination ? [image, destination.data] : [image];
}

/** The result must not be changed. */
export function keyFeedback(occurrence: Occurrence): Buffer {
  if (!occurrence.parent && occurrence.key.length === occurrence.node.concatenatedKeyLength) return occurrence.key;
  const key = Buffer.allocUnsafe(occurrence.node.concatenatedKeyLength);
  for (let step: Path = occurrence; step; step = step.parent) {
    key.set(step.key, step.node.concatenatedKeyLength - step.node.key.bytes);
  }
  return key;
}
