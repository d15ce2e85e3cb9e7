import { MAX_SUBNEGOTIATION_BYTES } from '../../base/limits/limits.ts';
import { hexByte } from '../../dc/terminal/data-stream.ts';
import { ConnectionEnded, IAC, TELNET } from './telnet.ts';

export type TelnetEvent =
  | { readonly kind: 'record'; readonly bytes: Buffer }
  | { readonly kind: 'option'; readonly verb: number; readonly option: number }
  | { readonly kind: 'subnegotiation'; readonly option: number; readonly bytes: Buffer }
  | { readonly kind: 'command'; readonly command: number };

const NOTHING: Buffer = Buffer.alloc(0);

/** Turns a byte stream, split anywhere, into events. Only IAC is special, so line ends and nulls stay data. */
export class TelnetParser {
  readonly #record: Collector;
  readonly #subnegotiation = new Collector('a subnegotiation', MAX_SUBNEGOTIATION_BYTES);
  #collector: Collector;
  #input = NOTHING;
  #offset = 0;

  constructor(recordLimit: number) {
    this.#record = new Collector('a record', recordLimit);
    this.#collector = this.#record;
  }

  /** Whether something has begun and not ended. Meaningful once `next` has returned undefined. */
  get isPartWay(): boolean {
    return this.#record.length > 0 || this.#collector !== this.#record || this.#offset < this.#input.length;
  }

  push(chunk: Buffer): void {
    const rest = this.#input.subarray(this.#offset);
    this.#input = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    this.#offset = 0;
  }

  /** Undefined when more input is needed. Throws `ConnectionEnded` for malformed or oversized input. */
  next(): TelnetEvent | undefined {
    while (this.#collectToCommand()) {
      const command = this.#input[this.#offset + 1];
      if (command === undefined) return undefined;
      if (command >= TELNET.will && command <= TELNET.dont) return this.#option(command);
      this.#offset += 2;
      const event = this.#command(command);
      if (event) return event;
    }
    return undefined;
  }

  /** Removes what has come since the last record, which before 3270 mode is plain text. */
  takeText(): string {
    return this.#record.take().toString('latin1');
  }

  #collectToCommand(): boolean {
    const found = this.#input.indexOf(IAC, this.#offset);
    const end = found < 0 ? this.#input.length : found;
    this.#collector.add(this.#input, this.#offset, end);
    this.#offset = end;
    return found >= 0;
  }

  #option(verb: number): TelnetEvent | undefined {
    if (this.#collector !== this.#record) throw misplaced(verb);
    const option = this.#input[this.#offset + 2];
    if (option === undefined) return undefined;
    this.#offset += 3;
    return { kind: 'option', verb, option };
  }

  #command(command: number): TelnetEvent | undefined {
    if (command === IAC) this.#collector.add(this.#input, this.#offset - 1, this.#offset);
    else if (this.#collector === this.#subnegotiation) return this.#endSubnegotiation(command);
    else if (command === TELNET.subnegotiation) this.#collector = this.#subnegotiation;
    else if (command === TELNET.endOfRecord) return { kind: 'record', bytes: this.#record.take() };
    else if (command > TELNET.endSubnegotiation) return { kind: 'command', command };
    else throw misplaced(command);
    return undefined;
  }

  #endSubnegotiation(command: number): TelnetEvent {
    const bytes = this.#subnegotiation.take();
    const option = bytes[0];
    if (command !== TELNET.endSubnegotiation || option === undefined) throw misplaced(command);
    this.#collector = this.#record;
    return { kind: 'subnegotiation', option, bytes: bytes.subarray(1) };
  }
}

function misplaced(command: number): ConnectionEnded {
  return new ConnectionEnded(`the telnet data is malformed at IAC ${hexByte(command)}`);
}

/** Gathers bytes in one buffer that doubles as needed, so input that trickles in costs no more than input in bulk. */
class Collector {
  length = 0;
  readonly #what: string;
  readonly #limit: number;
  #bytes = NOTHING;

  constructor(what: string, limit: number) {
    this.#what = what;
    this.#limit = limit;
  }

  add(source: Buffer, start: number, end: number): void {
    const length = this.length + end - start;
    if (length > this.#limit) throw new ConnectionEnded(`${this.#what} is longer than ${this.#limit} bytes`);
    if (length > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(length, this.#bytes.length * 2));
      this.#bytes.copy(larger, 0, 0, this.length);
      this.#bytes = larger;
    }
    source.copy(this.#bytes, this.length, start, end);
    this.length = length;
  }

  take(): Buffer {
    const bytes = this.#bytes.subarray(0, this.length);
    this.#bytes = NOTHING;
    this.length = 0;
    return bytes;
  }
}
