import { UserError } from '../../base/errors/user-error.ts';
import type { Clock } from '../../base/events/clock.ts';
import type { FormatLibrary } from '../../dc/mfs/format-library.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { catalogOf, type Holdings } from '../utilities/database-source.ts';
import { type JobOptions, pause } from '../utilities/job.ts';

/** Where a utility runs. */
export interface Site extends Holdings {
  readonly formats: FormatLibrary;
  readonly clock: Clock;
  /** Present while the system is up. */
  readonly tm?: TransactionManager | undefined;
}

export interface UtilityOptions extends JobOptions {
  /** Takes each line of the listing. */
  readonly list: (line: string) => void;
  /** Takes a line about a fault that the utility got round. Default: `list`. */
  readonly warn?: ((line: string) => void) | undefined;
}

const SLICE_MS = 4;

export function onlineSite(tm: TransactionManager): Site {
  const { databases, formats } = tm.resources.libraries;
  return { store: tm.store, clock: tm.clock, databases, formats, tm };
}

/** The databases that go together with a database, itself included if it has a file. */
export function groupOf(site: Holdings, name: string): string[] {
  const group = catalogOf(site, name).related(name);
  if (group.length === 0) throw new UserError(`Database ${name} has no stored data of its own.`);
  return group;
}

/** The groups of some databases, each once. No names stands for all that have a file or a history. */
export function groupsOf(site: Holdings, names: readonly string[]): string[][] {
  const isDefined = (name: string): boolean => site.databases.get(name)?.catalog.hasStorage(name) ?? false;
  const groups = (names.length > 0 ? names : site.store.databases.names().filter(isDefined)).map((name) =>
    groupOf(site, name),
  );
  return [...new Map(groups.map((group) => [group.join(), group])).values()];
}

/** Returns a function to await after each piece of work. Every few milliseconds it lets transactions run. */
export function pacer(options: JobOptions, activity: string): (done: number) => Promise<void> | undefined {
  let segments = 0;
  let sliceEnd = 0;
  const breathe = async (): Promise<void> => {
    await pause(options, { activity, segments });
    sliceEnd = performance.now() + SLICE_MS;
  };
  return (done) => {
    segments += done;
    return performance.now() < sliceEnd ? undefined : breathe();
  };
}
