import type { CodePage } from '../../base/codec/code-page.ts';
import { SPA_WORK_OFFSET, setSpaCode } from '../../base/codec/message-segment.ts';
import type { InputFeedback } from '../port/call-port.ts';
import { type Field, readText } from './fields.ts';
import { type Area, bytesOf } from './layout.ts';

/** One input message, as a GU and the GNs after it return it. */
export class InputMessage {
  /** The logical terminal that it came from. */
  readonly lterm: string;
  /** The signed-on user, or else the LTERM's name. */
  readonly user: string;
  /** When IMS received it, by the system's clock. */
  readonly time: Date;
  /** The data of each segment, without LLZZ and without the SPA. */
  readonly segments: readonly Buffer[];
  readonly #spa: Buffer | undefined;
  readonly #codePage: CodePage;

  constructor(feedback: InputFeedback, segments: readonly Buffer[], spa: Buffer | undefined, codePage: CodePage) {
    this.lterm = feedback.lterm;
    this.user = feedback.user;
    this.time = new Date(feedback.receivedAt);
    this.segments = segments;
    this.#spa = spa;
    this.#codePage = codePage;
  }

  /** The first segment as text. It starts with the transaction code, except in a conversation. */
  get text(): string {
    const [first = Buffer.alloc(0)] = this.segments;
    return readText(first, 0, first.length, this.#codePage);
  }

  /** Reads a segment: the first, unless `index` (from 0) says otherwise. */
  read<Value>(layout: Field<Value, never>, index = 0): Value {
    return layout.readAt(this.segments[index] ?? Buffer.alloc(0), 0, this.#codePage, 'The message');
  }

  /** Reads the SPA's work area. Undefined while it is still all X'00', as at the start of a conversation. */
  readSpa<Value>(layout: Field<Value, never>): Value | undefined {
    const work = this.#requireSpa().subarray(SPA_WORK_OFFSET);
    return work.some((byte) => byte !== 0) ? layout.readAt(work, 0, this.#codePage, 'The SPA') : undefined;
  }

  /**
   * The SPA with a new work area, ready for `isrtSpa`. `next` is the transaction that gets the terminal's next input;
   * an empty name ends the conversation.
   */
  spaWith(workArea: Area, next?: string): Buffer {
    const spa = Buffer.from(this.#requireSpa());
    const work = bytesOf(workArea, this.#codePage);
    if (SPA_WORK_OFFSET + work.length > spa.length) {
      throw new RangeError(`The work area needs SPA=${SPA_WORK_OFFSET + work.length}, but the SPA is ${spa.length}`);
    }
    spa.set(work, SPA_WORK_OFFSET);
    if (next !== undefined) setSpaCode(spa, next, this.#codePage);
    return spa;
  }

  #requireSpa(): Buffer {
    if (!this.#spa) throw new Error('This message has no SPA. Give its TRANSACT a SPA= operand.');
    return this.#spa;
  }
}
