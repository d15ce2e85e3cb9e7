import { printable } from '../../base/text/index.ts';
import { type FullScreenOptions, runFullScreen } from '../../clients/full-screen/index.ts';
import { Recorder } from '../../clients/recorder/index.ts';
import type { System } from '../../system/lifecycle/index.ts';
import type { CliContext } from '../context.ts';

type Options = Pick<FullScreenOptions, 'host' | 'device' | 'tabs' | 'title' | 'signal'> & {
  /** A local host lets the recorder use MFS names, and try each flow out. */
  readonly system?: System | undefined;
  readonly startsAtOnce?: boolean | undefined;
};

/** The full screen, able to record flows into the current folder. Their names are printed when it closes. */
export async function runRecordingScreen({ startsAtOnce, ...options }: Options, context: CliContext): Promise<void> {
  const { system, device } = options;
  const { stdin: input, stdout: output, env } = context;
  const files: string[] = [];
  const dryRun = async (text: string, { installation }: System): Promise<number | undefined> =>
    (await import('../../clients/flow/index.ts')).failingLine(text, installation, device.model);
  const recording = {
    recorder: new Recorder(({ lterm }) => system?.describeScreen(lterm)),
    folder: '.',
    startsAtOnce,
    dryRun: system && ((text: string) => dryRun(text, system)),
    onSaved: (file: string) => void files.push(file),
  };
  await runFullScreen({ ...options, input, output, env, recording });
  for (const file of files) output.write(`Recorded ${printable(file)}\n`);
}
