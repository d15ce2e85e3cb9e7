// Expedited messages. They wait on their transaction's queue like any other, but go first in, first out, to the IFP
// regions of one program, with no regard to class, priority or limits.
import type { Program } from '../../../dc/tm/resources/program.ts';
import type { Transaction } from '../../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import type { Region } from '../region.ts';

/** The IFP regions that are in service for a program. */
export function ifpRegionsOf({ scheduler }: TransactionManager, program: string): Region[] {
  return [...scheduler.regions.values()].filter((region) => region.program === program && !region.stopping);
}

/** Whether IFP regions take a transaction's messages now. While they do, message regions leave it alone. */
export function isExpedited(tm: TransactionManager, { name, definition: { routedTo } }: Transaction): boolean {
  if (!routedTo || tm.resources.routingCodes.get(name)?.has('STOPPED')) return false;
  const program = tm.resources.programs.get(routedTo);
  return program !== undefined && isRunnable(program) && ifpRegionsOf(tm, routedTo).length > 0;
}

const isRunnable = (program: Program): boolean => !program.has('STOPPED', 'LOCKED') && program.defect === undefined;

/** The command that a Fast Path exclusive transaction needs before anything will process it, if it needs one. */
export function cureForExclusive(tm: TransactionManager, { name, definition }: Transaction): string | undefined {
  if (definition.routedTo !== definition.program) return undefined;
  if (tm.resources.routingCodes.get(name)?.has('STOPPED')) return `/START RTCODE ${name}`;
  return ifpRegionsOf(tm, definition.program).length > 0 ? undefined : `/START REGION ${definition.program}`;
}

/** Of the transactions that an IFP region serves, the one with the oldest message. */
export function nextFor(tm: TransactionManager, region: Region): Transaction | undefined {
  const age = ({ queue }: Transaction): number => queue.first?.id ?? 0;
  return [...tm.resources.routingCodes.keys()]
    .flatMap((name) => tm.resources.transactions.get(name) ?? [])
    .filter((transaction) => transaction.queue.length > 0 && serves(tm, region, transaction))
    .sort((one, other) => age(one) - age(other))[0];
}

/** Whether the program in an IFP region is to stay with its transaction: to take its next message, or wait for one. */
export function staysWith(tm: TransactionManager, region: Region, transaction: Transaction): boolean {
  const isCurrent = tm.resources.programs.get(region.program ?? '')?.definition === region.scheduling?.entry;
  return isCurrent && serves(tm, region, transaction) && (nextFor(tm, region) ?? transaction) === transaction;
}

function serves(tm: TransactionManager, region: Region, transaction: Transaction): boolean {
  if (transaction.definition.routedTo !== region.program) return false;
  return !transaction.has('LOCKED', 'STOPPED', 'PSTOPPED', 'USTOPPED') && isExpedited(tm, transaction);
}
