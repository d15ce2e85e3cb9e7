import type { Input } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { EventStream } from '../events/index.ts';
import type { ControlRegion } from './control-region.ts';
import type { Conversation } from './conversations.ts';
import { type InputRefusal, InputRouter } from './input.ts';
import { type Message, originWithoutTerminal, sizeOf, systemMessage } from './message.ts';
import type { QueueManager } from './queue-manager.ts';
import { awaiting, Lterm, type Subscriber, type Transaction } from './resource.ts';
import type { Resources } from './resources.ts';
import { LtermNames, type LtermRequest, Subscription } from './subscription.ts';

/** What the transaction manager asks of the regions and of security, which lie above it. */
export interface TransactionServices {
  /** Where nobody is signed on, the user is the LTERM's name. */
  mayEnter(user: string, transaction: string): boolean;
  /** Why no region could ever process the transaction's input as things stand, if that is so. */
  refusalOf(transaction: Transaction): string | undefined;
  /** Why a queued input will not be processed until the operator acts, if that is so. */
  delayOf(input: Message): string | undefined;
  /** If an input that has just been queued is delayed, says so to its terminal and the master. */
  reportDelay(input: Message): void;
}

/**
 * All that a client has of IMS's message queues: it submits input, subscribes to output, observes events and controls
 * resources. It deals in messages and LTERMs, and knows no screen or protocol.
 */
export class TransactionManager {
  readonly events: EventStream;
  readonly resources: Resources;
  readonly #input: InputRouter;
  readonly #names: LtermNames;

  constructor(
    private readonly control: ControlRegion,
    private readonly queues: QueueManager,
    services: TransactionServices,
  ) {
    this.events = control.events;
    this.resources = control.resources;
    this.#input = new InputRouter(control, queues, services);
    this.#names = new LtermNames(control, queues);
  }

  /** Every message that is queued, suspended, in process or awaiting an acknowledgement. */
  get messages(): readonly Message[] {
    return this.queues.messages;
  }

  get conversations(): readonly Conversation[] {
    return this.queues.conversations.all;
  }

  /**
   * Queues an input from `origin`, or returns why not. `onAccepted` runs when the client may say so to its user: once
   * the input is on disk, or at once if the client is to wait for a reply anyway.
   */
  submit(input: Input, origin: Lterm, onAccepted: () => void): InputRefusal | undefined {
    return this.#input.submit(input, origin, onAccepted);
  }

  /** Gives a client an LTERM and its output. Throws a `UserError` if it cannot have the one that it asks for. */
  subscribe(request: LtermRequest, subscriber: Subscriber): Subscription {
    const { state } = this.control;
    if (state === 'shutting down' || state === 'down') throw new UserError('IMS is shutting down.');
    const lterm = this.#names.ltermFor(request, subscriber.remoteAddress !== undefined);
    const dequeue = (message: Message): unknown => this.control.isUp && this.queues.update({ removed: [message] });
    return new Subscription(lterm, subscriber, dequeue, () => {
      this.setUser(lterm, undefined);
      this.#names.release(lterm);
    });
  }

  /**
   * Hands an LTERM to a user, or to nobody. The output and the conversation of the last user are set aside until they
   * come back, and those that the new user left here return.
   */
  setUser(lterm: Lterm, user: string | undefined): void {
    const isForOthers = ({ reader }: Message): boolean => reader !== undefined && reader !== user;
    const left = [...lterm.urgent.extract(isForOthers), ...lterm.queue.extract(isForOthers)];
    for (const message of left) lterm.setAside.push(message);
    lterm.queue.putBack(lterm.setAside.extract((message) => !isForOthers(message)));
    const conversation = this.queues.conversations.at(lterm).find((each) => each.user === user && !each.held);
    const step = conversation && this.messages.find((message) => message.conversation === conversation.id);
    lterm.user = user;
    lterm.preset = undefined;
    lterm.conversation = conversation;
    lterm.awaited = step && awaiting(step);
  }

  /** Queues lines of text from `user` for a terminal. Returns false if its queue is full. */
  sendText(lterm: Lterm, lines: readonly string[], user: string): boolean {
    const text = systemMessage(lines);
    if (!this.queues.hasRoom(lterm, 1, sizeOf(text))) return false;
    this.queues.send(text, lterm, originWithoutTerminal(user, this.control.clock.now()));
    return true;
  }

  /** Gives a transaction another try: it is no longer USTOPPED, and its suspended messages are queued again. */
  resume(transaction: Transaction): void {
    this.queues.resume(transaction);
  }

  /** Discards the oldest `count` messages of a destination, as /DEQUEUE does. Returns how many there were. */
  discard(destination: Transaction | Lterm, count = Infinity): number {
    if (destination instanceof Lterm) return this.#discardOutput(destination, count);
    this.queues.unsuspend(destination);
    const messages = this.queues.extract(destination, (_, index) => index < count);
    for (const message of messages) {
      const isAwaited = this.resources.lterms.get(message.origin.lterm)?.awaited?.carriers.has(message);
      if (isAwaited) this.queues.abandon(message, [`The operator discarded your input for ${destination.name}.`]);
      else this.queues.update({ removed: [message] });
    }
    return messages.length;
  }

  /** Sets a conversation aside, or makes it its terminal's active one again. */
  holdConversation(conversation: Conversation, held: boolean): void {
    this.queues.update({ saved: [{ ...conversation, held }] });
  }

  /**
   * Ends a conversation that no region is working on, and discards its queued input. With `notice`, that input's
   * terminal gets those lines as the reply. Returns whether it does.
   */
  endConversation(conversation: Conversation, notice?: readonly string[]): boolean {
    const belongs = (message: Message): boolean => message.conversation === conversation.id;
    const removed = [...this.resources.transactions.values()].flatMap((transaction) => [
      ...this.queues.extract(transaction, belongs),
      ...transaction.suspended.extract(belongs),
    ]);
    const added = notice ? removed.flatMap((input) => this.queues.replyTo(input, notice)) : [];
    const lterm = this.resources.lterms.get(conversation.lterm);
    if (!notice && lterm?.conversation?.id === conversation.id) lterm.awaited = undefined;
    this.queues.update({ removed, added, ended: [conversation] });
    return added.length > 0;
  }

  #discardOutput(lterm: Lterm, count: number): number {
    let removed: Message[] = [];
    for (const queue of [lterm.urgent, lterm.queue, lterm.setAside]) {
      removed = removed.concat(queue.extract((_, index) => index < count - removed.length));
    }
    lterm.dequeued += removed.length;
    this.queues.update({ removed });
    return removed.length;
  }
}
