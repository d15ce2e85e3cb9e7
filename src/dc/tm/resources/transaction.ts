import type { TransactionDefinition } from '../../../base/gen/stage1/definition.ts';
import { MessageQueue } from '../message.ts';
import { Resource } from './resource.ts';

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

  constructor(definition: TransactionDefinition) {
    super('TRAN', definition.code, definition);
  }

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
