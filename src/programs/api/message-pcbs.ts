// The I/O PCB, alternate PCBs, and the input message.
import { type CodePage, SPA_WORK_OFFSET, setSpaCode, withLlzz, withoutLlzz } from '../../base/codec/index.ts';
import { STATUS_OK } from '../../db/dli/index.ts';
import { type InputFeedback, MILLISECONDS_BYTES } from '../port/index.ts';
import { binary, type Field, readText } from './fields.ts';
import { type Area, bytesOf, layout } from './layout.ts';
import { Pcb } from './pcb.ts';

const NAME_LENGTH = 8;
const GU_STATUSES = ['QC', 'CE', 'CF', 'CI'];
const TIME = layout({ milliseconds: binary(MILLISECONDS_BYTES) });

/** A PCB that sends messages. They leave at the next sync point, or from an express PCB at `purg`. */
class OutputPcb extends Pcb {
  /** Adds a segment to the message; LLZZ is put before it. `mod` names the format, with the first segment. */
  async isrt(segment: Area, mod?: string): Promise<void> {
    const area = withLlzz(bytesOf(segment, this.codePage));
    this.accept('ISRT', await this.send('ISRT', area, mod === undefined ? [] : [mod.padEnd(NAME_LENGTH)]));
  }

  /** Inserts the SPA from `InputMessage.spaWith`: on the I/O PCB to keep it, on an alternate PCB to pass it on. */
  async isrtSpa(spa: Uint8Array): Promise<void> {
    this.accept('ISRT', await this.send('ISRT', spa, []));
  }

  /** Ends the message, so that the next `isrt` starts another. */
  async purg(): Promise<void> {
    this.accept('PURG', await this.send('PURG', undefined, []));
  }
}

/** Sends to another terminal or transaction. */
export class AlternatePcb extends OutputPcb {
  /** Sets the destination of a modifiable PCB. False if there is no such LTERM or transaction (status A1). */
  async chng(destination: string): Promise<boolean> {
    const area = destination.padEnd(NAME_LENGTH);
    return this.accept('CHNG', await this.send('CHNG', area, []), ['A1']).status === STATUS_OK;
  }
}

/** Receives input messages, replies to their terminals, and takes the system calls. */
export class IoPcb extends OutputPcb {
  /** The input messages, until the queue is empty. Asking for the next one is the sync point of the one before. */
  async *messages(): AsyncGenerator<InputMessage, void, void> {
    for (;;) {
      const reply = this.accept('GU', await this.send('GU', undefined, []), GU_STATUSES);
      const { data, input } = reply;
      if (!data || !input) return;
      const rest = await this.#remainingSegments();
      // The program sees the status of the GU, not the QD that ended the segments.
      this.accept('GU', reply, GU_STATUSES);
      yield input.conversational
        ? new InputMessage(input, rest, data, this.codePage)
        : new InputMessage(input, [withoutLlzz(data), ...rest], undefined, this.codePage);
    }
  }

  /** Commits the work so far. Every database PCB loses its position. For batch programs. */
  async sync(): Promise<void> {
    this.accept('SYNC', await this.send('SYNC', undefined, []));
  }

  /** Undoes the database changes and the unsent messages since the last sync point. */
  async rolb(): Promise<void> {
    this.accept('ROLB', await this.send('ROLB', undefined, []));
  }

  /** The time by the system's clock, which a flow can set. */
  async now(): Promise<Date> {
    const { data = Buffer.alloc(0) } = this.accept('CLOCK', await this.send('CLOCK', undefined, []));
    return new Date(TIME.readAt(data, 0, this.codePage).milliseconds);
  }

  /** Lets a BMP wait for the system's clock. It keeps its locks, so `sync` first. False once its region is to stop. */
  async pause(milliseconds: number): Promise<boolean> {
    const area = TIME.of({ milliseconds: Math.ceil(milliseconds) });
    return this.accept('PAUSE', await this.send('PAUSE', area, []), ['QC']).status === STATUS_OK;
  }

  async #remainingSegments(): Promise<Buffer[]> {
    const segments: Buffer[] = [];
    for (;;) {
      const { data } = this.accept('GN', await this.send('GN', undefined, []), ['QD']);
      if (!data) return segments;
      segments.push(withoutLlzz(data));
    }
  }
}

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
