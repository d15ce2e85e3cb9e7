import { withLlzz, withoutLlzz } from '../../base/codec/message-segment.ts';
import { STATUS_OK } from '../../db/dli/status-codes.ts';
import { MILLISECONDS_BYTES } from '../port/call-port.ts';
import { binary } from './fields.ts';
import { InputMessage } from './input-message.ts';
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
    return (
      this.accept('CHNG', await this.send('CHNG', destination.padEnd(NAME_LENGTH), []), ['A1']).status === STATUS_OK
    );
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
