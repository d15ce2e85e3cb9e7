import type { MessageContent } from '../../base/codec/index.ts';
import { Channel } from '../../base/events/index.ts';
import { MAX_QUEUE_DEPTH, MAX_QUEUED_BYTES } from '../../base/limits/index.ts';
import type { LogRecord } from '../../db/store/index.ts';
import type { ControlRegion } from './control-region.ts';
import { type Conversation, Conversations } from './conversations.ts';
import {
  conversationEndRecord,
  conversationRecord,
  dequeueRecord,
  messageReadRecord,
  messageRecord,
  putBackRecord,
} from './log-records.ts';
import { type Message, type Origin, sizeOf, systemMessage } from './message.ts';
import type { Lterm, Transaction } from './resource.ts';

/** Changes to the queues and conversations that reach the log together, or not at all. */
export interface QueueUpdate {
  readonly added?: readonly Message[];
  /** Messages that have been taken off their queues, and are now done with. */
  readonly removed?: readonly Message[];
  /** Conversations that begin or change. */
  readonly saved?: readonly Conversation[];
  readonly ended?: readonly Conversation[];
}

/**
 * Owns every message from its arrival until it has been processed or acknowledged, and the conversations. Regions use
 * it directly. Everything else goes through the `TransactionManager`.
 */
export class QueueManager {
  readonly conversations: Conversations;
  /** Tells of each transaction whose queue has grown or shrunk. */
  readonly changes = new Channel<Transaction>();
  /** The messages that have been suspended before. */
  readonly resumed = new WeakSet<Message>();
  /** Queued, suspended, in process or awaiting an acknowledgement. Oldest first. Each is logged before `loggedBy`. */
  readonly #live = new Map<number, { readonly message: Message; readonly loggedBy: number }>();
  /** How many of them come from or go to each name. */
  readonly #references = new Map<string, number>();
  /** For each message that is logged as being in process: the region that has it. */
  readonly #inProcess = new Map<Message, number>();
  #bytes = 0;
  #lastId = 0;

  constructor(private readonly control: ControlRegion) {
    this.conversations = new Conversations(control.resources);
  }

  get messages(): Message[] {
    return Array.from(this.#live.values(), ({ message }) => message);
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
    return destination.depth + messages <= MAX_QUEUE_DEPTH && this.#bytes + bytes <= MAX_QUEUED_BYTES;
  }

  /** Logs an update that is no part of a sync point, and carries it out. */
  update(update: QueueUpdate): void {
    const records = this.prepare(update);
    this.control.store.append(records);
    this.commit(update, records.length > 0);
  }

  /** Queues output that is no part of a sync point, such as a message from one terminal to another. */
  send(content: MessageContent, { name: destination }: Lterm, origin: Origin, id = this.nextId()): Message {
    const message: Message = { ...content, id, destination, role: 'output', origin, recoverable: true };
    this.update({ added: [message] });
    return message;
  }

  /** The log records of an update. No queue changes yet. */
  prepare({ added = [], removed = [], saved = [], ended = [] }: QueueUpdate): LogRecord[] {
    for (const message of added) if (isOutput(message)) message.reader = this.#readerOf(message);
    return [
      ...added.filter(isRecoverable).map(messageRecord),
      ...removed.filter(isRecoverable).map(dequeueRecord),
      ...saved.map(conversationRecord),
      ...ended.map(conversationEndRecord),
    ];
  }

  /**
   * Carries out a prepared update. If anything was logged with it, output for a terminal is held until the log is on
   * disk. Input for a transaction need not be, as its own commit comes later in the same log.
   */
  commit({ added = [], removed = [], saved = [], ended = [] }: QueueUpdate, wasLogged: boolean): void {
    for (const conversation of saved) this.conversations.save(conversation);
    for (const conversation of ended) this.conversations.end(conversation);
    for (const message of removed) {
      this.#inProcess.delete(message);
      if (this.#live.delete(message.id)) this.#count(message, -1);
    }
    for (const message of added) this.#admit(message);
    const output = added.filter(isOutput);
    if (!wasLogged) this.#deliver(output);
    else if (output.length > 0) this.control.afterFlush(() => this.#deliver(output));
    else this.control.flushSoon();
  }

  /** Puts back what the log held. A message whose transaction is no longer defined is kept, in case it is again. */
  restore(messages: readonly Message[]): void {
    for (const message of messages) {
      this.#lastId = Math.max(this.#lastId, message.id);
      this.#admit(message, 0);
    }
    this.#deliver(messages.filter(isOutput));
  }

  /** The records from which restart would rebuild the queues and conversations as they are now. */
  snapshot(): LogRecord[] {
    return [
      ...this.conversations.all.map(conversationRecord),
      ...this.messages.filter(isRecoverable).map(messageRecord),
      ...Array.from(this.#inProcess, ([message, region]) => messageReadRecord(message, region)),
    ];
  }

  /** Takes a transaction's next message for a region. It stays live until a sync point removes it. */
  takeInput(transaction: Transaction, region: number): Message | undefined {
    const message = transaction.queue.shift();
    this.#queueChanged(transaction);
    if (!message?.recoverable) return message;
    // Restart must know which messages were in process, or one that crashes the system would do so for ever. So if the
    // message itself is in the log's file, this record is too, before the program gets it.
    this.#inProcess.set(message, region);
    this.control.log(messageReadRecord(message, region));
    this.control.store.log.writeOutIfPast(this.#live.get(message.id)?.loggedBy ?? 0);
    return message;
  }

  /** Returns messages whose processing was backed out to the front of their queue. */
  putBack(transaction: Transaction, messages: readonly Message[]): void {
    for (const message of messages) if (this.#inProcess.delete(message)) this.control.log(putBackRecord(message));
    transaction.queue.putBack(messages);
    this.#queueChanged(transaction);
  }

  /**
   * Sets a message that is off its queue aside, until `resume`. A serial transaction must keep its order, so its
   * message goes back to the front and the transaction stops.
   */
  suspend(transaction: Transaction, message: Message, reason: string): void {
    if (transaction.definition.serial) {
      this.control.resources.change(transaction, { set: ['USTOPPED'] });
      this.putBack(transaction, [message]);
      return;
    }
    message.suspendedFor = reason;
    transaction.suspended.push(message);
    this.#inProcess.delete(message);
    if (message.recoverable) this.control.log(messageRecord(message));
  }

  /** Gives a transaction another try: it is no longer USTOPPED, and its suspended messages go ahead of later ones. */
  resume(transaction: Transaction): void {
    transaction.unavailableCount = 0;
    if (transaction.has('USTOPPED')) this.control.resources.change(transaction, { clear: ['USTOPPED'] });
    this.unsuspend(transaction);
  }

  /** Returns the suspended messages to their queue. Each is logged again, or a restart would find it suspended. */
  unsuspend(transaction: Transaction): void {
    const messages = transaction.suspended.extract();
    for (const message of messages) {
      message.suspendedFor = undefined;
      this.resumed.add(message);
      if (message.recoverable) this.control.log(messageRecord(message));
    }
    this.putBack(transaction, messages);
  }

  /** Takes the chosen messages off a transaction's queue. They stay live until an update removes them. */
  extract(transaction: Transaction, isChosen: (message: Message, index: number) => boolean): Message[] {
    const messages = transaction.queue.extract(isChosen);
    this.#queueChanged(transaction);
    return messages;
  }

  /** Throws away an input that is off its queue. Its conversation ends, and its terminal gets `lines` as the reply. */
  abandon(input: Message, lines: readonly string[]): void {
    const conversation = this.conversations.withId(input.conversation);
    this.update({ removed: [input], added: this.replyTo(input, lines), ended: conversation ? [conversation] : [] });
  }

  /** IMS's own reply to an input that its program did not answer. There is none if no terminal entered it. */
  replyTo({ origin, recoverable }: Message, lines: readonly string[]): Message[] {
    if (!origin.lterm) return [];
    const id = this.nextId();
    return [{ ...systemMessage(lines), id, destination: origin.lterm, role: 'reply', origin, recoverable }];
  }

  #queueChanged(transaction: Transaction): void {
    transaction.queueChanged();
    this.changes.emit(transaction);
  }

  #admit(message: Message, loggedBy = this.control.store.log.end): void {
    const { resources, events } = this.control;
    const { destination, segments, codePage, origin } = message;
    this.#live.set(message.id, { message, loggedBy });
    this.#count(message, 1);
    if (events.isWanted('enqueue')) {
      events.emit({ kind: 'enqueue', destination, segments, codePage: codePage.name, cause: origin });
    }
    const transaction = !isOutput(message) && resources.transactions.get(destination);
    if (!transaction) return;
    transaction.enqueued++;
    (message.suspendedFor ? transaction.suspended : transaction.queue).push(message);
    this.#queueChanged(transaction);
  }

  #count(message: Message, change: 1 | -1): void {
    this.#bytes += change * sizeOf(message);
    for (const name of [message.origin.lterm, message.destination]) {
      if (!name) continue;
      const count = (this.#references.get(name) ?? 0) + change;
      if (count > 0) this.#references.set(name, count);
      else this.#references.delete(name);
    }
  }

  /** Output for the terminal that caused it belongs to the user who did, and any other to whoever is there now. */
  #readerOf({ destination, origin }: Message): string | undefined {
    if (origin.lterm === destination) return origin.isSignedOn ? origin.user : undefined;
    const { lterms, master } = this.control.resources;
    return destination === master.name ? undefined : lterms.get(destination)?.user;
  }

  #deliver(messages: readonly Message[]): void {
    const lterms = new Set(messages.map((message) => this.#place(message)));
    for (const lterm of lterms) lterm.subscriber?.outputReady();
  }

  #place(message: Message): Lterm {
    const lterm = this.control.resources.ltermNamed(message.destination);
    const endsWait = message.role === 'reply' && lterm.awaited?.inputId === message.origin.inputId;
    if (endsWait) lterm.awaited = undefined;
    if (message.reader && message.reader !== lterm.user) lterm.setAside.push(message);
    else (endsWait ? lterm.urgent : lterm.queue).push(message);
    lterm.enqueued++;
    return lterm;
  }
}

const isOutput = ({ role }: Message): boolean => role !== 'transaction';
const isRecoverable = ({ recoverable }: Message): boolean => recoverable;
