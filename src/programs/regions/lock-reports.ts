import type { DeadlockLink, UnitSummary } from '../../db/store/locks/report.ts';
import type { LockName } from '../../db/store/table.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { Scheduling } from './scheduling.ts';

/** "record MATH of EDUDB". A key that is not text is given in hexadecimal. */
function describeLock({ resources }: TransactionManager, { database, key }: LockName): string {
  if (key.length === 0) return `database ${database}`;
  const text = resources.databases.get(database)?.definition.catalog.codePage.decode(key) ?? '';
  const shown = /^[ -~]+$/.test(text) ? text.trimEnd() : `X'${key.toString('hex').toUpperCase()}'`;
  return `record ${shown} of ${database}`;
}

function describeUnit({ transaction, program, region }: UnitSummary): string {
  return `${transaction ?? program} in region ${region}`;
}

/** Words to follow the waiter's name. Undefined if it waits for no lock. */
export function describeLockWait({ tm, unit }: Scheduling): string | undefined {
  const wait = unit.waitingFor();
  const [blocker] = wait?.blockers ?? [];
  return wait && `waits for ${describeLock(tm, wait.name)}${blocker ? `, held by ${describeUnit(blocker.unit)}` : ''}`;
}

/** Who waited for whom, starting with the victim. */
export function deadlockReport(tm: TransactionManager, cycle: readonly DeadlockLink[]): string[] {
  const waits = cycle.flatMap(({ unit, name, mode, blocker }) => [
    `  ${describeUnit(unit)} waits for ${describeLock(tm, name)} (${mode}),`,
    `    which ${describeUnit(blocker.unit)} ` +
      `${blocker.how === 'queued' ? 'asked for first' : 'holds'} (${blocker.mode}).`,
  ]);
  const victims = cycle.slice(0, 1).map(({ unit }) => `  The victim is ${describeUnit(unit)}: backed out, U0777.`);
  return ['DEADLOCK ANALYSIS REPORT', ...waits, ...victims];
}
