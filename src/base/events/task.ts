// Long work on the system's thread is written as a generator, so that one body of code can run at once in a command
// that has nothing else to do, and in slices while terminals are being served.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Work that yields wherever it may be interrupted. It may wait for a promise only if it is run in slices. */
export type Task<T> = Generator<Promise<unknown> | undefined, T, unknown>;

const SLICE_MS = 8;

export function runAtOnce<T>(task: Task<T>): T {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    if (step.value) throw new Error('A task that is run at once cannot wait.');
  }
}

/** Gives the event loop a turn after each slice. */
export async function runInSlices<T>(task: Task<T>): Promise<T> {
  let sliceEnd = performance.now() + SLICE_MS;
  let step = task.next();
  while (!step.done) {
    const waiting = step.value ?? (performance.now() > sliceEnd ? nextTurn() : undefined);
    const [outcome] = waiting ? await Promise.allSettled([waiting]) : [];
    if (waiting) sliceEnd = performance.now() + SLICE_MS;
    step = outcome?.status === 'rejected' ? task.throw(outcome.reason) : task.next(outcome?.value);
  }
  return step.value;
}

/** For a long loop whose turns are too quick to be worth a `yield` each. */
export const isTimeToYield = (turn: number): boolean => turn % 256 === 255;

/** A task's `await`. */
export function* waitFor<T>(promise: Promise<T>): Task<T> {
  return (yield promise) as T;
}
