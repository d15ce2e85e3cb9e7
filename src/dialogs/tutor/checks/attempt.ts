import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import type { Task } from '../lesson/lesson.ts';
import type { Clause, Condition } from './condition.ts';
import type { Happening } from './happenings.ts';

/** `hint` is that of the wrong way that the last move went, if it went one. */
export type Verdict = { readonly isDone: true } | { readonly isDone: false; readonly hint: string | undefined };

/** A move is a key, an answer or a run of the pad, with all that follows from it. */
const MOVES: readonly Happening['kind'][] = ['key', 'answer', 'flow'];

/** The learner's work on one task. It keeps no events, only which conditions they have met. */
export class Attempt {
  readonly #task: Task;
  readonly #metEver = new Set<Condition>();
  /** Undefined before the first move: until then, what happens is the end of the task before. */
  #metByMove: Set<Condition> | undefined;

  constructor(task: Task) {
    this.#task = task;
  }

  hear(happening: Happening): void {
    if (MOVES.includes(happening.kind)) this.#metByMove = new Set();
    if (!this.#metByMove) return;
    const { checks, wrongWays } = this.#task;
    for (const condition of [...checks, ...wrongWays.map(({ clause }) => clause)].flat()) {
      if (!condition.happens?.(happening)) continue;
      this.#metEver.add(condition);
      this.#metByMove.add(condition);
    }
  }

  async judge(tm: TransactionManager): Promise<Verdict> {
    const metByMove = this.#metByMove;
    for (const clause of this.#task.checks) if (await isMet(clause, this.#metEver, tm)) return { isDone: true };
    for (const { clause, hint } of this.#task.wrongWays) {
      if (metByMove && (await isMet(clause, metByMove, tm))) return { isDone: false, hint };
    }
    return { isDone: false, hint: undefined };
  }
}

async function isMet(clause: Clause, met: ReadonlySet<Condition>, tm: TransactionManager): Promise<boolean> {
  for (const condition of clause) {
    const isTrue = condition.holds ? await condition.holds(tm) : met.has(condition);
    if (isTrue === condition.isNegated) return false;
  }
  return true;
}
