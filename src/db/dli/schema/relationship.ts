import { UserError } from '../../../base/errors/index.ts';
import type { Placement } from '../../../base/gen/index.ts';
import type { SegmentType } from './segment-type.ts';

/** A real logical child and its logical parent. With neither kind of pair, the relationship is one-way. */
export interface Relationship {
  readonly child: SegmentType;
  readonly logicalParent: SegmentType;
  readonly physicalParent: SegmentType;
  /** The virtual logical child under the logical parent. Its key orders the logical twins. */
  readonly virtualPair: SegmentType | undefined;
  /** The real logical child under the logical parent that mirrors this one. */
  readonly physicalPair: SegmentType | undefined;
  /** Where a logical twin goes when its key does not decide. */
  readonly placement: Placement;
}

export function resolveRelationship(child: SegmentType, logicalParent: SegmentType): Relationship {
  const statement = logicalParent.definition.logicalChildren.find(
    ({ segment, dbd }) => segment === child.name && dbd === child.database.name,
  );
  if (!statement) throw new UserError(`${logicalParent} has no LCHILD for its logical child, ${child}`);
  if (!child.parent) throw new UserError(`${child} is a root, so it cannot be a logical child`);
  if (child.bytes < logicalParent.concatenatedKeyLength) {
    throw new UserError(`${child} is too short to hold the concatenated key of ${logicalParent}`);
  }
  const pair = statement.pair === undefined ? undefined : logicalParent.database.type(statement.pair);
  const isPhysical = pair?.definition.logicalParent !== undefined;
  return {
    child,
    logicalParent,
    physicalParent: child.parent,
    virtualPair: isPhysical ? undefined : pair,
    physicalPair: isPhysical ? pair : undefined,
    placement: statement.placement,
  };
}

export function relationshipsTo(logicalParent: SegmentType): Relationship[] {
  return logicalParent.definition.logicalChildren
    .filter((statement) => !statement.isIndex)
    .map((statement) => {
      const child = logicalParent.resolve(statement);
      const { relationship } = child;
      if (relationship?.logicalParent === logicalParent) return relationship;
      throw new UserError(`${logicalParent} has an LCHILD for ${child}, which does not name it as its logical parent`);
    });
}

/** Whether deleting one of a physically paired set deletes the other, which takes the V rule on both. */
export function deletesItsPair({ child, physicalPair }: Relationship): boolean {
  return child.definition.rules.delete === 'V' && physicalPair?.definition.rules.delete === 'V';
}
