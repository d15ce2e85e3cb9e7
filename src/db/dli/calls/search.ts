// The search for a path of segments that satisfies a call's SSAs.

import type { Access } from '../storage/access.ts';
import { after, isBelow } from '../storage/layout.ts';
import { subsetStart } from '../storage/subset-pointers.ts';
import { atLevel, type Found, isSame, type Occurrence, type Path, refresh, type ViewNode } from '../view/view.ts';
import { depthOf, type Gap, isJustBefore, type Position, positionPast } from './pcb-state.ts';
import type { KeyRange, Qualification } from './qualification.ts';
import { equalTo, exactKey, firstTwin, lastTwin, rangesOf, satisfies } from './qualification.ts';
import { CODE, type Ssa, subsetOf } from './ssa.ts';

/** What a call asks of one level of its path. */
export interface Level {
  readonly node: ViewNode;
  readonly codes: number;
  readonly qualification: Qualification | undefined;
  /** The search stays on the occurrence that the PCB is positioned on, if it has one under the parents selected. */
  readonly isHeld: boolean;
  /** Under R, the number of the subset pointer that the search starts from. */
  readonly subset: number | undefined;
}

/** Which unqualified levels are held, besides those that U and V hold. */
export type ImpliedHold = 'none' | 'omitted' | 'all';

/** The search of one call for the first path that satisfies its levels. */
export class Search {
  /** The last segment that satisfied its level, which is what the PCB describes after GE. */
  satisfied: Path;
  /** Where the search last gave up. Undefined while it has not moved from the position. */
  #stop: Gap | undefined;
  #parentLevel = 0;

  constructor(
    private readonly access: Access,
    private readonly levels: readonly Level[],
    private readonly position: Position,
  ) {}

  /** The position that a failed search leaves. */
  get stoppedAt(): Position {
    const stop = this.#stop;
    return stop ? { current: this.satisfied, parent: stop.parent, order: stop.order, from: stop.from } : this.position;
  }

  /** Searches from the start of the database, as GU does. */
  fromStart(): Found {
    return this.#enter(undefined);
  }

  /** Searches forward from the position, as GN does. The top `parentLevel` levels may not move. */
  forward(parentLevel: number): Found {
    this.#parentLevel = parentLevel;
    return this.#resume(undefined);
  }

  /** Searches all the dependents of a segment that has satisfied its level. */
  #enter(parent: Path): Found {
    this.satisfied = parent;
    const level = this.levels[parent?.node.level ?? 0];
    if (!level) return parent;
    const current = level.isHeld ? this.#currentOn(level) : undefined;
    if (!current || !isSame(current.parent, parent)) return this.#scan(level, parent, this.#startOf(level, parent));
    const held = refresh(this.access, { ...current, parent });
    if (held) return this.#enter(held);
    this.#stop = positionPast(current);
    return undefined;
  }

  /** Searches what is ahead of the position under a segment of the current path that has satisfied its level. */
  #resume(parent: Path): Found {
    this.satisfied = parent;
    const level = this.levels[parent?.node.level ?? 0];
    if (!level) return undefined;
    const { node } = level;
    const isTarget = node.level === this.levels.length;
    const isFixed = node.level <= this.#parentLevel;
    const current = isTarget ? undefined : this.#currentOn(level);
    const start = isFixed ? undefined : this.#startOf(level, parent);
    const isPassedOver = current && start && isBelow(current.entryKey, start);
    const candidate = current && !isPassedOver ? this.#recheck(level, current, parent) : undefined;
    const found = candidate && this.#under(candidate);
    if (found || isFixed || (current && level.isHeld)) return found;
    return this.#scanAhead(level, parent, start);
  }

  #under(current: Occurrence): Found {
    return isJustBefore(this.position, current) ? this.#enter(current) : this.#resume(current);
  }

  #scanAhead(level: Level, parent: Path, start: Buffer | undefined): Found {
    const { node } = level;
    const position = this.position;
    if (node.level > depthOf(position) + 1) return undefined;
    const inside = atLevel(position.parent, node.level);
    const gap = inside ? positionPast(inside) : position;
    if (gap.order > node.order) return undefined;
    const jump = this.#randomizerJump(level);
    if (jump) return jump > 0 ? this.#scan(level, parent, start) : undefined;
    return this.#scan(level, parent, gap.order === node.order ? higher(gap.from, start) : start);
  }

  /**
   * A GN for one randomized root goes straight to it if its key is higher than the current root's, wherever that
   * is, and fails if it is lower. Returns the sign of that comparison, or 0 for any other search.
   */
  #randomizerJump({ node, qualification }: Level): number {
    const [group, ...others] = node.route.isHashed ? (qualification ?? []) : [];
    const key = group && others.length === 0 ? exactKey(group) : undefined;
    const root = key && atLevel(this.position.current, 1);
    return key ? (root ? Buffer.compare(key, root.key) : 1) : 0;
  }

  /** Tries each twin that is not below `start`. */
  #scan({ node, qualification }: Level, parent: Path, start: Buffer | undefined): Found {
    let from = start;
    for (const range of rangesOf(node.route, parent, qualification)) {
      for (let twin = firstTwin(this.access, node, parent, range, from); twin; ) {
        const isSatisfied = satisfies(this.access, twin, qualification);
        const found = isSatisfied ? this.#enter(twin) : undefined;
        if (found) return found;
        from = after(twin.entryKey);
        if (!isSatisfied) this.#stop = { parent, order: node.order, from };
        twin = firstTwin(this.access, node, parent, range, from);
      }
      from = this.#leave(range, { parent, order: node.order, from });
    }
    return undefined;
  }

  /** Moves the stop past a range. If the range was one twin with a unique key, the stop stays among its dependents. */
  #leave(range: KeyRange, gap: Gap): Buffer {
    if (gap.from && !isBelow(gap.from, range.before)) return gap.from;
    this.#stop = { ...gap, from: range.before };
    return range.before;
  }

  /** The entry key at which R and L start the search. If the subset pointer is not set, it is past all twins. */
  #startOf(level: Level, parent: Path): Buffer | undefined {
    const { node, subset } = level;
    const last = this.#lastOf(level, parent);
    if (!subset || !parent) return last;
    const first = subsetStart(this.access, node.route.type, parent.segment, subset);
    return higher(first ?? after(node.route.prefix(parent)), last);
  }

  /** Under command code L, the entry key of the last twin that satisfies the level. */
  #lastOf({ node, codes, qualification }: Level, parent: Path): Buffer | undefined {
    if (!(codes & CODE.L)) return undefined;
    return rangesOf(node.route, parent, qualification)
      .map((range) => lastTwin(this.access, node, parent, range, qualification)?.entryKey)
      .reduce(higher, undefined);
  }

  #currentOn({ node }: Level): Found {
    const current = atLevel(this.position.current, node.level);
    return current?.node === node ? current : undefined;
  }

  /** A segment of the current path, if it satisfies its level. It is read again only if its data matters. */
  #recheck({ codes, qualification }: Level, current: Occurrence, parent: Path): Found {
    const occurrence = current.parent === parent ? current : { ...current, parent };
    const isInside = current.node.level <= depthOf(this.position);
    // F may have backed up into a segment that was just deleted.
    const hasBackedUp = this.levels.some((level) => level.codes & (CODE.F | CODE.R));
    if (isInside && !hasBackedUp && !qualification && !(codes & CODE.D)) return occurrence;
    const now = refresh(this.access, occurrence);
    return now && satisfies(this.access, now, qualification) ? now : undefined;
  }
}

function higher(one: Buffer | undefined, other: Buffer | undefined): Buffer | undefined {
  return one && other && isBelow(one, other) ? other : (one ?? other);
}

/** One level for each segment from the root down to that of the last SSA. */
export function levelsOf(ssas: readonly Ssa[], impliedHold: ImpliedHold): Level[] {
  let keyed: Ssa | undefined;
  let heldDownTo = 0;
  for (const ssa of ssas) {
    if (ssa.concatenatedKey) keyed = ssa;
    if (ssa.codes & CODE.V) heldDownTo = ssa.node.level;
  }
  return (ssas.at(-1)?.node.path ?? []).map((node) => {
    const ssa = ssas.find((candidate) => candidate.node === node);
    const codes = ssa?.codes ?? 0;
    const qualification = keyed ? withKey(node, ssa?.qualification, keyed) : ssa?.qualification;
    const isAsked = (codes & CODE.U) !== 0 || node.level <= heldDownTo;
    const isImplied = impliedHold === 'all' || (impliedHold === 'omitted' && !ssa);
    const isHeld = (isAsked || isImplied) && !qualification && !(codes & (CODE.F | CODE.L | CODE.R));
    return { node, codes, qualification, isHeld, subset: subsetOf(ssa) };
  });
}

/** A concatenated key qualifies every keyed level down to its own. */
function withKey(node: ViewNode, qualification: Qualification | undefined, keyed: Ssa): Qualification | undefined {
  const { key, concatenatedKeyLength: end } = node;
  if (!keyed.concatenatedKey || node.level > keyed.node.level || key.bytes === 0) return qualification;
  const comparison = equalTo(key, keyed.concatenatedKey.subarray(end - key.bytes, end));
  return (qualification ?? [[]]).map((group) => [comparison, ...group]);
}
