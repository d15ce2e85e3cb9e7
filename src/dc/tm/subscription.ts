// How a client gets an LTERM, and its output.

import { NameRefusal, UserError } from '../../base/errors/index.ts';
import { MAX_LTERMS } from '../../base/limits/index.ts';
import { IMS_NAME, zeroPadded } from '../../base/text/index.ts';
import type { ControlRegion } from './control-region.ts';
import type { Message } from './message.ts';
import type { QueueManager } from './queue-manager.ts';
import type { Lterm, Subscriber } from './resource.ts';

const GENERATED_NAME = /^TCP(\d{5})$/;

/** Which LTERM a client wants. With neither, it is given one. */
export interface LtermRequest {
  readonly lterm?: string | undefined;
  /** The master terminal, which is open to local clients only. */
  readonly master?: boolean | undefined;
}

/**
 * A client's hold on an LTERM. Output that it receives stays in the system until it is acknowledged. If the
 * subscription or the system ends before that, the next subscriber receives the output again.
 */
export class Subscription {
  readonly #unacknowledged = new Set<Message>();

  constructor(
    readonly lterm: Lterm,
    private readonly subscriber: Subscriber,
    private readonly dequeue: (message: Message) => void,
    private readonly onClose: () => void,
  ) {
    lterm.subscriber = subscriber;
  }

  get isOpen(): boolean {
    return this.lterm.subscriber === this.subscriber;
  }

  /** The next output, if the LTERM may have any. One that is stopped, or waits for a reply, gets only the reply. */
  receive(): Message | undefined {
    const { lterm } = this;
    if (!this.isOpen) return undefined;
    const isHeld = lterm.awaited || lterm.has('STOPPED', 'PSTOPPED', 'LOCKED');
    const message = lterm.urgent.shift() ?? (isHeld ? undefined : lterm.queue.shift());
    if (message) this.#unacknowledged.add(message);
    return message;
  }

  /** Dequeues output that has reached the client's user. After `close` it does nothing. */
  acknowledge(message: Message): void {
    if (!this.#unacknowledged.delete(message)) return;
    this.lterm.dequeued++;
    this.dequeue(message);
  }

  close(): void {
    if (!this.isOpen) return;
    this.lterm.queue.putBack([...this.#unacknowledged]);
    this.#unacknowledged.clear();
    this.lterm.subscriber = undefined;
    this.onClose();
  }
}

/** Gives terminals their LTERMs, and takes back those that nothing needs any more. */
export class LtermNames {
  /** The numbers of generated names that have been given back, highest first. */
  readonly #freed: number[] = [];
  #highest = 0;

  constructor(
    private readonly control: ControlRegion,
    private readonly queues: QueueManager,
  ) {}

  /** The LTERM for a terminal that is connecting. Throws a `UserError` if it cannot have the one it asks for. */
  ltermFor(request: LtermRequest, isRemote: boolean): Lterm {
    const { resources } = this.control;
    const { master, lterms, transactions, nodes } = resources;
    const asked = request.master ? master.name : request.lterm?.toUpperCase();
    const name = asked ?? (isRemote ? this.#networkName() : this.#localName());
    const invalid = (why: string): NameRefusal => new NameRefusal('invalidName', `${name} ${why}.`);
    if (!IMS_NAME.test(name)) throw invalid('cannot name an LTERM: use up to 8 letters and digits');
    if (transactions.has(name)) throw invalid('is a transaction code, so it cannot name an LTERM');
    if (name === master.name && isRemote) throw invalid('is the master terminal, which is not open to the network');
    if (nodes.get(name)?.has('STOPPED')) throw new UserError(`The operator has stopped node ${name}.`);
    if (lterms.get(name)?.subscriber) throw new NameRefusal('inUse', `LTERM ${name} is in use.`);
    if (!lterms.has(name)) this.#makeRoom();
    return resources.ltermNamed(name);
  }

  /** Drops a network terminal's generated LTERM when its session ends, unless something still refers to it. */
  release(lterm: Lterm): void {
    const { resources, isUp } = this.control;
    const digits = GENERATED_NAME.exec(lterm.name)?.[1];
    if (!digits || this.#isNeeded(lterm)) return;
    if (isUp) this.queues.update({ ended: this.queues.conversations.at(lterm) });
    resources.lterms.delete(lterm.name);
    const number = Number(digits);
    const place = this.#freed.findLastIndex((freed) => freed >= number);
    if (number <= this.#highest && this.#freed[place] !== number) this.#freed.splice(place + 1, 0, number);
  }

  /** A local terminal takes up where the last of its name left off. */
  #localName(): string {
    for (let number = 1; ; number++) {
      const name = `TERM${number}`;
      if (this.#isUsable(name) && !this.control.resources.lterms.get(name)?.subscriber) return name;
    }
  }

  /** A network terminal may be anyone's, so it gets a name that nobody's output or conversation is waiting on. */
  #networkName(): string {
    this.#makeRoom();
    for (;;) {
      const name = `TCP${zeroPadded(this.#freed.pop() ?? ++this.#highest, 5)}`;
      if (this.#isUsable(name) && !this.control.resources.lterms.has(name)) return name;
    }
  }

  /** At the limit, the LTERMs that past terminals have left behind, and that no source defines, make way. */
  #makeRoom(): void {
    const { lterms, libraries, master } = this.control.resources;
    if (lterms.size < MAX_LTERMS) return;
    const defined = new Set([master, ...libraries.lterms].map(({ name }) => name));
    for (const lterm of lterms.values()) {
      if (lterm.subscriber || defined.has(lterm.name) || this.#isNeeded(lterm)) continue;
      if (GENERATED_NAME.test(lterm.name)) this.release(lterm);
      else if (this.queues.conversations.at(lterm).length === 0) lterms.delete(lterm.name);
    }
    if (lterms.size < MAX_LTERMS) return;
    throw new UserError(`All ${MAX_LTERMS} LTERMs are in use or hold output. The operator can /DEQUEUE that.`);
  }

  #isNeeded(lterm: Lterm): boolean {
    return lterm.statuses.size > 0 || this.queues.refersTo(lterm);
  }

  #isUsable(name: string): boolean {
    const { transactions, nodes } = this.control.resources;
    return !transactions.has(name) && !nodes.get(name)?.has('STOPPED');
  }
}
