import { UserError } from '../../base/errors/user-error.ts';
import type { Database } from '../../dc/tm/resources/database.ts';
import type { OnlineSystem } from '../../programs/regions/region.ts';
import { withLocked } from '../databases/stored-database.ts';
import type { RecoveryEnvironment } from './environment.ts';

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
  const refusal = [...databases.map(isTaken), ...named.map((name) => inService(system, name))].find(Boolean);
  if (refusal) throw new UserError(refusal);
  for (const database of databases) database.isBeingReplaced = true;
  try {
    return await replace();
  } finally {
    for (const database of databases) database.isBeingReplaced = false;
    if (control.isUp) await putBack(system, databases);
  }
}

/** Waits for the work in flight on databases that are offline, and closes their files for `replace`. */
export function withFilesClosed(
  env: RecoveryEnvironment,
  members: readonly string[],
  replace: () => Promise<void>,
): Promise<void> {
  return withLocked(env.store, { exclusive: members }, () => {
    for (const name of members) env.store.databases.close(name);
    return replace();
  });
}

function isTaken({ name, isBeingReplaced }: Database): string | undefined {
  return isBeingReplaced ? `Another utility is at work on ${name}.` : undefined;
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
