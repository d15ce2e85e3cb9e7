// Telnet (RFC 854), with the options that TN3270 uses (RFC 1576): framing, parsing and option negotiation.
import { MAX_SUBNEGOTIATION_BYTES } from '../../base/limits/index.ts';
import { hexLiteral } from '../../base/text/index.ts';

export const IAC = 0xff;

export const TELNET = {
  endOfRecord: 239,
  endSubnegotiation: 240,
  break: 243,
  interrupt: 244,
  subnegotiation: 250,
  will: 251,
  wont: 252,
  do: 253,
  dont: 254,
} as const;

export const OPTION = { binary: 0, terminalType: 24, endOfRecord: 25, tn3270e: 40 } as const;

/** Plain TN3270 needs these in both directions. */
export const RECORD_OPTIONS = [OPTION.endOfRecord, OPTION.binary] as const;

export const TERMINAL_TYPE = { is: 0, send: 1 } as const;

export type TelnetEvent =
  | { readonly kind: 'record'; readonly bytes: Buffer }
  | { readonly kind: 'option'; readonly verb: number; readonly option: number }
  | { readonly kind: 'subnegotiation'; readonly option: number; readonly bytes: Buffer }
  | { readonly kind: 'command'; readonly command: number };

const NOTHING: Buffer = Buffer.alloc(0);

/** `ours` is what this end does (WILL), and `theirs` what it lets the other end do (DO). */
const VERBS = {
  ours: { on: TELNET.will, off: TELNET.wont },
  theirs: { on: TELNET.do, off: TELNET.dont },
} as const;

/** Ends one connection. The message is the reason, as a clause: "a record is longer than 32768 bytes". */
export class ConnectionEnded extends Error {}

export function frameRecord(header: Uint8Array, record: Buffer): Buffer {
  return Buffer.concat([header, withDoubledIac(record), Uint8Array.of(IAC, TELNET.endOfRecord)]);
}

/** Text is ASCII. */
export function frameSubnegotiation(option: number, parts: readonly (number | string)[]): Buffer {
  const body = parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.of(part)));
  const start = Uint8Array.of(IAC, TELNET.subnegotiation, option);
  return Buffer.concat([start, withDoubledIac(Buffer.concat(body)), Uint8Array.of(IAC, TELNET.endSubnegotiation)]);
}

/** Doubles each X'FF': one piece ends with it and the next starts with it. */
function withDoubledIac(bytes: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let start = 0;
  for (let at = bytes.indexOf(IAC); at >= 0; at = bytes.indexOf(IAC, at + 1)) {
    pieces.push(bytes.subarray(start, at + 1));
    start = at;
  }
  return pieces.length === 0 ? bytes : Buffer.concat([...pieces, bytes.subarray(start)]);
}

/** Turns a byte stream, split anywhere, into events. Only IAC is special, so line ends and nulls stay data. */
export class TelnetParser {
  readonly #record: ByteCollector;
  readonly #subnegotiation = new ByteCollector('a subnegotiation', MAX_SUBNEGOTIATION_BYTES);
  #collector: ByteCollector;
  #input = NOTHING;
  #offset = 0;

  constructor(recordLimit: number) {
    this.#record = new ByteCollector('a record', recordLimit);
    this.#collector = this.#record;
  }

  /** Whether something has begun and not ended. Meaningful once `next` has returned undefined. */
  get hasPartialInput(): boolean {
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
  return new ConnectionEnded(`the telnet data is malformed at IAC ${hexLiteral(command)}`);
}

/** Gathers bytes in one buffer that doubles as needed, so input that trickles in costs no more than input in bulk. */
class ByteCollector {
  length = 0;
  #bytes = NOTHING;

  constructor(
    private readonly what: string,
    private readonly limit: number,
  ) {}

  add(source: Buffer, start: number, end: number): void {
    const length = this.length + end - start;
    if (length > this.limit) throw new ConnectionEnded(`${this.what} is longer than ${this.limit} bytes`);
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

/** The options of one direction. It never answers an answer, so that negotiation cannot loop (RFC 1143). */
export class TelnetOptions {
  readonly #supported: Set<number>;
  readonly #states = new Map<number, 'asked' | 'on'>();

  constructor(
    private readonly side: keyof typeof VERBS,
    supported: readonly number[],
    private readonly send: (bytes: Buffer) => void,
  ) {
    this.#supported = new Set(supported);
  }

  isOn(option: number): boolean {
    return this.#states.get(option) === 'on';
  }

  awaitsAnswer(option: number): boolean {
    return this.#states.get(option) === 'asked';
  }

  ask(option: number): void {
    if (this.#states.has(option)) return;
    this.#states.set(option, 'asked');
    this.#say('on', option);
  }

  /** Turns an option off for good. */
  withdraw(option: number): void {
    this.#supported.delete(option);
    if (this.#states.delete(option)) this.#say('off', option);
  }

  /** The other end wants the option on or off, or answers so. */
  receive(option: number, on: boolean): void {
    const state = this.#states.get(option);
    const agreed = on && this.#supported.has(option);
    if (agreed) this.#states.set(option, 'on');
    else this.#states.delete(option);
    if (state !== 'asked' && on !== (state === 'on')) this.#say(agreed ? 'on' : 'off', option);
  }

  #say(answer: 'on' | 'off', option: number): void {
    this.send(Buffer.of(IAC, VERBS[this.side][answer], option));
  }
}
