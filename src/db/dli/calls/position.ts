import { after } from '../storage/key-range.ts';
import { atLevel, isSame } from '../view/occurrence.ts';
import type { Occurrence } from '../view/view.ts';

/** A point between two children of a segment. It is held by key, so it stays valid whatever is inserted or deleted. */
export interface Gap {
  /** Undefined among the roots. */
  readonly parent: Occurrence | undefined;
  /** The `order` of the type of child that comes next. */
  readonly order: number;
  /** The lowest place that the next twin of that type may have. Undefined before the first. */
  readonly from: Buffer | undefined;
}

/** A PCB's position: the gap from which GN goes on, and the segment that it holds on each level. */
export interface Position extends Gap {
  /** The lowest of those segments. Its path includes `parent`, and goes further after a DLET, an II or a GE. */
  readonly current: Occurrence | undefined;
}

export const START: Position = { current: undefined, parent: undefined, order: 0, from: undefined };

/** Just after a segment, and so before its dependents. */
export function positionOn(current: Occurrence | undefined): Position {
  return { current, parent: current, order: 0, from: undefined };
}

/** After a segment and all its dependents. */
export function positionPast(current: Occurrence): Position {
  return { current, parent: current.parent, order: current.node.order, from: after(current.place) };
}

export function positionBefore(current: Occurrence): Position {
  return { current, parent: current.parent, order: current.node.order, from: current.place };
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
  return gap.parent?.node === occurrence.node.parent && gap.from?.equals(occurrence.place) === true;
}

export function holds(position: Position, occurrence: Occurrence): boolean {
  return isSame(atLevel(position.current, occurrence.node.level), occurrence);
}
