// What a PCB keeps between calls, and its position in its database under single and multiple positioning.

import type { Feedback } from '../pcb.ts';
import type { Status } from '../status-codes.ts';
import type { Access } from '../storage/access.ts';
import { after } from '../storage/layout.ts';
import { atLevel, isSame, type Occurrence, type Path, type View, type ViewNode } from '../view/view.ts';
import type { Ssa } from './ssa.ts';

/** All that a call reads. It changes none of it, so a call that must wait for a lock can simply be made again. */
export interface PcbState {
  readonly view: View;
  readonly access: Access;
  readonly feedback: Feedback;
  readonly position: Position;
  readonly parentage: Occurrence | undefined;
  /** The segments in the I/O area, from the top down, after a successful get hold and any REPLs of them. */
  readonly held: readonly Occurrence[] | undefined;
  /** The position that a search for this type starts from. It is `position` unless the PCB has POS=MULTIPLE. */
  positionFor(target: ViewNode): Position;
}

/** A function code. Its kind decides its locks: a `peek` takes none, and only an `update` can be undone. */
export interface CallFunction {
  readonly kind: 'get' | 'hold' | 'update' | 'peek';
  run(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome;
}

/** What a call did. What it leaves out stays as it was, except that the hold ends. */
export interface Outcome {
  readonly status: Status;
  /** The segment for the level, name and key feedback, or null to clear them. */
  readonly described?: Occurrence | null;
  readonly data?: Buffer | undefined;
  readonly areas?: readonly Buffer[];
  readonly position?: Position;
  /** The type that the call looked for, where it has not reached it. */
  readonly target?: ViewNode | undefined;
  /** Null cancels parentage. */
  readonly parentage?: Occurrence | null | undefined;
  readonly held?: readonly Occurrence[] | undefined;
}

export const START: Position = { current: undefined, parent: undefined, order: 0, from: undefined };

/** A point between two children of a segment. It is held by key, so it stays valid whatever is inserted or deleted. */
export interface Gap {
  /** Undefined among the roots. */
  readonly parent: Path;
  /** The `order` of the type of child that comes next. */
  readonly order: number;
  /** The lowest entry key that the next twin of that type may have. Undefined before the first. */
  readonly from: Buffer | undefined;
}

/** A PCB's position: the gap from which GN goes on, and the segment that it holds on each level. */
export interface Position extends Gap {
  /** The lowest of those segments. Its path includes `parent`, and goes further after a DLET, an II or a GE. */
  readonly current: Path;
}

/** Just after a segment, and so before its dependents. */
export function positionOn(current: Path): Position {
  return { current, parent: current, order: 0, from: undefined };
}

/** After a segment and all its dependents. */
export function positionPast(current: Occurrence): Position {
  return { current, parent: current.parent, order: current.node.order, from: after(current.entryKey) };
}

export function positionBefore(current: Occurrence): Position {
  return { current, parent: current.parent, order: current.node.order, from: current.entryKey };
}

/** After the last dependent of a segment. */
export function positionAtEndOf(current: Occurrence): Position {
  return { current, parent: current, order: current.node.children.length, from: undefined };
}

/** The level of the segment whose children the gap lies between. */
export function depthOf(gap: Gap): number {
  return gap.parent?.node.level ?? 0;
}

/** Whether the gap lies just before a segment, as it does before the duplicate after II. */
export function isJustBefore(gap: Gap, occurrence: Occurrence): boolean {
  return gap.parent?.node === occurrence.node.parent && gap.from?.equals(occurrence.entryKey) === true;
}

export function holds(position: Position, occurrence: Occurrence): boolean {
  return isSame(atLevel(position.current, occurrence.node.level), occurrence);
}

/** Multiple positioning: under each current segment, every type of child keeps a position of its own. */
export class BranchPositions {
  /** For each type, the latest position at or below it. */
  readonly #latest = new Map<ViewNode, Position>();

  clear(): void {
    this.#latest.clear();
  }

  /** Notes the position that a call for `target` has left. */
  record(position: Position, target: ViewNode): void {
    for (const [node, kept] of this.#latest) {
      if (node.parent && !survives(kept, node.parent, position)) this.#latest.delete(node);
    }
    const reached = position.current?.node.level ?? 0;
    for (const node of target.path.slice(0, reached + 1)) this.#latest.set(node, position);
  }

  positionFor(target: ViewNode, current: Position): Position {
    let position = current;
    for (const node of target.path.slice(1)) {
      if (depthOf(position) < node.level - 1) break;
      if (atLevel(position.current, node.level)?.node === node) continue;
      const parent = atLevel(position.current, node.level - 1);
      position = this.#latest.get(node) ?? positionOn(parent);
    }
    return position;
  }
}

/** A position under a parent lasts until that parent, or one above it, is left or retrieved anew. */
function survives(kept: Position, parent: ViewNode, now: Position): boolean {
  for (const node of parent.path) {
    const current = atLevel(now.current, node.level);
    if (!current) return false;
    if (current.node !== node) return true;
    if (!isSame(current, atLevel(kept.current, node.level))) return false;
    if (current === now.current) return current === now.parent && (now.order > 0 || now.from !== undefined);
  }
  return true;
}
