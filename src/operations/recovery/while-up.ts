import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { onlineEnvironment, type RecoveryEnvironment } from './environment.ts';

/**
 * Runs a utility in a running system, which is not quiet until it has ended. `signal` aborts when the system begins to
 * shut down.
 */
export function runOnline<T>(
  tm: TransactionManager,
  utility: (env: RecoveryEnvironment, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return tm.activity.track(utility(onlineEnvironment(tm), tm.scheduler.halted).finally(() => closeOffline(tm)));
}

/** A utility may have read a database that is offline, whose file must stay closed. */
function closeOffline({ resources, store: { databases } }: TransactionManager): void {
  for (const database of resources.databases.values()) {
    const isOffline = database.has('STOPPED') && !database.allocated;
    if (isOffline && databases.users(database.name).length === 0) databases.close(database.name);
  }
}
