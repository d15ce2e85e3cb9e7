import type { OnlineSystem } from '../../programs/regions/region.ts';
import { onlineEnvironment, type RecoveryEnvironment } from './environment.ts';

/**
 * Runs a utility in a running system, which is not quiet until it has ended. `signal` aborts when the system begins to
 * shut down.
 */
export function runOnline<T>(
  system: OnlineSystem,
  utility: (env: RecoveryEnvironment, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return system.control.track(
    utility(onlineEnvironment(system), system.scheduler.halted).finally(() => closeOffline(system)),
  );
}

/** A utility may have read a database that is offline, whose file must stay closed. */
function closeOffline({ resources, control }: OnlineSystem): void {
  const { databases } = control.store;
  for (const database of resources.databases.values()) {
    const isOffline = database.has('STOPPED') && !database.allocated;
    if (isOffline && databases.users(database.name).length === 0) databases.close(database.name);
  }
}
