import type { Conversation } from '../conversations.ts';
import type { Message } from '../message.ts';
import { MessageQueue } from '../message.ts';
import { Resource } from './resource.ts';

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
export interface AwaitedReply {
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

  constructor(name: string) {
    super('LTERM', name, {});
  }

  /** The output that waits for whoever is here now. */
  get depth(): number {
    return this.urgent.length + this.queue.length;
  }
}
