import { printable } from '../../base/text/text.ts';
import type { DriverOptions } from '../../clients/driver/interfaces.ts';
import { type FullScreenOptions, runFullScreen } from '../../clients/full-screen/full-screen.ts';
import { Recorder } from '../../clients/recorder/recorder.ts';
import type { System } from '../../system/lifecycle/system.ts';
import type { CliContext } from '../context.ts';

type Options = Pick<FullScreenOptions, 'host' | 'device' | 'tabs' | 'title' | 'signal'> & {
  /** A local host lets the recorder use MFS names, and try each flow out. */
  readonly system?: System | undefined;
  readonly startsAtOnce?: boolean | undefined;
};

/** The full screen, able to record flows into the current folder. Their names are printed when it closes. */
export async function runRecordingScreen(
  { system, startsAtOnce, ...options }: Options,
  context: CliContext,
): Promise<void> {
  const { stdin: input, stdout: output, env } = context;
  const files: string[] = [];
  const recording = {
    recorder: new Recorder(({ lterm }) => system?.describeScreen(lterm)),
    folder: '.',
    startsAtOnce,
    dryRun: system && ((text: string) => dryRun(text, system, { model: options.device.model })),
    onSaved: (file: string) => void files.push(file),
  };
  await runFullScreen({ ...options, input, output, env, recording, system });
  for (const file of files) output.write(`Recorded ${printable(file)}\n`);
}

async function dryRun(text: string, { installation }: System, options: DriverOptions): Promise<number | undefined> {
  const { failingLine } = await import('../../clients/flow/try-flow.ts');
  return failingLine(text, installation, options);
}
