// ISRT: adding segments to a database, and the initial load under PROCOPT=L.

import type { Relationship } from '../schema/relationship.ts';
import { failWith, STATUS_OK } from '../status-codes.ts';
import type { Access } from '../storage/access.ts';
import { Duplicate, insertPair, insertSegment, resolveDestinationParent } from '../storage/insert.ts';
import {
  childrenEnd,
  childrenStart,
  codeAt,
  isBelow,
  ROOT_PARENT_ID,
  type Segment,
  startsWith,
} from '../storage/layout.ts';
import { linkKeyOf, logicalParentKey } from '../storage/links.ts';
import { concatenatedKey, isLive } from '../storage/read.ts';
import { subsetStart } from '../storage/subset-pointers.ts';
import type { InsertPoint } from '../storage/write.ts';
import { type NewSegment, prefixFor } from '../storage/write.ts';
import { atLevel, occurrenceOf } from '../view/occurrence.ts';
import type { Occurrence, ViewNode } from '../view/view.ts';
import type { Outcome, PcbState } from './pcb-state.ts';
import { holds, type Position, positionBefore, positionOn } from './position.ts';
import { type ImpliedHold, type Level, levelsOf, Search } from './search.ts';
import { CODE, isQualified, type Ssa, subsetOf } from './ssa.ts';

/** A segment to be inserted, with its data from the I/O area. */
interface Addition {
  readonly node: ViewNode;
  readonly codes: number;
  readonly subset: number | undefined;
  readonly parts: readonly (Buffer | undefined)[];
}

interface Insertion {
  readonly target: ViewNode;
  /** The levels that must exist already. */
  readonly parents: readonly Level[];
  readonly additions: readonly Addition[];
}

interface NewLogicalChild {
  readonly relationship: Relationship;
  /** The parent that the call came by. */
  readonly near: Segment;
  /** The far parent's concatenated key, then the intersection data. */
  readonly image: Buffer;
  readonly farData: Buffer | undefined;
  readonly insertPoint: InsertPoint;
}

/** Checks an ISRT and takes its I/O area apart. The path is new from the first D down, or else only at its end. */
function readInsertion(area: Buffer | undefined, ssas: readonly Ssa[], impliedHold: ImpliedHold): Insertion {
  const target = ssas.at(-1)?.node ?? failWith('AH');
  const added = ssas.slice(ssas.findIndex(({ codes }) => codes & CODE.D));
  const levels = levelsOf(ssas, impliedHold);
  const parents = levels.slice(0, -added.length);
  if (added.some(({ node }, i) => node.level !== parents.length + i + 1)) failWith('AC');
  if (added.some(isQualified)) failWith('AJ');
  if (added.some(({ node, codes }) => !node.may.insert || (codes & CODE.D && !node.may.path))) failWith('AM');
  let rest = area ?? failWith('AB');
  const additions = added.map((ssa) => {
    const { node, codes } = ssa;
    const { parts, length } = node.area.take(rest);
    rest = rest.subarray(length);
    return { node, codes, subset: subsetOf(ssa), parts };
  });
  return { target, parents, additions };
}

export function insert(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
  const outcome = insertPath(pcb, readInsertion(area, ssas, 'omitted'));
  const leavesParent = pcb.parentage && outcome.position && !holds(outcome.position, pcb.parentage);
  return leavesParent ? { ...outcome, parentage: null } : outcome;
}

function insertPath(pcb: PcbState, { target, parents, additions }: Insertion): Outcome {
  const { access } = pcb;
  const position = pcb.positionFor(target);
  const search = new Search(access, parents, position);
  const parent = search.fromStart();
  if (!parent && parents.length > 0) {
    return { status: 'GE', described: search.satisfied ?? null, position: search.stoppedAt, target };
  }
  return addPath(access, additions, parent, (addition, above) =>
    insertOccurrence(
      access,
      addition,
      above,
      insertPointInSubset(access, addition, above) ?? insertPointFor(addition, position),
    ),
  );
}

/** Adds each segment under the one before it, and stops with II at a duplicate. */
function addPath(
  access: Access,
  additions: readonly Addition[],
  top: Occurrence | undefined,
  add: (addition: Addition, parent: Occurrence | undefined) => Occurrence | undefined,
): Outcome {
  let parent = top;
  for (const addition of additions) {
    try {
      parent = add(addition, parent);
    } catch (thrown) {
      if (!(thrown instanceof Duplicate)) throw thrown;
      return duplicated(existingOccurrence(access, addition.node, parent, thrown.existing), parent);
    }
  }
  return { status: STATUS_OK, described: parent ?? null, position: positionOn(parent) };
}

/** A duplicate that lies on the other path of a logical relationship cannot be described. */
function duplicated(existing: Occurrence | undefined, parent: Occurrence | undefined): Outcome {
  if (existing) return { status: 'II', described: existing, position: positionBefore(existing) };
  return { status: 'II', described: parent ?? null, position: positionOn(parent) };
}

/** R puts a twin before the first of its subset, or last if the pointer is not set. L wins over it. */
function insertPointInSubset(
  access: Access,
  { node, codes, subset }: Addition,
  parent?: Occurrence,
): InsertPoint | undefined {
  if (!subset || !parent || codes & CODE.L) return undefined;
  const current = subsetStart(access, node.route.type, parent.segment, subset);
  return { placement: current ? 'HERE' : 'LAST', current };
}

function insertPointFor({ node, codes }: Addition, position: Position): InsertPoint {
  const { kind, type } = node.route;
  if (type.definition.sequentialDependent) return { placement: 'FIRST' };
  if (codes & (CODE.F | CODE.L)) return { placement: codes & CODE.L ? 'LAST' : 'FIRST' };
  const { placement } = (kind === 'logical' ? type.relationship : undefined) ?? type.definition;
  return { placement, current: atLevel(position.current, node.level)?.entryKey };
}

/** Stores what one segment of a PCB stands for. Throws Duplicate, or another StatusError. */
function insertOccurrence(
  access: Access,
  { node, parts: [given, farData] }: Addition,
  parent: Occurrence | undefined,
  insertPoint: InsertPoint,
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
      ? insertChild(access, { relationship, near, image, farData, insertPoint })
      : insertSegment(access, { type, parent: near, data: image, insertPoint });
  return occurrenceOf(access, node, parent, entryKeyOn(node, segment), segment) ?? failWith('IX');
}

function insertFromPhysicalParent(
  access: Access,
  { relationship, near, image, farData, insertPoint }: NewLogicalChild,
): Segment {
  const { child: type, logicalParent, placement } = relationship;
  const far = resolveDestinationParent(access, logicalParent, logicalParentKey(relationship, image), farData);
  const child = insertSegment(access, {
    type,
    parent: near,
    data: image,
    insertPoint,
    logicalInsertPoint: { placement },
  });
  insertPair(access, relationship, child, far);
  return child;
}

function insertFromLogicalParent(
  access: Access,
  { relationship, near, image, farData, insertPoint }: NewLogicalChild,
): Segment {
  const { child: type, physicalParent } = relationship;
  const keyLength = physicalParent.concatenatedKeyLength;
  const parent = resolveDestinationParent(access, physicalParent, image.subarray(0, keyLength), farData);
  const data = Buffer.concat([concatenatedKey(near), image.subarray(keyLength)]);
  return insertSegment(
    access,
    { type, parent, data, insertPoint: type.definition, logicalInsertPoint: insertPoint },
    'logical',
  );
}

/** A stored segment as an occurrence of `node`, if it is one of the twins under `parent`. */
function existingOccurrence(
  access: Access,
  node: ViewNode,
  parent: Occurrence | undefined,
  segment: Segment,
): Occurrence | undefined {
  if (segment.type !== node.route.type) return undefined;
  const entryKey = entryKeyOn(node, segment);
  return startsWith(entryKey, node.route.prefix(parent))
    ? occurrenceOf(access, node, parent, entryKey, segment)
    : undefined;
}

function entryKeyOn({ route }: ViewNode, segment: Segment): Buffer {
  const relationship = route.kind === 'logical' ? route.type.relationship : undefined;
  return relationship ? linkKeyOf(relationship, segment) : segment.entryKey;
}

/**
 * ISRT under PROCOPT=L. Segments must come in hierarchic order. A logical child is stored as it is, whether or not
 * its logical parent and its physical pair have been loaded yet.
 */
export function load(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
  const { access, position } = pcb;
  const { parents, additions } = readInsertion(area, ssas, 'all');
  if (parents[0]?.isHeld && !position.current) return { status: 'LD', described: null };
  const search = new Search(access, parents, position);
  const parent = search.fromStart();
  if (!parent && parents.length > 0) return { status: 'LD', described: search.satisfied ?? null };
  const fault = additions[0] && sequenceFault(pcb, newSegmentOf(additions[0], parent));
  if (fault) return { status: fault, described: position.current ?? null };
  const outcome = addPath(access, additions, parent, (addition, above) => {
    const segment = insertSegment(access, newSegmentOf(addition, above));
    return occurrenceOf(access, addition.node, above, segment.entryKey, segment);
  });
  return outcome.status === 'II' ? { ...outcome, status: 'LB' } : outcome;
}

function newSegmentOf({ node, parts: [data] }: Addition, parent: Occurrence | undefined): NewSegment {
  const { kind, type } = node.route;
  if (!data || kind !== 'physical') failWith('AM');
  const placement = type.definition.sequentialDependent ? 'FIRST' : 'LAST';
  return { type, parent: parent?.segment, data, insertPoint: { placement } };
}

function sequenceFault({ access, view, position }: PcbState, newSegment: NewSegment): 'LC' | 'LE' | undefined {
  const { type, parent, data } = newSegment;
  if (type.isHashed) {
    const previous = view.procopt.includes('S') ? atLevel(position.current, 1) : undefined;
    return previous && isBelow(type.keyIn(data), previous.key) ? 'LC' : undefined;
  }
  const parentId = parent?.id ?? ROOT_PARENT_ID;
  const last = access.read(type.database).last(childrenStart(parentId), childrenEnd(parentId))?.key;
  if (!last) return undefined;
  if (codeAt(last) > type.code) return 'LE';
  const prefix = prefixFor(newSegment);
  return isBelow(prefix, last.subarray(0, prefix.length)) ? 'LC' : undefined;
}
