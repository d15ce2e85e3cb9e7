// ISRT: adding segments to a database, and the initial load under PROCOPT=L.

import type { Relationship } from '../schema.ts';
import { failWith, STATUS_OK } from '../status-codes.ts';
import { type Access, concatenatedKey, isLive } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { childrenEnd, childrenStart, codeAt, isBelow, ROOT_PARENT_ID, startsWith } from '../storage/layout.ts';
import { linkKeyOf, logicalParentKey } from '../storage/links.ts';
import { subsetStart } from '../storage/subset-pointers.ts';
import type { InsertPoint, NewSegment } from '../storage/write.ts';
import { Duplicate, insertPair, insertSegment, prefixFor, resolveDestinationParent } from '../storage/write.ts';
import { isLoading } from '../view/permissions.ts';
import { atLevel, type Found, occurrenceOf, type Path, type ViewNode } from '../view/view.ts';
import { holds, type Outcome, type PcbState, type Position, positionBefore, positionOn } from './pcb-state.ts';
import { type ImpliedHold, type Level, levelsOf, Search } from './search.ts';
import { CODE, isQualified, type Ssa, subsetOf } from './ssa.ts';

/** A segment to be inserted, with its data from the I/O area. */
interface Addition {
  readonly node: ViewNode;
  readonly codes: number;
  readonly subset: number | undefined;
  readonly parts: readonly (Buffer | undefined)[];
}

type Add = (addition: Addition, parent: Path) => Found;

interface Insertion {
  readonly target: ViewNode;
  /** The levels that must exist already. */
  readonly parents: readonly Level[];
  readonly additions: readonly Addition[];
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
  if (isLoading(pcb.view.procopt)) return load(pcb, readInsertion(area, ssas, 'all'));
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
    insertOccurrence(access, addition, above, insertPointFor(access, addition, above, position)),
  );
}

/** Adds each segment under the one before it, and stops with II at a duplicate. */
function addPath(access: Access, additions: readonly Addition[], top: Path, add: Add): Outcome {
  let parent = top;
  for (const addition of additions) {
    try {
      parent = add(addition, parent);
    } catch (thrown) {
      if (!(thrown instanceof Duplicate)) throw thrown;
      const existing = existingOccurrence(access, addition.node, parent, thrown.existing);
      if (existing) return { status: 'II', described: existing, position: positionBefore(existing) };
      // A duplicate that lies on the other path of a logical relationship cannot be described.
      return { status: 'II', described: parent ?? null, position: positionOn(parent) };
    }
  }
  return { status: STATUS_OK, described: parent ?? null, position: positionOn(parent) };
}

function insertPointFor(access: Access, addition: Addition, parent: Path, position: Position): InsertPoint {
  const { node, codes, subset } = addition;
  const { type, followed } = node.route;
  // R puts a twin before the first of its subset, or last if the pointer is not set. L wins over it.
  if (subset && parent && !(codes & CODE.L)) {
    const current = subsetStart(access, type, parent.segment, subset);
    return { placement: current ? 'HERE' : 'LAST', current };
  }
  if (type.definition.sequentialDependent) return { placement: 'FIRST' };
  if (codes & (CODE.F | CODE.L)) return { placement: codes & CODE.L ? 'LAST' : 'FIRST' };
  const { placement } = followed ?? type.definition;
  return { placement, current: atLevel(position.current, node.level)?.entryKey };
}

/** Stores what one segment of a PCB stands for. Throws Duplicate, or another StatusError. */
function insertOccurrence(access: Access, { node, parts }: Addition, parent: Path, insertPoint: InsertPoint): Found {
  const { anchor, type, followed } = node.route;
  const [data = failWith('AM'), far] = parts;
  const near = parent && (parent[anchor] ?? failWith('GE'));
  // A deleted segment that only a relationship keeps takes no new dependents, unless it is a logical child.
  if (near && !isLive(near) && !near.type.relationship) failWith('GE');
  const given = { type, parent: near, data, insertPoint };
  const segment = followed ? insertLogically(access, followed, given, far) : insertPhysically(access, given, far);
  return occurrenceOf(access, node, parent, entryKeyOn(node, segment), segment) ?? failWith('IX');
}

/** Inserts under a physical parent. For a logical child, `farData` is the logical parent's part of the I/O area. */
function insertPhysically(access: Access, given: NewSegment, farData: Buffer | undefined): Segment {
  const { relationship } = given.type;
  if (!relationship || !given.parent) return insertSegment(access, given);
  const { logicalParent, placement } = relationship;
  const far = resolveDestinationParent(access, logicalParent, logicalParentKey(relationship, given.data), farData);
  const child = insertSegment(access, { ...given, logicalInsertPoint: { placement } });
  insertPair(access, relationship, child, far);
  return child;
}

/** Inserts a logical child from its logical parent. `given` is the child as that parent sees it. */
function insertLogically(access: Access, relationship: Relationship, given: NewSegment, farData?: Buffer): Segment {
  const { child: type, physicalParent } = relationship;
  const keyLength = physicalParent.concatenatedKeyLength;
  const parent = resolveDestinationParent(access, physicalParent, given.data.subarray(0, keyLength), farData);
  const data = Buffer.concat([concatenatedKey(given.parent), given.data.subarray(keyLength)]);
  const stored = { type, parent, data, insertPoint: type.definition, logicalInsertPoint: given.insertPoint };
  return insertSegment(access, stored, 'logical');
}

/** A stored segment as an occurrence of `node`, if it is one of the twins under `parent`. */
function existingOccurrence(access: Access, node: ViewNode, parent: Path, segment: Segment): Found {
  if (segment.type !== node.route.type) return undefined;
  const entryKey = entryKeyOn(node, segment);
  const isTwin = startsWith(entryKey, node.route.prefix(parent));
  return isTwin ? occurrenceOf(access, node, parent, entryKey, segment) : undefined;
}

function entryKeyOn({ route }: ViewNode, segment: Segment): Buffer {
  return route.followed ? linkKeyOf(route.followed, segment) : segment.entryKey;
}

/**
 * ISRT under PROCOPT=L. Segments must come in hierarchic order. A logical child is stored as it is, whether or not
 * its logical parent and its physical pair have been loaded yet.
 */
function load(pcb: PcbState, { parents, additions }: Insertion): Outcome {
  const { access, position } = pcb;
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

function newSegmentOf({ node, parts: [data] }: Addition, parent: Path): NewSegment {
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
