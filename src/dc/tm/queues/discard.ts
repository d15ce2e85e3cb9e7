import type { Lterm } from '../resources/lterm.ts';
import type { Transaction } from '../resources/transaction.ts';
import type { TransactionManager } from '../transaction-manager.ts';
import type { Message } from './message.ts';
import type { QueueUpdate } from './queue-manager.ts';
import { systemReplyTo } from './system-reply.ts';

/** The update that throws an unprocessed input away: its conversation ends, and its terminal is told why. */
export function abandonInput(tm: TransactionManager, input: Message, lines: readonly string[]): QueueUpdate {
  const conversation = tm.conversations.withId(input.conversation);
  return {
    removed: [input],
    added: systemReplyTo(tm, input, lines),
    records: conversation ? [tm.conversations.end(conversation)] : [],
  };
}

/** Discards a transaction's oldest `count` messages, as /DEQUEUE does. Returns how many there were. */
export function discardInput(tm: TransactionManager, transaction: Transaction, count = Infinity): number {
  tm.queues.resume(transaction);
  const messages = transaction.queue.extract((_, index) => index < count);
  tm.scheduler.queueChanged(transaction);
  for (const message of messages) {
    const awaited = tm.resources.lterms.get(message.origin.lterm)?.awaited?.carriers.has(message);
    const lines = [`The operator discarded your input for ${transaction.name}.`];
    tm.queues.apply(awaited ? abandonInput(tm, message, lines) : { removed: [message] });
  }
  return messages.length;
}

/** Discards an LTERM's oldest `count` messages. Returns how many there were. */
export function discardOutput(tm: TransactionManager, lterm: Lterm, count = Infinity): number {
  const urgent = lterm.urgent.extract((_, index) => index < count);
  const queued = [...urgent, ...lterm.queue.extract((_, index) => index < count - urgent.length)];
  const removed = [...queued, ...lterm.setAside.extract((_, index) => index < count - queued.length)];
  lterm.dequeued += removed.length;
  tm.queues.apply({ removed });
  return removed.length;
}
