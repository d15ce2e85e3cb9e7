import type { Command } from 'commander';
import { Store } from '../db/store/store.ts';
import type { OpenDatabases } from '../operations/databases/open-databases.ts';
import type { ProgressOptions } from '../operations/databases/progress.ts';
import { loadSite, type Site } from './application-options.ts';
import { type CliContext, ownerOf } from './context.ts';
import { ProgressDisplay } from './progress/progress-display.ts';

/** Takes a site's data folder for a utility, with no system running, and gives it up however `use` ends. */
export async function withOpenDatabases<T>(
  { installation, dataFolder }: Site,
  context: CliContext,
  use: (opened: OpenDatabases) => Promise<T>,
): Promise<T> {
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
