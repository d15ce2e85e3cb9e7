import type { Progress } from '../../operations/databases/progress.ts';
import type { CliContext } from '../context.ts';
import type { LiveProgress } from './live-progress.ts';
import { progressText } from './progress-text.ts';

/** A quicker job shows nothing, and does not pay for loading Ink. */
const FIRST_MS = 700;
const LIVE_MS = 200;
const PLAIN_MS = 2000;

/** Whether a line can be redrawn in place. Ink draws only its last frame when CI is set. */
export function canShowLive({ stderr, env }: Pick<CliContext, 'stderr' | 'env'>): boolean {
  return stderr.isTTY && env.TERM !== 'dumb' && !env.CI;
}

/** A long job's progress on standard error: one live line on a terminal, and elsewhere a plain line now and then. */
export class ProgressDisplay {
  #dueAt = performance.now() + FIRST_MS;
  #live: Promise<LiveProgress> | undefined;

  constructor(private readonly context: Pick<CliContext, 'stderr' | 'env'>) {}

  show(progress: Progress): void {
    const now = performance.now();
    if (now < this.#dueAt) return;
    const { stderr } = this.context;
    const isLive = canShowLive(this.context);
    this.#dueAt = now + (isLive ? LIVE_MS : PLAIN_MS);
    if (!isLive) {
      stderr.write(`${progressText(progress)}\n`);
      return;
    }
    this.#live ??= import('./live-progress.ts').then(({ startLiveProgress }) => startLiveProgress(stderr));
    void this.#live.then((live) => live.show(progress));
  }

  /** Takes the live line away. */
  async close(): Promise<void> {
    (await this.#live)?.close();
  }
}
