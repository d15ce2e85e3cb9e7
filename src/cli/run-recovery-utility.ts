import type { Command } from 'commander';
import { systemClock } from '../base/events/clock.ts';
import type { RecoveryEnvironment, UtilityOptions } from '../operations/recovery/environment.ts';
import { loadSite } from './application-options.ts';
import type { CliContext } from './context.ts';
import { print } from './output.ts';
import { ProgressDisplay } from './progress/progress-display.ts';
import { withOpenDatabases } from './run-utility.ts';

/** Runs a recovery utility while the system is down. Its listing follows the progress display, unless `isStreamed`. */
export async function runRecoveryUtility<T>(
  command: Command,
  context: CliContext,
  run: (env: RecoveryEnvironment, options: UtilityOptions, applicationFolders: readonly string[]) => Promise<T>,
  { isStreamed = false } = {},
): Promise<T> {
  const where = await loadSite(command, context);
  const { formats } = where.installation.libraries;
  const folders = where.installation.applications.map(({ folder }) => folder);
  const display = isStreamed ? undefined : new ProgressDisplay(context);
  const held: string[] = [];
  const options: UtilityOptions = {
    signal: context.stopSignal(),
    onProgress: (progress) => display?.show(progress),
    list: (line) => (isStreamed ? print(context, line) : void held.push(line)),
  };
  try {
    return await withOpenDatabases(where, context, (opened) =>
      run({ ...opened, formats, clock: systemClock }, options, folders),
    );
  } finally {
    await display?.close();
    for (const line of held) print(context, line);
  }
}
