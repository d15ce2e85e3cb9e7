// Runs a utility on a data folder while the system is down.

import type { Command } from 'commander';
import { systemClock } from '../base/events/clock.ts';
import type { RecoveryEnvironment, UtilityOptions } from '../operations/databases/online.ts';
import type { OpenDatabases } from '../operations/databases/open-databases.ts';
import type { ProgressOptions } from '../operations/databases/progress.ts';
import { loadSite, type Site } from './application-options.ts';
import { type CliContext, ownerOf, print } from './context.ts';
import { ProgressDisplay } from './progress.ts';

/** Takes a site's data folder for a utility, with no system running, and releases it however `use` ends. */
export async function withOpenDatabases<T>(
  { installation, dataFolder }: Site,
  context: CliContext,
  use: (opened: OpenDatabases) => Promise<T>,
): Promise<T> {
  const { Store } = await import('../db/store/store.ts');
  const store = await Store.open({ folder: dataFolder, owner: ownerOf(context) });
  try {
    return await use({ store, databases: installation.libraries.databases });
  } finally {
    await store.close();
  }
}

/** Runs a utility on the data that a command names. It stops on a signal, and unless `quiet` shows progress. */
export async function runUtility<T>(
  command: Command,
  context: CliContext,
  run: (opened: OpenDatabases, progress: ProgressOptions) => Promise<T>,
  { quiet = false } = {},
): Promise<T> {
  const site = await loadSite(command, context);
  const display = quiet ? undefined : new ProgressDisplay(context);
  const progress: ProgressOptions = { signal: context.stopSignal(), onProgress: (now) => display?.show(now) };
  try {
    return await withOpenDatabases(site, context, (opened) => run(opened, progress));
  } finally {
    await display?.close();
  }
}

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
