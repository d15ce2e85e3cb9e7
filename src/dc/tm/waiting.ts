// Why an input has not been processed yet, in words for the user who is waiting for it.

import { hindranceOf } from '../../programs/regions/eligibility.ts';
import { cureForExclusive, isExpedited } from '../../programs/regions/fast-path/expedited.ts';
import { describeLockWait } from '../../programs/regions/lock-reports.ts';
import { dfsMessage } from './dfs-messages.ts';
import type { Message } from './queues/message.ts';
import type { Lterm } from './resources/lterm.ts';
import type { Transaction } from './resources/transaction.ts';
import type { TransactionManager } from './transaction-manager.ts';

const isTold = (lterm: Lterm | undefined): boolean => !lterm?.session?.hidesCauses();

/** What a terminal in response mode is waiting for. */
export function explainWait(tm: TransactionManager, lterm: Lterm): string | undefined {
  const [message] = lterm.awaited?.carriers ?? [];
  if (!message || !isTold(lterm)) return undefined;
  const { destination } = message;
  const scheduling = tm.scheduler.schedulings.find(({ input }) => input.inProcess === message);
  if (!scheduling) return delayOf(tm, message) ?? `${destination} is queued until a region is free`;
  if (scheduling.wait?.for === 'step') return `${destination} is paused in step mode`;
  const lockWait = describeLockWait(scheduling);
  return lockWait ? `${destination} ${lockWait}` : `${destination} is running in region ${scheduling.region.id}`;
}

/** A line that says what the operator must do before the terminal gets its reply. None if it will come by itself. */
export function explainHoldUp(tm: TransactionManager, lterm: Lterm): string[] {
  const [message] = lterm.awaited?.carriers ?? [];
  const isRunning = tm.scheduler.schedulings.some(({ input }) => input.inProcess === message);
  const reason = message && !isRunning && isTold(lterm) && delayOf(tm, message);
  return reason ? [`${reason}.`] : [];
}

/** If a message that has just been queued cannot be scheduled, says so to its terminal and, once, to the master. */
export function reportDelay(tm: TransactionManager, message: Message): void {
  const transaction = message.role === 'transaction' && tm.resources.transactions.get(message.destination);
  if (!transaction || !obstacleTo(tm, transaction)) return;
  if (transaction.queue.length === 1)
    tm.console.post(dfsMessage(tm.clock, 'DFS2170I', { transaction: transaction.name }));
  tellOfDelay(tm, message);
}

/** Only the terminal that entered the message, or that awaits its reply, is told. */
export function tellOfDelay(tm: TransactionManager, message: Message): void {
  const lterm = tm.resources.lterms.get(message.origin.lterm);
  const isConcerned = message.id === message.origin.inputId || lterm?.awaited?.carriers.has(message);
  const reason = isConcerned && isTold(lterm) && delayOf(tm, message);
  if (reason && message.origin.user === (lterm?.user ?? lterm?.name)) lterm?.session?.explainDelay(reason);
}

function delayOf(tm: TransactionManager, message: Message): string | undefined {
  const transaction = tm.resources.transactions.get(message.destination);
  if (!transaction) return `${message.destination} is no longer defined`;
  if (message.suspendedFor && transaction.suspended.length > 0) {
    return `${transaction.name} is suspended: ${message.suspendedFor}`;
  }
  const obstacle = obstacleTo(tm, transaction);
  return obstacle && `${transaction.name} is queued: ${obstacle}`;
}

/** Why no region will take the transaction until the operator acts. */
function obstacleTo(tm: TransactionManager, transaction: Transaction): string | undefined {
  const { resources, scheduler } = tm;
  const hindrance = hindranceOf(resources, transaction);
  if (hindrance) return hindrance.cure ? `it waits for ${hindrance.cure}` : hindrance.reason;
  if (transaction.regions > 0 || isExpedited(tm, transaction)) return undefined;
  const cure = cureForExclusive(tm, transaction);
  if (cure) return `it waits for ${cure}`;

  const { program, class: messageClass } = transaction.definition;
  if (resources.programOf(transaction)?.definition.macro.type === 'BATCH') {
    return `it waits for /START REGION ${program}`;
  }
  if (resources.classes.get(String(messageClass))?.has('STOPPED')) return `it waits for /START CLASS ${messageClass}`;
  if (transaction.priority === 0) return 'its priority is 0';
  const isServed = [...scheduler.regions.values()].some(({ classes }) => classes.includes(messageClass));
  return isServed ? undefined : `no region serves class ${messageClass}`;
}
