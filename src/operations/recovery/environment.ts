import { UserError } from '../../base/errors/user-error.ts';
import type { Clock } from '../../base/events/clock.ts';
import type { FormatLibrary } from '../../dc/mfs/format-library.ts';
import type { OnlineSystem } from '../../programs/regions/region.ts';
import { catalogOf, type OpenDatabases } from '../databases/open-databases.ts';
import { type ProgressOptions, reportProgress } from '../databases/progress.ts';

/** Where a utility runs. */
export interface RecoveryEnvironment extends OpenDatabases {
  readonly formats: FormatLibrary;
  readonly clock: Clock;
  /** Present while the system is up. */
  readonly system?: OnlineSystem | undefined;
}

export interface UtilityOptions extends ProgressOptions {
  /** Takes each line of the listing. */
  readonly list: (line: string) => void;
  /** Takes a line about a fault that the utility got round. Default: `list`. */
  readonly warn?: ((line: string) => void) | undefined;
}

const SLICE_MS = 4;

export function onlineEnvironment(system: OnlineSystem): RecoveryEnvironment {
  const { databases, formats } = system.resources.libraries;
  return { store: system.control.store, clock: system.control.clock, databases, formats, system };
}

/** The databases that go together with a database, itself included if it has a file. */
export function groupOf(env: OpenDatabases, name: string): string[] {
  const group = catalogOf(env, name).related(name);
  if (group.length === 0) throw new UserError(`Database ${name} has no stored data of its own.`);
  return group;
}

/** The groups of some databases, each once. No names stands for all that have a file or a history. */
export function groupsOf(env: OpenDatabases, names: readonly string[]): string[][] {
  const isDefined = (name: string): boolean => env.databases.get(name)?.catalog.hasStorage(name) ?? false;
  const groups = (names.length > 0 ? names : env.store.databases.names().filter(isDefined)).map((name) =>
    groupOf(env, name),
  );
  return [...new Map(groups.map((group) => [group.join(), group])).values()];
}

/** Returns a function to await after each piece of work. Every few milliseconds it lets transactions run. */
export function pacer(options: ProgressOptions, activity: string): (done: number) => Promise<void> | undefined {
  let segments = 0;
  let sliceEnd = 0;
  const breathe = async (): Promise<void> => {
    await reportProgress(options, { activity, segments });
    sliceEnd = performance.now() + SLICE_MS;
  };
  return (done) => {
    segments += done;
    return performance.now() < sliceEnd ? undefined : breathe();
  };
}
