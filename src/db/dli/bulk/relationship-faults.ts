import { deletesItsPair, type Relationship } from '../schema/relationship.ts';
import type { Access } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { logicalParentKey, logicalParentOf, physicalPairOf } from '../storage/links.ts';
import { isLive } from '../storage/read.ts';
import { describeKey, describeSegment } from './describe.ts';

/** What a logical child lacks in the database of its logical parent, if anything. */
export function relationshipFault(access: Access, relationship: Relationship, child: Segment): string | undefined {
  const { logicalParent, physicalPair } = relationship;
  const { name, schema } = logicalParent.database;
  if (!logicalParentOf(access, relationship, child)) {
    const key = describeKey(logicalParentKey(relationship, child.data), schema.codePage);
    return `${describeSegment(child)} has no logical parent: ${name} has no ${logicalParent.name} ${key}`;
  }
  // Under any other rule, one half of a pair may be deleted alone.
  if (deletesItsPair(relationship) && isLive(child) && !physicalPairOf(access, relationship, child)) {
    return `${describeSegment(child)} has no paired ${physicalPair?.name} with the same data in ${name}`;
  }
  return undefined;
}
