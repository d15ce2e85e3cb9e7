import { transcode, withLlzz, withoutLlzz } from '../../base/codec/index.ts';
import { type Message, spaFor, type Transaction } from '../../dc/tm/index.ts';
import { obstacleOf, staysWith } from './eligibility.ts';
import { isBatch } from './region.ts';
import type { Scheduling } from './scheduling.ts';

/** The input messages of one scheduling. */
export class ProgramInput {
  /** The message that the program is working on. */
  current: Message | undefined;
  /** The messages that the program has been given since the last sync point. */
  uncommitted: Message[] = [];
  /** How many messages it has been given in all. */
  count = 0;
  readonly #transaction: Transaction | undefined;
  /** Taken off the queue but not yet given to the program: the one it was scheduled for, or those of a ROLB. */
  readonly #reserved: Message[] = [];
  #unread: Buffer[] = [];
  #isDismissed = false;
  #wake: (() => void) | undefined;

  constructor(private readonly scheduling: Scheduling) {
    this.#transaction = scheduling.job.transaction;
    const first = !isBatch(scheduling.region) && this.#take();
    if (first) this.#reserved.push(first);
  }

  /** The message that an abend would be blamed on. */
  get inProcess(): Message | undefined {
    return this.current ?? this.#reserved[0];
  }

  /** The next message. Undefined means status QC. A wait-for-input program waits for one. */
  async next(): Promise<Message | undefined> {
    this.current = undefined;
    this.#unread = [];
    let message = this.#reserved.shift() ?? (this.#mayContinue() ? this.#take() : undefined);
    const waits = this.#transaction?.definition.waitForInput || this.scheduling.region.type === 'IFP';
    while (!message && waits && this.#mayContinue()) {
      await this.scheduling.waitFor({ for: 'input' }, new Promise<void>((resolve) => (this.#wake = resolve)));
      if (this.#mayContinue()) message = this.#take();
    }
    if (message) this.#open(message);
    return message;
  }

  /** The next segment of the current message, with its LLZZ. A conversation's first is the SPA. */
  nextSegment(): Buffer | undefined {
    return this.#unread.shift();
  }

  /** Ends a wait for input if there is now a message, or a reason to give up. */
  recheck(): void {
    if (!this.#wake || (this.#transaction?.queue.length === 0 && this.#mayContinue())) return;
    this.#wake();
    this.#wake = undefined;
  }

  /** The program gets no further message. */
  dismiss(): void {
    this.#isDismissed = true;
    this.recheck();
  }

  /** At a sync point: forgets the messages that are now done with. */
  settle(): void {
    this.current = undefined;
    this.#unread = [];
    this.uncommitted = [];
  }

  /** After a backout: the messages since the last sync point are to be given to the program again. */
  rewind(): void {
    this.#reserved.unshift(...this.uncommitted);
    this.settle();
  }

  /** Takes the current message out of those that a backout would bring back. */
  keepOnlyCurrent(): void {
    this.#reserved.unshift(...this.uncommitted.filter((message) => message !== this.current));
    this.uncommitted = this.current ? [this.current] : [];
  }

  /** Returns every message that it holds to the queue, all but `except`. */
  giveBack(except?: Message): void {
    this.rewind();
    const messages = this.#reserved.splice(0).filter((message) => message !== except);
    if (this.#transaction) this.scheduling.queues.putBack(this.#transaction, messages);
  }

  #take(): Message | undefined {
    return this.#transaction && this.scheduling.queues.takeInput(this.#transaction, this.scheduling.region.id);
  }

  #mayContinue(): boolean {
    const { scheduler, region, isAlone, entry } = this.scheduling;
    const transaction = this.#transaction;
    if (!transaction || this.#isDismissed || region.stopping || scheduler.isHalted) return false;
    // Nothing else runs, so it need not heed the statuses, and no message can come while it waits.
    if (isAlone) return transaction.queue.length > 0;
    if (region.type === 'IFP') return staysWith(scheduler, region, transaction);
    if (obstacleOf(scheduler.resources, transaction)) return false;
    if (scheduler.resources.programOf(transaction)?.definition !== entry) return false;
    return region.type === 'BMP' || this.#keepsRegion(transaction);
  }

  /** At PROCLIM the region is given up if other work wants it. Otherwise the count starts again: a quick reschedule. */
  #keepsRegion(transaction: Transaction): boolean {
    const { scheduler, region } = this.scheduling;
    const limit = transaction.definition.processingLimit.count;
    if (!region.classes.includes(transaction.definition.class)) return false;
    if (this.count === 0) return true;
    return limit > 1 && (this.count % limit !== 0 || !scheduler.isWantedElsewhere(region, transaction));
  }

  #open(message: Message): void {
    const { queues, entry } = this.scheduling;
    const conversation = queues.conversations.withId(message.conversation);
    const copy = (segment: Buffer): Buffer =>
      withLlzz(transcode(withoutLlzz(segment), message.codePage, entry.codePage), segment.readUInt16BE(2));
    this.count++;
    this.current = message;
    this.uncommitted.push(message);
    this.#unread = message.segments.map(copy);
    const spa = conversation && this.#transaction && spaFor(conversation, this.#transaction.definition, entry.codePage);
    if (spa) this.#unread.unshift(spa);
  }
}
