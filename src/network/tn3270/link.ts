import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  ConnectionEnded,
  frameRecord,
  frameSubnegotiation,
  OPTION,
  RECORD_OPTIONS,
  TELNET,
  type TelnetEvent,
  TelnetOptions,
  TelnetParser,
} from './telnet.ts';
import { HEADER, withoutHeader } from './tn3270e.ts';

const TERMINAL_OPTIONS = [...RECORD_OPTIONS, OPTION.terminalType, OPTION.tn3270e];
const NO_HEADER = new Uint8Array(0);
/** After this many events, other connections get a turn. */
const EVENTS_PER_TURN = 32;
const KEEP_ALIVE_MS = 60_000;
/** How long the last output may take to be sent. */
const CLOSING_MS = 1000;

/** Exceeding one of these ends that connection and no other. */
export interface ConnectionLimits {
  /** Open at once. One more is closed as it arrives. */
  readonly connections: number;
  readonly recordBytes: number;
  /** Output that the other end has not read. */
  readonly unsentBytes: number;
  /** How far a terminal's input may run ahead of the host's replies. */
  readonly unansweredRecords: number;
  /** From connecting to 3270 mode. A TLS handshake gets the same time, separately. */
  readonly negotiationMs: number;
  /** From a record's first byte to its last. */
  readonly recordMs: number;
  /** With no traffic either way. */
  readonly idleMs: number;
}

/** One end of a TN3270 connection: it answers telnet options, frames records and enforces the size and time limits. */
export class Link {
  readonly ours: TelnetOptions;
  readonly theirs: TelnetOptions;
  readonly #terminalOptions: TelnetOptions;
  readonly #parser: TelnetParser;
  readonly #negotiationTimer: NodeJS.Timeout;
  #recordTimer: NodeJS.Timeout | undefined;
  #endReason: string | undefined;
  #events = 0;
  #wake = (): void => {};

  constructor(
    private readonly socket: Socket,
    role: 'host' | 'terminal',
    private readonly limits: ConnectionLimits,
  ) {
    const write = (bytes: Buffer): void => this.write(bytes);
    this.ours = new TelnetOptions('ours', role === 'terminal' ? TERMINAL_OPTIONS : RECORD_OPTIONS, write);
    this.theirs = new TelnetOptions('theirs', role === 'host' ? TERMINAL_OPTIONS : RECORD_OPTIONS, write);
    this.#terminalOptions = role === 'terminal' ? this.ours : this.theirs;
    this.#parser = new TelnetParser(limits.recordBytes);
    this.#negotiationTimer = this.#endAfter(limits.negotiationMs, 'TN3270 negotiation');
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS).setTimeout(limits.idleMs);
    socket.on('timeout', () => this.end(`it was idle for ${inSeconds(limits.idleMs)}`));
    // After an error the socket closes, which is all that matters here.
    for (const event of ['readable', 'close', 'error']) socket.on(event, () => this.#wake());
  }

  get isTn3270e(): boolean {
    return this.#terminalOptions.isOn(OPTION.tn3270e);
  }

  /** Whether plain TN3270 has all the options that it needs. */
  get carriesRecords(): boolean {
    return RECORD_OPTIONS.every((option) => this.ours.isOn(option) && this.theirs.isOn(option));
  }

  /** Stops the clock on negotiation, and drops any plain text that came during it. */
  negotiated(): void {
    clearTimeout(this.#negotiationTimer);
    this.takeText();
  }

  takeText(): string {
    return this.#parser.takeText();
  }

  /**
   * The next event. An option has been answered already. The socket is read only as fast as this is called.
   * Rejects with `ConnectionEnded`, after which the caller must still call `end`.
   */
  async next(): Promise<TelnetEvent> {
    if (++this.#events % EVENTS_PER_TURN === 0) await nextTurn();
    for (;;) {
      if (this.#endReason !== undefined) throw new ConnectionEnded(this.#endReason);
      const event = this.#parser.next();
      if (event) return this.#noted(event);
      const chunk: Buffer | null = this.socket.read();
      if (chunk) this.#parser.push(chunk);
      else await this.#moreInput();
    }
  }

  /** The 3270 data that an event holds, if any. */
  dataOf(event: TelnetEvent): Buffer | undefined {
    if (event.kind !== 'record') return undefined;
    const data = this.isTn3270e ? withoutHeader(event.bytes) : event.bytes;
    return data?.length ? data : undefined;
  }

  sendRecord(record: Buffer): void {
    this.write(frameRecord(this.isTn3270e ? HEADER : NO_HEADER, record));
  }

  subnegotiate(option: number, ...parts: (number | string)[]): void {
    this.write(frameSubnegotiation(option, parts));
  }

  write(bytes: Buffer): void {
    if (this.#endReason !== undefined || !this.socket.writable) return;
    this.socket.write(bytes);
    const { unsentBytes } = this.limits;
    if (this.socket.writableLength > unsentBytes) this.end(`more than ${unsentBytes} bytes of output went unread`);
  }

  /** Closes the socket once its output is sent. The first reason given is the one that `next` reports. */
  end(reason: string): void {
    if (this.#endReason !== undefined) return;
    this.#endReason = reason;
    clearTimeout(this.#negotiationTimer);
    this.#stopRecordTimer();
    this.socket.destroySoon();
    setTimeout(() => this.socket.destroy(), CLOSING_MS).unref();
    this.#wake();
  }

  #noted(event: TelnetEvent): TelnetEvent {
    if (event.kind === 'record') this.#stopRecordTimer();
    if (event.kind === 'option') {
      const options = event.verb === TELNET.do || event.verb === TELNET.dont ? this.ours : this.theirs;
      options.receive(event.option, event.verb === TELNET.do || event.verb === TELNET.will);
    }
    return event;
  }

  #moreInput(): Promise<void> {
    if (this.socket.destroyed) throw new ConnectionEnded('the other end closed the connection');
    if (this.#parser.hasPartialInput) this.#recordTimer ??= this.#endAfter(this.limits.recordMs, 'a record');
    else this.#stopRecordTimer();
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #stopRecordTimer(): void {
    clearTimeout(this.#recordTimer);
    this.#recordTimer = undefined;
  }

  #endAfter(milliseconds: number, what: string): NodeJS.Timeout {
    return setTimeout(() => this.end(`${what} took longer than ${inSeconds(milliseconds)}`), milliseconds);
  }
}

export function inSeconds(milliseconds: number): string {
  return `${milliseconds / 1000} s`;
}
