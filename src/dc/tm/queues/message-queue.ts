import type { Message } from './message.ts';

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

  toArray(): Message[] {
    return [...this.#front.toReversed(), ...this.#back];
  }

  /** Takes out the messages that `chosen` picks, and returns them in order. */
  extract(chosen: (message: Message, index: number) => boolean = () => true): Message[] {
    const all = this.toArray();
    this.#front = [];
    this.#back = all.filter((message, index) => !chosen(message, index));
    return all.filter(chosen);
  }
}
