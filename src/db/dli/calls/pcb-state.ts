import type { Feedback } from '../pcb.ts';
import type { Status } from '../status-codes.ts';
import type { Access } from '../storage/access.ts';
import type { Occurrence, View, ViewNode } from '../view/view.ts';
import type { Position } from './position.ts';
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
