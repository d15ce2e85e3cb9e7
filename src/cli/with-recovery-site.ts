import type { Command } from 'commander';
import { systemClock } from '../base/events/clock.ts';
import type { Site, UtilityOptions } from '../operations/recovery/site.ts';
import { loadSite } from './application-options.ts';
import type { CliContext } from './context.ts';
import { print } from './output.ts';
import { ProgressDisplay } from './progress/progress-display.ts';
import { withHoldings } from './with-holdings.ts';

/** Runs a recovery utility while the system is down. Its listing follows the progress display, unless `isStreamed`. */
export async function runRecoveryUtility<T>(
  command: Command,
  context: CliContext,
  run: (site: Site, options: UtilityOptions, applicationFolders: readonly string[]) => Promise<T>,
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
    return await withHoldings(where, context, (holdings) =>
      run({ ...holdings, formats, clock: systemClock }, options, folders),
    );
  } finally {
    await display?.close();
    for (const line of held) print(context, line);
  }
}
