import { deletesItsPair, type Relationship } from '../schema.ts';
import { failWith } from '../status-codes.ts';
import { type Access, childrenOf, find, isLive, reread, twinsOf } from './access.ts';
import { updateIndexes } from './index-entries.ts';
import { LOGICALLY_DELETED, PHYSICALLY_DELETED, type Segment } from './layout.ts';
import { isLinked, logicalChildrenOf, logicalParentOf, physicalPairOf } from './links.ts';
import { removeSegment, rewrite, type Side } from './write.ts';

/**
 * Deletes a segment on one path, with its dependents and whatever the delete rules carry along. A deleted segment
 * stays stored, flagged, for as long as another path leads to it or through it. Fails with DX.
 */
export function deleteSegment(access: Access, segment: Segment, side: Side): void {
  new Deletion(access).run(segment, side);
}

const identify = ({ type, id }: Segment): string => `${type.database.name} ${id}`;

class Deletion {
  /** The deletes that cascade across relationships. They are queued, so that each one sees whole records. */
  readonly #consequences: (() => void)[] = [];
  readonly #pairsDeleted = new Set<string>();
  /** The P rule applies only to the call's own delete, and not to those that cascade from it. */
  #isDirect = true;

  constructor(private readonly access: Access) {}

  run(segment: Segment, side: Side): void {
    if (side === 'physical') this.#deletePhysically(segment);
    else this.#deleteLogically(segment);
    this.#isDirect = false;
    for (const consequence of this.#consequences) consequence();
  }

  #later(segment: Segment | undefined, step: (segment: Segment) => void): void {
    if (!segment) return;
    this.#consequences.push(() => {
      const now = reread(this.access, segment);
      if (now) step(now);
    });
  }

  #deletePhysically(segment: Segment): void {
    const isKept = this.#erase(segment);
    if (!isKept && segment.type.database.hasRelationships) this.#later(segment.parent, (now) => this.#sweep(now));
  }

  /** Removes a segment that was deleted earlier, if what kept it has gone. */
  #sweep(segment: Segment): void {
    if (!isLive(segment)) this.#deletePhysically(segment);
  }

  #deleteLogically(child: Segment): void {
    const unlinked = { ...child, flags: child.flags | LOGICALLY_DELETED };
    rewrite(this.access, unlinked);
    if (!isLive(child) || child.type.definition.rules.delete === 'V') this.#deletePhysically(unlinked);
    this.#reviewPhysicalParent(child);
  }

  /** Returns whether the segment is still stored. */
  #erase(segment: Segment): boolean {
    const flags = isLive(segment) ? this.#retire(segment) : segment.flags;
    const deleted = { ...segment, flags };
    const { relationship } = segment.type;
    // The logical parent still leads to this child, and so to its dependents.
    const isReachable = relationship?.virtualPair !== undefined && isLinked(deleted);
    const isKept = isReachable || this.#eraseChildren(deleted) || this.#hasLogicalChild(deleted, () => true);
    if (!isKept) removeSegment(this.access, segment);
    else if (flags !== segment.flags) rewrite(this.access, deleted);
    if (relationship && (!isKept || isLive(segment))) {
      this.#later(logicalParentOf(this.access, relationship, segment), (now) => this.#reviewLogicalParent(now));
    }
    return isKept;
  }

  #eraseChildren(parent: Segment): boolean {
    let isAnyKept = false;
    for (const child of childrenOf(this.access, parent)) isAnyKept = this.#erase(child) || isAnyKept;
    return isAnyKept;
  }

  /** Applies the rules to a live segment that is being deleted, and returns its new flags. */
  #retire(segment: Segment): number {
    const { relationship, logicalChildren, definition } = segment.type;
    if (this.#isDirect && definition.rules.delete === 'P' && this.#isStillRelated(segment)) failWith('DX');
    updateIndexes(this.access, segment, undefined);
    for (const each of logicalChildren) if (each.virtualPair) this.#unlinkChildren(each, segment);
    if (relationship?.physicalPair) this.#retirePair(relationship, segment);
    if (!relationship?.virtualPair || definition.rules.delete !== 'V') return segment.flags | PHYSICALLY_DELETED;
    this.#reviewPhysicalParent(segment);
    return PHYSICALLY_DELETED | LOGICALLY_DELETED;
  }

  #isStillRelated(segment: Segment): boolean {
    return segment.type.relationship?.virtualPair ? isLinked(segment) : this.#hasLogicalChild(segment, isLive);
  }

  #unlinkChildren(relationship: Relationship, parent: Segment): void {
    for (const child of logicalChildrenOf(this.access, relationship, parent)) {
      if (isLinked(child)) this.#later(child, (now) => this.#deleteLogically(now));
    }
  }

  #retirePair(relationship: Relationship, child: Segment): void {
    // The pair's own delete must not come back for another child that happens to have the same data.
    if (deletesItsPair(relationship) && !this.#pairsDeleted.has(identify(child))) {
      this.#consequences.push(() => {
        const pair = physicalPairOf(this.access, relationship, child);
        if (!pair) return;
        this.#pairsDeleted.add(identify(pair));
        this.#deletePhysically(pair);
      });
    }
    this.#later(child.parent, (now) => this.#reviewLogicalParent(now));
  }

  /** Under the V rule, a logical parent goes when its last relationship does. */
  #reviewLogicalParent(parent: Segment): void {
    const isUnrelated = (): boolean => !this.#hasLogicalChild(parent, isLive) && !this.#hasRealChild(parent, isLive);
    if (!isLive(parent) || (parent.type.definition.rules.delete === 'V' && isUnrelated())) {
      this.#deletePhysically(parent);
    }
  }

  /** Under the B rule, a physical parent goes when the last of its logical children is deleted logically. */
  #reviewPhysicalParent(child: Segment): void {
    if (child.type.parent?.definition.rules.delete !== 'B') return;
    this.#later(child.parent, (parent) => {
      const isRelated = this.#hasRealChild(parent, isLinked) || this.#hasLogicalChild(parent, isLive);
      if (!isRelated) this.#deletePhysically(parent);
    });
  }

  #hasLogicalChild(parent: Segment, test: (child: Segment) => boolean): boolean {
    return parent.type.logicalChildren.some((each) => find(logicalChildrenOf(this.access, each, parent), test));
  }

  /** Looks among the physical children that are logical children. */
  #hasRealChild(parent: Segment, test: (child: Segment) => boolean): boolean {
    return parent.type.children.some((type) => type.relationship && find(twinsOf(this.access, type, parent), test));
  }
}
