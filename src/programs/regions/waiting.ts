// Why an input or a program waits, in words for the user and the operator.
import { hexLiteral } from '../../base/text/index.ts';

import type { DeadlockLink, LockName, UnitSummary } from '../../db/store/index.ts';
import { dfsMessage, type Message, type Resources, type Transaction } from '../../dc/tm/index.ts';
import { isExpedited, obstacleOf, remedyForExclusive } from './eligibility.ts';
import type { Scheduler } from './scheduler.ts';
import type { Scheduling } from './scheduling.ts';

/** What has become of an input whose terminal waits for the reply. */
export function explainWait(scheduler: Scheduler, input: Message): string {
  const { destination } = input;
  const scheduling = scheduler.schedulings.find((each) => each.input.inProcess === input);
  if (!scheduling) return delayOf(scheduler, input) ?? `${destination} is queued until a region is free`;
  if (scheduling.wait?.for === 'step') return `${destination} is paused in step mode`;
  return `${destination} ${describeLockWait(scheduling) ?? `is running in region ${scheduling.region.id}`}`;
}

/** Why an input will not be processed until the operator acts, if that is so. */
export function delayOf(scheduler: Scheduler, input: Message): string | undefined {
  if (scheduler.schedulings.some((each) => each.input.inProcess === input)) return undefined;
  const transaction = scheduler.resources.transactions.get(input.destination);
  if (!transaction) return `${input.destination} is no longer defined`;
  if (input.suspendedFor) return `${transaction.name} is suspended: ${input.suspendedFor}`;
  const reason = whyUnscheduled(scheduler, transaction);
  return reason && `${transaction.name} is queued: ${reason}`;
}

/** If a message that has just been queued cannot be scheduled, says so to its terminal and, once, to the master. */
export function reportDelay(scheduler: Scheduler, message: Message): void {
  const { control } = scheduler;
  const transaction = message.role === 'transaction' && control.resources.transactions.get(message.destination);
  if (!transaction || !whyUnscheduled(scheduler, transaction)) return;
  if (transaction.queue.length === 1) {
    control.console.post(dfsMessage(control.clock, 'DFS2170I', { transaction: transaction.name }));
  }
  tellTerminalOfDelay(scheduler, message);
}

/** Only the terminal that entered the message, or that awaits its reply, is told. */
export function tellTerminalOfDelay(scheduler: Scheduler, message: Message): void {
  const { id, origin } = message;
  const lterm = scheduler.resources.lterms.get(origin.lterm);
  const isConcerned = id === origin.inputId || lterm?.awaited?.carriers.has(message);
  const reason = isConcerned && origin.user === (lterm?.user ?? lterm?.name) && delayOf(scheduler, message);
  if (reason) lterm?.subscriber?.inputDelayed(reason);
}

/** Why a transaction takes no input, where that lies with the regions. */
export function inputRefusalOf(scheduler: Scheduler, transaction: Transaction): string | undefined {
  const remedy = remedyForExclusive(scheduler, transaction);
  return remedy && `${transaction.name} is a Fast Path transaction, and takes no input until ${remedy}.`;
}

/** Why no region will take the transaction until the operator acts. */
function whyUnscheduled(scheduler: Scheduler, transaction: Transaction): string | undefined {
  const { resources } = scheduler;
  const obstacle = obstacleOf(resources, transaction);
  if (obstacle) return obstacle;
  if (transaction.regions > 0 || isExpedited(scheduler, transaction)) return undefined;
  const remedy = remedyForExclusive(scheduler, transaction);
  if (remedy) return `it waits for ${remedy}`;
  const { program, class: messageClass } = transaction.definition;
  const isForBmp = resources.programOf(transaction)?.definition.macro.type === 'BATCH';
  if (isForBmp) return `it waits for /START REGION ${program}`;
  if (resources.classes.get(String(messageClass))?.has('STOPPED')) return `it waits for /START CLASS ${messageClass}`;
  if (transaction.priority === 0) return 'its priority is 0';
  const isServed = [...scheduler.regions.values()].some(({ classes }) => classes.includes(messageClass));
  return isServed ? undefined : `no region serves class ${messageClass}`;
}

/** "record MATH of EDUDB". A key that is not text is given in hexadecimal. */
function describeLock(resources: Resources, { database, key }: LockName): string {
  if (key.length === 0) return `database ${database}`;
  const text = resources.databases.get(database)?.definition.catalog.codePage.decode(key) ?? '';
  const shown = /^[ -~]+$/.test(text) ? text.trimEnd() : hexLiteral(key);
  return `record ${shown} of ${database}`;
}

function describeUnit({ transaction, program, region }: UnitSummary): string {
  return `${transaction ?? program} in region ${region}`;
}

/** Words to follow the waiter's name. Undefined if it waits for no lock. */
export function describeLockWait({ control, unit }: Scheduling): string | undefined {
  const wait = unit.waitingFor();
  const [blocker] = wait?.blockers ?? [];
  const holder = blocker ? `, held by ${describeUnit(blocker.unit)}` : '';
  return wait && `waits for ${describeLock(control.resources, wait.name)}${holder}`;
}

/** Who waited for whom, starting with the victim. */
export function deadlockReport(resources: Resources, cycle: readonly DeadlockLink[]): string[] {
  const waits = cycle.flatMap(({ unit, name, mode, blocker }) => [
    `  ${describeUnit(unit)} waits for ${describeLock(resources, name)} (${mode}),`,
    `    which ${describeUnit(blocker.unit)} ` +
      `${blocker.how === 'queued' ? 'asked for first' : 'holds'} (${blocker.mode}).`,
  ]);
  const victims = cycle.slice(0, 1).map(({ unit }) => `  The victim is ${describeUnit(unit)}: backed out, U0777.`);
  return ['DEADLOCK ANALYSIS REPORT', ...waits, ...victims];
}
