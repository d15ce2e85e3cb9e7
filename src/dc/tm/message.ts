import { DEFAULT_CODE_PAGE, type MessageContent, withLlzz } from '../../base/codec/index.ts';
import type { Cause } from '../events/index.ts';

/** The terminal input that a message stems from. It stays the same through program switches and in the reply. */
export interface Origin extends Cause {
  readonly user: string;
  /** Otherwise `user` is only the name of the LTERM or the program. */
  readonly isSignedOn?: boolean | undefined;
  /** Milliseconds since 1970. */
  readonly receivedAt: number;
  /** Counts the inputs of that terminal. */
  readonly sequence: number;
  /** The input had data from a dark field, so log print shows no text that could repeat it. */
  readonly hasDarkInput?: boolean | undefined;
}

/** A message on a queue. For a transaction, `mod` is the format of a reply that names none. */
export interface Message extends MessageContent {
  readonly id: number;
  readonly destination: string;
  /** A `reply` goes to the origin's terminal and ends its wait. */
  readonly role: 'transaction' | 'reply' | 'output';
  /** Its LTERM is empty for a message from a batch program. */
  readonly origin: Origin;
  /** The id of the conversation whose SPA goes with it. */
  readonly conversation?: number | undefined;
  /** Whether it is logged, and so survives a restart. */
  readonly recoverable: boolean;
  /** For output: the signed-on user who alone may see it. */
  reader?: string | undefined;
  /** While it is suspended: the reason, as in "database EDUDB is stopped". */
  suspendedFor?: string | undefined;
  /** How often its program has lost a deadlock over it. After a few, another program is chosen as the victim. */
  deadlocks?: number | undefined;
  /** How often a verify of FLD has failed at its sync point. */
  failedVerifies?: number | undefined;
  /** At how many crashes in a row a program was working on it. */
  crashes?: number | undefined;
}

export function sizeOf({ segments }: Pick<MessageContent, 'segments'>): number {
  return segments.reduce((size, segment) => size + segment.length, 0);
}

/** The origin of a message that no terminal entered. `user` is whoever sent it, such as a batch program. */
export function originWithoutTerminal(user: string, now: Date): Origin {
  return { lterm: '', inputId: 0, user, receivedAt: now.getTime(), sequence: 0 };
}

/** Lines of text from IMS itself. */
export function systemMessage(lines: readonly string[]): MessageContent {
  const segments = lines.map((line) => withLlzz(DEFAULT_CODE_PAGE.encode(line)));
  return { mod: undefined, segments, codePage: DEFAULT_CODE_PAGE, system: true };
}

/** First in, first out, in constant time at any depth. */
export class MessageQueue {
  /** The front of the queue, reversed. */
  #front: Message[] = [];
  #back: Message[] = [];

  get length(): number {
    return this.#front.length + this.#back.length;
  }

  get first(): Message | undefined {
    return this.#front.at(-1) ?? this.#back[0];
  }

  push(message: Message): void {
    this.#back.push(message);
  }

  /** Returns messages to the front, in the order given. */
  putBack(messages: readonly Message[]): void {
    for (const message of messages.toReversed()) this.#front.push(message);
  }

  shift(): Message | undefined {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    return this.#front.pop();
  }

  /** Takes out the messages that `chosen` picks, and returns them in order. */
  extract(chosen: (message: Message, index: number) => boolean = () => true): Message[] {
    const all = [...this.#front.reverse(), ...this.#back];
    this.#front = [];
    this.#back = all.filter((message, index) => !chosen(message, index));
    return all.filter(chosen);
  }
}
