import { decodeAddress } from './address.ts';
import { DataStreamError } from './data-stream.ts';

/** Reads a record from front to back. Reading past its end throws a `DataStreamError` that names `what` is missing. */
export class RecordReader {
  readonly #record: Buffer;
  #offset = 0;

  constructor(record: Buffer) {
    this.#record = record;
  }

  get atEnd(): boolean {
    return this.#offset >= this.#record.length;
  }

  byte(what: string): number {
    const byte = this.#record[this.#offset++];
    if (byte === undefined) throw new DataStreamError(`the record ends where ${what} should be`);
    return byte;
  }

  /** An address on a screen of `cells` cells. */
  address(what: string, cells: number): number {
    const address = decodeAddress(this.byte(what), this.byte(what));
    if (address >= cells) throw new DataStreamError(`${what} is ${address}, but the screen ends at ${cells - 1}`);
    return address;
  }

  bytes(length: number, what: string): Buffer {
    if (this.#offset + length > this.#record.length) throw new DataStreamError(`the record ends within ${what}`);
    return this.#takeTo(this.#offset + length);
  }

  /** The bytes before the next `stop`, or all that are left. */
  until(stop: number): Buffer {
    const end = this.#record.indexOf(stop, this.#offset);
    return end < 0 ? this.rest() : this.#takeTo(end);
  }

  rest(): Buffer {
    return this.#takeTo(this.#record.length);
  }

  #takeTo(end: number): Buffer {
    const bytes = this.#record.subarray(this.#offset, end);
    this.#offset = end;
    return bytes;
  }
}
