import { STATUS_OK } from '../status-codes.ts';
import { failWith } from '../status-error.ts';
import type { Access } from '../storage/access.ts';
import { Duplicate } from '../storage/insert.ts';
import { subsetStart } from '../storage/subset-pointers.ts';
import type { Spot } from '../storage/twin-order.ts';
import { atLevel } from '../view/occurrence.ts';
import type { Occurrence, ViewNode } from '../view/view.ts';
import { existingOccurrence, insertOccurrence } from './insert-occurrence.ts';
import { type Holding, type Level, levelsOf } from './levels.ts';
import type { Outcome, PcbState } from './pcb-state.ts';
import { holds, type Position, positionBefore, positionOn } from './position.ts';
import { Search } from './search.ts';
import { CODE, isQualified, type Ssa, subsetOf } from './ssa.ts';

/** A segment to be inserted, with its data from the I/O area. */
export interface Addition {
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

/** Checks an ISRT and takes its I/O area apart. The path is new from the first D down, or else only at its end. */
export function readInsertion(area: Buffer | undefined, ssas: readonly Ssa[], holding: Holding): Insertion {
  const target = ssas.at(-1)?.node ?? failWith('AH');
  const added = ssas.slice(ssas.findIndex(({ codes }) => codes & CODE.D));
  const levels = levelsOf(ssas, holding);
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
    insertOccurrence(access, addition, above, spotInSubset(access, addition, above) ?? spotFor(addition, position)),
  );
}

/** Adds each segment under the one before it, and stops with II at a duplicate. */
export function addPath(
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
function spotInSubset(access: Access, { node, codes, subset }: Addition, parent?: Occurrence): Spot | undefined {
  if (!subset || !parent || codes & CODE.L) return undefined;
  const current = subsetStart(access, node.route.type, parent.segment, subset);
  return { placement: current ? 'HERE' : 'LAST', current };
}

function spotFor({ node, codes }: Addition, position: Position): Spot {
  const { kind, type } = node.route;
  if (type.definition.sequentialDependent) return { placement: 'FIRST' };
  if (codes & (CODE.F | CODE.L)) return { placement: codes & CODE.L ? 'LAST' : 'FIRST' };
  const { placement } = (kind === 'logical' ? type.relationship : undefined) ?? type.definition;
  return { placement, current: atLevel(position.current, node.level)?.place };
}
