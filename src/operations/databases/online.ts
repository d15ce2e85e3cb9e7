import { UserError } from '../../base/errors/index.ts';
import type { Clock } from '../../base/events/index.ts';
import type { FormatLibrary } from '../../dc/mfs/index.ts';
import type { Database } from '../../dc/tm/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';
import { catalogOf, type OpenDatabases } from './open-databases.ts';
import { type ProgressOptions, reportProgress } from './progress.ts';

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
  const wanted = names.length > 0 ? names : env.store.databases.names().filter(isDefined);
  const groups = wanted.map((name) => groupOf(env, name));
  return [...new Map(groups.map((group) => [group.join(), group])).values()];
}

/** A utility awaits it after each piece of work. Every few milliseconds it lets transactions run. */
export type Pacer = (done: number) => Promise<void> | undefined;

export function pacer(options: ProgressOptions, activity: string): Pacer {
  let segments = 0;
  let sliceEnd = 0;
  const pause = async (): Promise<void> => {
    await reportProgress(options, { activity, segments });
    sliceEnd = performance.now() + SLICE_MS;
  };
  return (done) => {
    segments += done;
    return performance.now() < sliceEnd ? undefined : pause();
  };
}

/**
 * Runs a utility in a running system, which is not quiet until it has ended. `signal` aborts when the system begins to
 * shut down.
 */
export function runOnline<T>(
  system: OnlineSystem,
  utility: (env: RecoveryEnvironment, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const work = utility(onlineEnvironment(system), system.scheduler.halted);
  return system.control.track(work.finally(() => closeOffline(system)));
}

/** A utility may have read a database that is offline, whose file must stay closed. */
function closeOffline({ resources, control }: OnlineSystem): void {
  const { databases } = control.store;
  for (const database of resources.databases.values()) {
    const isOffline = database.has('STOPPED') && !database.allocated;
    if (isOffline && databases.users(database.name).length === 0) databases.close(database.name);
  }
}

/** Why the operator may not have a database's file replaced now, if that is so. */
export function inService({ resources, control: { store } }: OnlineSystem, name: string): string | undefined {
  const isFree = resources.databases.get(name)?.has('STOPPED') || store.databases.state(name) === 'lost';
  return isFree ? undefined : `${name} is in service. Enter /DBRECOVERY DATABASE ${name} first.`;
}

/**
 * Keeps programs away from `members` while `replace` gives them new files. The operator must have taken the `named`
 * ones offline. The others return to service by themselves, and work that called them meanwhile is resumed.
 */
export async function withOffline<T>(
  { system }: RecoveryEnvironment,
  named: readonly string[],
  members: readonly string[],
  replace: () => Promise<T>,
): Promise<T> {
  if (!system) return replace();
  const { resources, control } = system;
  const databases = members.flatMap((name) => resources.databases.get(name) ?? []);
  const taken = databases.find(({ isBeingReplaced }) => isBeingReplaced);
  if (taken) throw new UserError(`Another utility is at work on ${taken.name}.`);
  const refusal = named.map((name) => inService(system, name)).find(Boolean);
  if (refusal) throw new UserError(refusal);
  for (const database of databases) database.isBeingReplaced = true;
  try {
    return await replace();
  } finally {
    for (const database of databases) database.isBeingReplaced = false;
    if (control.isUp) await putBack(system, databases);
  }
}

async function putBack(system: OnlineSystem, databases: readonly Database[]): Promise<void> {
  for (const database of databases) {
    database.allocated = false;
    if (system.control.store.databases.state(database.name) === 'present') database.allocationFailure = undefined;
  }
  await system.databases.allocate(databases.map(({ name }) => name));
  // While one of them is stopped, the work would only be suspended again. Its /START resumes it.
  if (!databases.every(({ allocated }) => allocated)) return;
  for (const database of databases) system.databases.resumeUsersOf(database);
}
