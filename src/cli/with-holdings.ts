import type { Command } from 'commander';
import { Store } from '../db/store/store.ts';
import type { Holdings } from '../operations/utilities/database-source.ts';
import type { JobOptions } from '../operations/utilities/job.ts';
import { loadSite, type Site } from './application-options.ts';
import { type CliContext, ownerOf } from './context.ts';
import { ProgressDisplay } from './progress/progress-display.ts';

/** Takes a site's data folder for a utility, with no system running, and gives it up however `use` ends. */
export async function withHoldings<T>(
  { installation, dataFolder }: Site,
  context: CliContext,
  use: (holdings: Holdings) => Promise<T>,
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
  run: (holdings: Holdings, job: JobOptions) => Promise<T>,
  { quiet = false } = {},
): Promise<T> {
  const site = await loadSite(command, context);
  const display = quiet ? undefined : new ProgressDisplay(context);
  const job: JobOptions = { signal: context.stopSignal(), onProgress: (progress) => display?.show(progress) };
  try {
    return await withHoldings(site, context, (holdings) => run(holdings, job));
  } finally {
    await display?.close();
  }
}
