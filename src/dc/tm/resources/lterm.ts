import type { ScreenDescription } from '../../mfs/describe-screen.ts';
import type { Conversation } from '../conversations.ts';
import type { Message } from '../queues/message.ts';
import { MessageQueue } from '../queues/message-queue.ts';
import { Resource } from './resource.ts';

/** The terminal that is connected to an LTERM, as the transaction manager sees it. */
export interface LtermSession {
  /** Undefined for a terminal on this machine. */
  readonly remoteAddress: string | undefined;
  /** There may be output to take from the LTERM. */
  outputReady(): void;
  /** The user is to find out why an input waits, as on a real IMS, and is not told. */
  hidesCauses(): boolean;
  /** Tells the user why the input has to wait. */
  explainDelay(reason: string): void;
  /** Shows news from imslab itself: several lines as a message, and one only if the screen has a place for it. */
  announce(lines: readonly string[]): void;
  /** The MFS format on its screen, if there is one. */
  describeScreen(): ScreenDescription | undefined;
  /** Ends the session from the host's side. */
  close(reason: string): void;
}

/** Response mode: the terminal enters nothing more until this input has its reply. */
export interface AwaitedReply {
  readonly inputId: number;
  /** The unprocessed messages that could still produce it: the input, or those it was switched to. */
  readonly carriers: Set<Message>;
}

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
  session: LtermSession | undefined;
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

  get queued(): number {
    return this.urgent.length + this.queue.length;
  }
}
