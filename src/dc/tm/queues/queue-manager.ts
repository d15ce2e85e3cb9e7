import { MAX_QUEUE_DEPTH, MAX_QUEUED_BYTES } from '../../../base/limits/limits.ts';
import type { LogRecord } from '../../../db/store/log/records.ts';
import type { UnitOfWork } from '../../../db/store/unit-of-work.ts';
import { dequeueRecord, messageRecord } from '../log-records.ts';
import type { Lterm } from '../resources/lterm.ts';
import type { Transaction } from '../resources/transaction.ts';
import type { TransactionManager } from '../transaction-manager.ts';
import { type Message, sizeOf } from './message.ts';

/** Changes to the queues that reach the log together, or not at all. */
export interface QueueUpdate {
  readonly added?: readonly Message[];
  /** Messages that have been taken off their queues, and are now done with. */
  readonly removed?: readonly Message[];
  readonly records?: readonly LogRecord[];
  /** At a sync point: the work that commits with them. */
  readonly unit?: UnitOfWork;
}

/** Owns every message from its arrival until it has been processed or shown. */
export class QueueManager {
  readonly #tm: TransactionManager;
  /** Queued, suspended or in process, oldest first. */
  readonly #live = new Map<number, Message>();
  /** How many of them come from or go to each name. */
  readonly #references = new Map<string, number>();
  #bytes = 0;
  #lastId = 0;

  constructor(tm: TransactionManager) {
    this.#tm = tm;
  }

  get messages(): Iterable<Message> {
    return this.#live.values();
  }

  /** Whether any message comes from this LTERM or goes to it. */
  refersTo({ name }: Lterm): boolean {
    return this.#references.has(name);
  }

  nextId(): number {
    return ++this.#lastId;
  }

  /** Whether a destination can take this much more. */
  hasRoom(destination: Transaction | Lterm, messages: number, bytes: number): boolean {
    const aside = 'suspended' in destination ? destination.suspended : destination.urgent;
    const depth = destination.queue.length + aside.length;
    return depth + messages <= MAX_QUEUE_DEPTH && this.#bytes + bytes <= MAX_QUEUED_BYTES;
  }

  /**
   * Logs an update and carries it out. Output for a terminal is held until the log is on disk. Input for a transaction
   * need not be: its own commit comes later in the same log.
   */
  apply({ added = [], removed = [], records = [], unit }: QueueUpdate): void {
    for (const message of added) if (message.role !== 'transaction') message.reader = this.#readerOf(message);
    const isLogged = ({ recoverable }: Message): boolean => recoverable;
    const all = [
      ...added.filter(isLogged).map(messageRecord),
      ...removed.filter(isLogged).map(dequeueRecord),
      ...records,
    ];
    const wrote = all.length > 0 || unit?.hasChanges;
    if (unit) unit.commit(all);
    else this.#tm.store.append(all);
    for (const message of removed) this.#forget(message);
    for (const message of added) this.#admit(message);

    const output = added.filter(({ role }) => role !== 'transaction');
    if (!wrote) this.#deliver(output);
    else if (output.length > 0) this.#tm.afterFlush(() => this.#deliver(output));
    else this.#tm.flushSoon();
  }

  /** Puts back what the log held. A message whose transaction is no longer defined is kept for the day it is. */
  restore(messages: readonly Message[]): void {
    for (const message of messages) {
      this.#lastId = Math.max(this.#lastId, message.id);
      this.#admit(message);
    }
    this.#deliver(messages.filter(({ role }) => role !== 'transaction'));
  }

  /** Takes a transaction's next message for processing. It stays live until a sync point removes it. */
  takeInput(transaction: Transaction): Message | undefined {
    const message = transaction.queue.shift();
    this.#tm.scheduler.queueChanged(transaction);
    return message;
  }

  /** Returns messages whose processing was backed out to the front of their queue. */
  putBack(transaction: Transaction, messages: readonly Message[]): void {
    transaction.queue.putBack(messages);
    this.#tm.scheduler.queueChanged(transaction);
  }

  /** Moves a transaction's suspended messages back to its queue, ahead of later ones. */
  resume(transaction: Transaction): void {
    this.putBack(transaction, transaction.suspended.extract());
  }

  /** Dequeues an LTERM's next output. A stopped or waiting terminal gets nothing but its reply. */
  takeOutput(lterm: Lterm): Message | undefined {
    const held = lterm.awaited || lterm.has('STOPPED', 'PSTOPPED', 'LOCKED');
    const message = lterm.urgent.shift() ?? (held ? undefined : lterm.queue.shift());
    if (!message) return undefined;
    lterm.dequeued++;
    this.apply({ removed: [message] });
    return message;
  }

  #admit(message: Message): void {
    const { resources, scheduler, trace } = this.#tm;
    const { destination, segments, codePage, origin } = message;
    if (!this.#live.has(message.id)) this.#countReferences(message, 1);
    this.#live.set(message.id, message);
    this.#bytes += sizeOf(message);
    if (trace.hasListeners) trace.emit({ kind: 'enqueue', destination, segments, codePage, cause: origin });

    const transaction = message.role === 'transaction' && resources.transactions.get(destination);
    if (!transaction) return;
    transaction.enqueued++;
    (message.suspendedFor ? transaction.suspended : transaction.queue).push(message);
    scheduler.queueChanged(transaction);
  }

  /** Output for the terminal that caused it belongs to the user who did, and any other to whoever is there now. */
  #readerOf({ destination, origin }: Message): string | undefined {
    if (origin.lterm === destination) return origin.isSignedOn ? origin.user : undefined;
    const { lterms, master } = this.#tm.resources;
    return destination === master.name ? undefined : lterms.get(destination)?.user;
  }

  #forget(message: Message): void {
    const live = this.#live.get(message.id);
    if (!live) return;
    this.#live.delete(message.id);
    this.#bytes -= sizeOf(message);
    this.#countReferences(live, -1);
  }

  #countReferences({ origin, destination }: Message, change: 1 | -1): void {
    for (const name of [origin.lterm, destination]) {
      if (!name) continue;
      const count = (this.#references.get(name) ?? 0) + change;
      if (count > 0) this.#references.set(name, count);
      else this.#references.delete(name);
    }
  }

  #deliver(messages: readonly Message[]): void {
    const lterms = new Set(messages.map((message) => this.#place(message)));
    for (const lterm of lterms) lterm.session?.outputReady();
  }

  #place(message: Message): Lterm {
    const lterm = this.#tm.resources.ltermNamed(message.destination);
    const endsWait = message.role === 'reply' && lterm.awaited?.inputId === message.origin.inputId;
    if (endsWait) lterm.awaited = undefined;
    if (message.reader && message.reader !== lterm.user) lterm.setAside.push(message);
    else (endsWait ? lterm.urgent : lterm.queue).push(message);
    lterm.enqueued++;
    return lterm;
  }
}
