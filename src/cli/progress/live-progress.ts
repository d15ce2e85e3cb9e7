import type { WriteStream } from 'node:tty';
import { createElement, type ReactElement } from 'react';
import type { Progress } from '../../operations/databases/progress.ts';
import { progressText } from './progress-text.ts';

export interface LiveProgress {
  show(progress: Progress): void;
  close(): void;
}

const BAR_WIDTH = 24;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function progressLine({ Text }: typeof import('ink'), progress: Progress): ReactElement {
  const { fraction } = progress;
  const done = Math.round(Math.min(fraction ?? 0, 1) * BAR_WIDTH);
  return createElement(
    Text,
    { wrap: 'truncate' },
    createElement(Text, { color: 'green' }, '█'.repeat(done)),
    fraction !== undefined && createElement(Text, { dimColor: true }, `${'░'.repeat(BAR_WIDTH - done)} `),
    progressText(progress),
  );
}

export async function startLiveProgress(terminal: WriteStream): Promise<LiveProgress> {
  // Ink is an ES module, which the command line's bundle cannot require.
  const library = await import('ink');
  const ink = library.render(null, { stdout: terminal, patchConsole: false, exitOnCtrlC: false });
  // Ink kills the process on a signal that has no listener after its own, and the job is to stop in good order.
  const outlast = (): void => {};
  for (const signal of SIGNALS) process.once(signal, outlast);
  return {
    show: (progress) => ink.rerender(progressLine(library, progress)),
    close() {
      ink.rerender(null);
      ink.clear();
      ink.unmount();
      for (const signal of SIGNALS) process.off(signal, outlast);
    },
  };
}
