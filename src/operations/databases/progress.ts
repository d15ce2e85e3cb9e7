import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../base/errors/index.ts';

export interface Progress {
  /** Such as "Loading COURSEDB". */
  readonly activity: string;
  readonly segments: number;
  /** From 0 to 1, if the total is known. */
  readonly fraction?: number | undefined;
}

/** Lets a caller watch a utility's progress, and cancel it. */
export interface ProgressOptions {
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Takes whole lines, several at a time. A utility waits for the promise, so a slow reader costs no memory. */
export type Output = (text: string) => Promise<void> | void;

/** Reports progress and yields to the event loop. Throws a UserError if the utility has been cancelled. */
export async function reportProgress({ onProgress, signal }: ProgressOptions, progress: Progress): Promise<void> {
  onProgress?.(progress);
  await setImmediate();
  if (signal?.aborted) throw new UserError(`${progress.activity} was stopped before its end.`);
}
