// Shows the progress of a long job.

import type { WriteStream } from 'node:tty';
import { counted, printable } from '../base/text/index.ts';
import type { Progress } from '../operations/databases/index.ts';
import { type CliContext, STOP_SIGNALS } from './context.ts';

/** A quicker job shows nothing, and does not pay for loading Ink. */
const FIRST_MS = 700;
const LIVE_MS = 200;
const PLAIN_MS = 2000;
const BAR_WIDTH = 24;

interface LiveProgress {
  show(progress: Progress): void;
  close(): void;
}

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
    if (isLive) this.#live ??= startLiveProgress(stderr);
    else stderr.write(`${progressText(progress)}\n`);
    void this.#live?.then((live) => live.show(progress));
  }

  /** Takes the live line away. */
  async close(): Promise<void> {
    (await this.#live)?.close();
  }
}

async function startLiveProgress(terminal: WriteStream): Promise<LiveProgress> {
  // Ink is an ES module, which the command line's bundle cannot require.
  const [{ render, Text }, { createElement }] = await Promise.all([import('ink'), import('react')]);
  const ink = render(null, { stdout: terminal, patchConsole: false, exitOnCtrlC: false });
  // Ink kills the process on a signal that has no listener after its own, and the job must stop cleanly.
  const ignore = (): void => {};
  for (const signal of STOP_SIGNALS) process.once(signal, ignore);
  return {
    show(progress) {
      const { fraction } = progress;
      const done = Math.round(Math.min(fraction ?? 0, 1) * BAR_WIDTH);
      const bar = createElement(Text, { color: 'green' }, '█'.repeat(done));
      const rest = createElement(Text, { dimColor: true }, `${'░'.repeat(BAR_WIDTH - done)} `);
      ink.rerender(
        createElement(Text, { wrap: 'truncate' }, bar, fraction !== undefined && rest, progressText(progress)),
      );
    },
    close() {
      ink.rerender(null);
      ink.clear();
      ink.unmount();
      for (const signal of STOP_SIGNALS) process.off(signal, ignore);
    },
  };
}

function progressText({ activity, segments, fraction }: Progress): string {
  const percent = fraction === undefined ? '' : ` (${Math.floor(fraction * 100)}%)`;
  return `${printable(activity)}${segments > 0 ? `: ${counted(segments, 'segment')}` : ''}${percent}`;
}
