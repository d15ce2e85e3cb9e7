import type { Command } from 'commander';
import { System, type SystemOptions } from '../system/lifecycle/index.ts';
import { loadSite, type Site } from './application-options.ts';
import { type CliContext, ownerOf } from './context.ts';
import type { SystemFlags } from './options.ts';

/** `ending` aborts on a signal, and when the system goes down by itself. */
type Use<T> = (system: System, ending: AbortSignal) => Promise<T>;
type SiteToStart = Site & Pick<SystemOptions, 'start' | 'signOn' | 'files'>;

/** Starts the system that the options name, and shuts it down however `use` ends. Throws a fault that ended it. */
export async function withSystem(command: Command, context: CliContext, use: Use<void>): Promise<void> {
  const { restart: start, signOn, dd } = command.opts<SystemFlags>();
  await withSystemAt({ ...(await loadSite(command, context)), start, signOn, files: new Map(dd) }, context, use);
}

/** The same for a site that has been loaded. */
export async function withSystemAt<T>(site: SiteToStart, context: CliContext, use: Use<T>): Promise<T> {
  const signal = context.stopSignal();
  const system = await System.start({
    ...site,
    tryFlow: async (text, installation) => (await import('../clients/flow/index.ts')).tryFlow(text, installation),
    owner: ownerOf(context),
  });
  const down = new AbortController();
  void Promise.allSettled([system.stopped]).then(() => down.abort());
  try {
    return await use(system, AbortSignal.any([signal, down.signal]));
  } finally {
    await system.stop();
    await system.stopped;
  }
}
