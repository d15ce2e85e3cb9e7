// The things that an operator can stop, start or change: transactions, programs, databases, areas and LTERMs.
import type { TransactionDefinition } from '../../base/gen/index.ts';
import type { DatabaseEntry, ProgramEntry } from '../libraries/index.ts';
import type { Conversation } from './conversations.ts';
import { type Message, MessageQueue } from './message.ts';

export type ResourceKind = 'TRAN' | 'PROGRAM' | 'DATABASE' | 'AREA' | 'RTCODE' | 'LTERM' | 'CLASS' | 'NODE' | 'USER';

/**
 * The words of /DISPLAY. For a transaction or an LTERM, STOPPED bars input and output, PSTOPPED only scheduling or
 * output, and PURGING only input. INQONLY is a database after /DBDUMP.
 */
export type ResourceStatus = 'STOPPED' | 'PSTOPPED' | 'PURGING' | 'USTOPPED' | 'LOCKED' | 'INQONLY' | 'TRACED';

/** Something that the operator can stop, start or change. Change it through `Resources`, which logs the change. */
export class Resource<Definition extends object = object> {
  readonly statuses = new Set<ResourceStatus>();
  /** What /ASSIGN, /CHANGE and the like have changed. */
  changes: Partial<Definition> = {};
  #generated: ReadonlyMap<string, Definition> | undefined;
  #definition: Definition | undefined;

  constructor(
    readonly kind: ResourceKind,
    readonly name: string,
  ) {}

  /** What the source says, with the operator's changes on top. It is looked up on first use. */
  get definition(): Definition {
    if (this.#definition) return this.#definition;
    const generated = (this.#generated?.get(this.name) ?? {}) as Definition;
    // Without changes there is no copy, which would unpack the DBD or the PSB.
    this.#definition = Object.keys(this.changes).length > 0 ? { ...generated, ...this.changes } : generated;
    return this.#definition;
  }

  /** The first of `statuses` that it has. */
  has(...statuses: readonly ResourceStatus[]): ResourceStatus | undefined {
    return this.statuses.size === 0 ? undefined : statuses.find((status) => this.statuses.has(status));
  }

  regenerate(generated: ReadonlyMap<string, Definition>): void {
    this.#generated = generated;
    this.#definition = undefined;
  }

  alter(changes: Partial<Definition>): void {
    this.changes = { ...this.changes, ...changes };
    this.#definition = undefined;
  }
}

export class Transaction extends Resource<TransactionDefinition> {
  readonly queue = new MessageQueue();
  /** Messages that met an unavailable database, until /START or /DEQUEUE SUSPEND puts them back. */
  readonly suspended = new MessageQueue();
  /** Messages queued since start-up. */
  enqueued = 0;
  /** The regions that it is scheduled in. */
  regions = 0;
  /** Rises with U3303 abends and falls with commits. Too high, and the transaction is USTOPPED. */
  unavailableCount = 0;
  /** From /ASSIGN CPRI. It lasts until the change between the normal and the limit priority. */
  assignedPriority: number | undefined;
  #atLimit = false;

  /** The messages that wait, suspended or not. */
  get depth(): number {
    return this.queue.length + this.suspended.length;
  }

  /** The limit priority applies from when the queue reaches the limit count until it is empty. */
  get priority(): number {
    return this.assignedPriority ?? (this.#atLimit ? this.definition.limitPriority : this.definition.normalPriority);
  }

  /** Call it when the queue has grown or shrunk. */
  queueChanged(): void {
    const { length } = this.queue;
    const atLimit = length > 0 && (this.#atLimit || length >= this.definition.limitCount);
    if (atLimit !== this.#atLimit) this.assignedPriority = undefined;
    this.#atLimit = atLimit;
  }
}

export class Program extends Resource<ProgramEntry> {
  /** The regions that it is scheduled in. */
  regions = 0;
  #checked: { readonly entry: ProgramEntry; readonly defect: string | undefined } | undefined;

  constructor(entry: ProgramEntry | string) {
    super('PROGRAM', typeof entry === 'string' ? entry : entry.macro.name);
    if (typeof entry !== 'string') this.regenerate(new Map([[this.name, entry]]));
  }

  /** Why it can never be scheduled as it is defined, which IMS shows as NOTINIT. */
  get defect(): string | undefined {
    const entry = this.definition;
    if (this.#checked?.entry !== entry) this.#checked = { entry, defect: entry.defect() };
    return this.#checked.defect;
  }
}

export class Database extends Resource<DatabaseEntry> {
  /** Whether its file has been found fit for its DBD since it was last closed. */
  allocated = false;
  /** Why the last attempt to allocate it failed, which IMS shows as ALLOCF. */
  allocationFailure: string | undefined;
  /** A recovery or a load is giving it a new file. */
  isBeingReplaced = false;

  /** Why a program cannot use it now, as words that follow its name. Work `inFlight` may finish after a stop. */
  obstacle(purpose: 'read' | 'update', inFlight: boolean): string | undefined {
    const status = !inFlight && this.has('STOPPED', 'LOCKED');
    if (status) return `is ${status.toLowerCase()}`;
    if (this.isBeingReplaced && !inFlight) return 'is being recovered or loaded';
    if (!this.allocated) return 'could not be allocated';
    const { access } = this.definition;
    const readOnly = this.has('INQONLY') || access === 'RD' || access === 'RO';
    return readOnly && purpose === 'update' ? 'is read-only' : undefined;
  }
}

/** A share of a DEDB's records that the operator can stop while the rest is in service. */
export class Area extends Resource<{ readonly name: string; readonly database: string }> {}

/** Leads the messages of the transaction with its name to the IFP regions of a Fast Path program. */
export type RoutingCode = Resource<{ readonly name: string; readonly program: string }>;

/** The client that has subscribed to an LTERM, as the transaction manager sees it. */
export interface Subscriber {
  /** Undefined for a client in this process. */
  readonly remoteAddress: string | undefined;
  /** There may be output to receive. */
  outputReady(): void;
  /** Its input cannot be processed until the operator acts. */
  inputDelayed(reason: string): void;
  /** IMS is ending the session. The client closes its subscription. */
  close(reason: string): void;
}

/** Response mode: the terminal enters nothing more until this input has its reply. */
interface AwaitedReply {
  readonly inputId: number;
  /** The unprocessed messages that could still produce it: the input, or those it was switched to. */
  readonly carriers: Set<Message>;
}

export const awaiting = (input: Message): AwaitedReply => ({
  inputId: input.origin.inputId,
  carriers: new Set([input]),
});

/** A logical terminal: a name with an output queue, whether or not a terminal is connected to it. */
export class Lterm extends Resource {
  /** The reply that the terminal was waiting for, which goes before other output. */
  readonly urgent = new MessageQueue();
  readonly queue = new MessageQueue();
  /** Output for users who are not signed on here now. */
  readonly setAside = new MessageQueue();
  /** Counts since start-up. */
  enqueued = 0;
  dequeued = 0;
  entered = 0;
  subscriber: Subscriber | undefined;
  /** Who is signed on. */
  user: string | undefined;
  awaited: AwaitedReply | undefined;
  /** The active conversation. Held ones are in `Conversations`. */
  conversation: Conversation | undefined;
  /** From /SET: where all input goes. */
  preset: string | undefined;

  /** The output that waits for whoever is here now. */
  get depth(): number {
    return this.urgent.length + this.queue.length;
  }
}
