import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../base/errors/user-error.ts';

export interface Progress {
  /** Such as "Loading COURSEDB". */
  readonly activity: string;
  readonly segments: number;
  /** From 0 to 1, if the total is known. */
  readonly fraction?: number | undefined;
}

/** How a caller follows and stops a utility. */
export interface ProgressOptions {
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Takes whole lines, several at a time. A utility waits for the promise, so a slow reader costs no memory. */
export type Output = (text: string) => Promise<void> | void;

/** Reports progress and gives the rest of the process a turn. Throws a UserError if the job is to stop. */
export async function reportProgress({ onProgress, signal }: ProgressOptions, progress: Progress): Promise<void> {
  onProgress?.(progress);
  await setImmediate();
  if (signal?.aborted) throw new UserError(`${progress.activity} was stopped before its end.`);
}
