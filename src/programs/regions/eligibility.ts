// Which region may take which transaction.
import type { TransactionDefinition } from '../../base/gen/index.ts';
import type { Resources, Transaction } from '../../dc/tm/index.ts';
import type { Region } from './region.ts';
import type { Scheduler } from './scheduler.ts';

/** What keeps a transaction's messages from any program until the operator acts, in words for its user. */
export function obstacleOf(resources: Resources, transaction: Transaction): string | undefined {
  const status = transaction.has('LOCKED', 'STOPPED', 'PSTOPPED', 'USTOPPED');
  if (status) return `it waits for ${verbFor(status)} TRAN ${transaction.name}`;
  const program = resources.programOf(transaction);
  if (!program) return `program ${transaction.definition.program} is not defined`;
  const programStatus = program.has('LOCKED', 'STOPPED');
  return programStatus ? `it waits for ${verbFor(programStatus)} PROGRAM ${program.name}` : program.defect;
}

const verbFor = (status: string): string => (status === 'LOCKED' ? '/UNLOCK' : '/START');

/** Whether a message region may take up the transaction now, beside those that have it already. */
export function wantsRegion(resources: Resources, transaction: Transaction): boolean {
  const { definition, regions, queue } = transaction;
  const program = resources.programOf(transaction);
  if (program?.definition.macro.type !== 'TP' || transaction.priority === 0 || queue.length === 0) return false;
  if (program.definition.macro.fastPath) return false;
  if (program.regions > 0 && !program.definition.macro.parallel) return false;
  if (resources.classes.get(String(definition.class))?.has('STOPPED')) return false;
  return (regions === 0 || deservesAnotherRegion(transaction)) && !obstacleOf(resources, transaction);
}

/** Negative if `a` has the older message. */
export const compareAge = (a: Transaction, b: Transaction): number =>
  (a.queue.first?.id ?? 0) - (b.queue.first?.id ?? 0);

/** PARLIM: another region starts when more messages wait than the limit for each region that is running. */
function deservesAnotherRegion({ definition, regions, queue }: Transaction): boolean {
  const { parallelLimit, maxRegions, serial } = definition;
  if (serial || parallelLimit === undefined || (maxRegions > 0 && regions >= maxRegions)) return false;
  return queue.length > parallelLimit * regions;
}

// Expedited messages. They wait on their transaction's queue like any other, but go first in, first out, to the IFP
// regions of one program, with no regard to class, priority or limits.

/** The IFP regions that are in service for a program. */
export function ifpRegionsOf({ regions }: Scheduler, program: string): Region[] {
  return [...regions.values()].filter((region) => region.program === program && !region.stopping);
}

/** Whether IFP regions take a transaction's messages now. While they do, message regions leave it alone. */
export function isExpedited(scheduler: Scheduler, { name, definition: { routedTo } }: Transaction): boolean {
  if (!routedTo || scheduler.resources.routingCodes.get(name)?.has('STOPPED')) return false;
  const program = scheduler.resources.programs.get(routedTo);
  if (!program || program.has('STOPPED', 'LOCKED') || program.defect !== undefined) return false;
  return ifpRegionsOf(scheduler, routedTo).length > 0;
}

/** A Fast Path exclusive transaction, which only an IFP region can process. */
export const isExclusive = ({ routedTo, program }: TransactionDefinition): boolean => routedTo === program;

/** The command that a Fast Path exclusive transaction needs before anything will process it, if it needs one. */
export function remedyForExclusive(scheduler: Scheduler, { name, definition }: Transaction): string | undefined {
  if (!isExclusive(definition)) return undefined;
  if (scheduler.resources.routingCodes.get(name)?.has('STOPPED')) return `/START RTCODE ${name}`;
  return ifpRegionsOf(scheduler, definition.program).length > 0 ? undefined : `/START REGION ${definition.program}`;
}

/** Of the transactions that an IFP region serves, the one with the oldest message. */
export function nextExpedited(scheduler: Scheduler, region: Region): Transaction | undefined {
  return [...scheduler.resources.routingCodes.keys()]
    .flatMap((name) => scheduler.resources.transactions.get(name) ?? [])
    .filter((transaction) => transaction.queue.length > 0 && serves(scheduler, region, transaction))
    .sort(compareAge)[0];
}

/** Whether the program in an IFP region is to stay with its transaction: to take its next message, or wait for one. */
export function staysWith(scheduler: Scheduler, region: Region, transaction: Transaction): boolean {
  const isCurrent = scheduler.resources.programs.get(region.program ?? '')?.definition === region.scheduling?.entry;
  if (!isCurrent || !serves(scheduler, region, transaction)) return false;
  return (nextExpedited(scheduler, region) ?? transaction) === transaction;
}

function serves(scheduler: Scheduler, region: Region, transaction: Transaction): boolean {
  if (transaction.definition.routedTo !== region.program) return false;
  return !transaction.has('LOCKED', 'STOPPED', 'PSTOPPED', 'USTOPPED') && isExpedited(scheduler, transaction);
}
