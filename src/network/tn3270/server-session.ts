import type { CodePage } from '../../base/codec/code-page.ts';
import { messageOf } from '../../base/errors/user-error.ts';
import type { Host, HostEnd, TerminalEnd } from '../../dc/terminal/connection.ts';
import { COMMAND } from '../../dc/terminal/data-stream.ts';
import { parseInbound } from '../../dc/terminal/inbound.ts';
import { NameRefusal } from '../../dc/terminal/refusal.ts';
import { ALTERNATE_SIZES, DEFAULT_SIZE } from '../../dc/terminal/screen-size.ts';
import type { Limits } from './limits.ts';
import type { Link } from './link.ts';
import { type Admission, negotiateAsHost } from './server-negotiation.ts';
import { ConnectionEnded, TELNET } from './telnet.ts';
import type { TelnetEvent } from './telnet-parser.ts';
import { luNameFault, type TerminalType } from './terminal-type.ts';

export interface SessionSettings {
  readonly host: Host;
  readonly codePage: CodePage;
  readonly limits: Limits;
  readonly remoteAddress: string;
  readonly log: (line: string) => void;
  /** Input that arrives in one turn of the event loop is passed on together, so that one scheduling can take it all. */
  readonly endOfTurn: () => Promise<void>;
}

/** One client of the server, which stands to the host as a terminal. */
export class ServerSession implements Admission, TerminalEnd {
  readonly #link: Link;
  readonly #settings: SessionSettings;
  #hostEnd: HostEnd | undefined;
  #size = DEFAULT_SIZE;
  /** What the host wrote before the client was ready for it. Undefined once it is. */
  #held: Buffer[] | undefined = [];
  #unanswered = 0;
  /** From the call of `attach` until either side ends the session. */
  #isAttached = false;

  constructor(link: Link, settings: SessionSettings) {
    this.#link = link;
    this.#settings = settings;
  }

  /** Lasts as long as the connection. Whatever goes wrong, in the host too, ends this connection and no more. */
  async run(): Promise<void> {
    try {
      await negotiateAsHost(this.#link, this);
      this.#begin();
      for (;;) {
        const event = await this.#link.next();
        await this.#settings.endOfTurn();
        this.#handle(event);
      }
    } catch (error) {
      this.#link.end(messageOf(error));
      this.#log(`disconnected: ${messageOf(error)}`);
      this.detach();
    }
  }

  async attach(type: TerminalType, luName: string | undefined): Promise<string> {
    const fault = luName === undefined ? undefined : luNameFault(luName);
    if (fault) throw new NameRefusal('invalidName', fault);
    const { host, codePage, remoteAddress } = this.#settings;
    this.#held = [];
    this.#isAttached = true;
    this.#size = ALTERNATE_SIZES[type.model];
    const request = { device: { ...type, codePage }, lterm: luName?.toUpperCase(), remoteAddress };
    this.#hostEnd = await host.attach(request, this);
    return this.#hostEnd.lterm;
  }

  detach(): void {
    const hostEnd = this.#isAttached ? this.#hostEnd : undefined;
    this.#isAttached = false;
    this.#hostEnd = undefined;
    hostEnd?.disconnect();
  }

  receive(record: Buffer): void {
    if (this.#unanswered > 0) this.#unanswered--;
    const fitted = this.#size === DEFAULT_SIZE ? inDefaultSize(record) : record;
    if (this.#held) this.#held.push(fitted);
    else this.#link.sendRecord(fitted);
  }

  disconnected(reason: string): void {
    if (!this.#isAttached) return;
    this.#isAttached = false;
    this.#link.end(reason);
  }

  #begin(): void {
    this.#link.negotiated();
    this.#log('connected');
    for (const record of this.#held ?? []) this.#link.sendRecord(record);
    this.#held = undefined;
  }

  #handle(event: TelnetEvent): void {
    const data = this.#link.dataOf(event);
    if (data) this.#passOn(data);
    else if (isAttention(event)) this.#hostEnd?.attention?.();
    else if (event.kind === 'option' && !this.#link.isTn3270e && !this.#link.carriesRecords) {
      throw new ConnectionEnded('the client left 3270 mode');
    }
  }

  #passOn(record: Buffer): void {
    const limit = this.#settings.limits.unansweredRecords;
    if (++this.#unanswered > limit) throw new ConnectionEnded(`it sent more than ${limit} records ahead of the host`);
    // Throws for a malformed record, so that the host never meets one.
    parseInbound(record, this.#size);
    this.#hostEnd?.receive(record);
  }

  #log(what: string): void {
    const { log, remoteAddress } = this.#settings;
    log(`${this.#hostEnd?.lterm ?? 'A client'} at ${remoteAddress} ${what}`);
  }
}

/** To a model 2 both erasing commands are the same, but IBM-DYNAMIC, which passes for one, would change its size. */
function inDefaultSize(record: Buffer): Buffer {
  if (record[0] !== COMMAND.eraseWriteAlternate) return record;
  return Buffer.concat([Buffer.of(COMMAND.eraseWrite), record.subarray(1)]);
}

function isAttention(event: TelnetEvent): boolean {
  return event.kind === 'command' && (event.command === TELNET.break || event.command === TELNET.interrupt);
}
