import { Buffer } from 'node:buffer';

const CAPACITY = 2 ** 16;
const HEADER = { state: 0, length: 1, bytes: 8 } as const;
const STATE = { closed: 0, open: 1, full: 2 } as const;
/** A little longer than it takes to wake a thread. */
const WATCH_MS = 0.25;

/**
 * Shared memory for one message from one thread to another. A posted message has to wake its reader, which takes some
 * ten times as long as a call. A mailbox takes a message only while its reader watches; else the sender must post it.
 */
export class Mailbox {
  /** Give this to the other thread. */
  readonly memory: SharedArrayBuffer;
  readonly #header: Int32Array;
  readonly #body: Uint8Array;

  constructor(memory = new SharedArrayBuffer(HEADER.bytes + CAPACITY)) {
    this.memory = memory;
    this.#header = new Int32Array(memory);
    this.#body = new Uint8Array(memory, HEADER.bytes);
  }

  /** The reader opens it before it sends what the message will answer, and must then `watch` or `close`. */
  open(): void {
    Atomics.store(this.#header, HEADER.state, STATE.open);
  }

  /** Ends a watch, from either thread. A message that has been delivered stays. */
  close(): void {
    this.#leaveOpen(STATE.closed);
  }

  /** False if nobody watches or the message is too long. The mailbox is then closed. */
  deliver(message: Buffer): boolean {
    if (message.length > CAPACITY) {
      this.close();
      return false;
    }
    this.#body.set(message);
    this.#header[HEADER.length] = message.length;
    return this.#leaveOpen(STATE.full);
  }

  /** Keeps this thread busy until a message comes, or for a moment. Undefined means that it will be posted. */
  watch(): Buffer | undefined {
    const deadline = performance.now() + WATCH_MS;
    while (this.#state === STATE.open) if (performance.now() > deadline) this.close();
    if (this.#state !== STATE.full) return undefined;
    const message = Buffer.allocUnsafe(this.#header[HEADER.length] ?? 0);
    message.set(this.#body.subarray(0, message.length));
    Atomics.store(this.#header, HEADER.state, STATE.closed);
    return message;
  }

  get #state(): number {
    return Atomics.load(this.#header, HEADER.state);
  }

  #leaveOpen(state: number): boolean {
    return Atomics.compareExchange(this.#header, HEADER.state, STATE.open, state) === STATE.open;
  }
}
