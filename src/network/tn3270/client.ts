import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { CONNECTION_LIMITS } from '../../base/limits/limits.ts';
import { printable } from '../../base/text/printable.ts';
import type { AttachRequest, Host, HostEnd, TerminalEnd } from '../../dc/terminal/connection.ts';
import { ClientNegotiation } from './client-negotiation.ts';
import { type Destination, dial } from './dial.ts';
import type { Limits } from './limits.ts';
import { Link } from './link.ts';
import { causeOf, endpointName } from './network-errors.ts';
import { IAC, TELNET } from './telnet.ts';
import type { TelnetEvent } from './telnet-parser.ts';
import { luNameFault } from './terminal-type.ts';

export interface ClientOptions extends Destination {
  readonly limits?: Partial<Limits> | undefined;
}

const QUOTED_LENGTH = 200;

/** A TN3270 or TN3270E host on the network. Each terminal that attaches opens a connection of its own. */
export function tn3270Host(options: ClientOptions): Host {
  // It is for the host to decide how long a terminal may sit idle.
  const limits = { ...CONNECTION_LIMITS, idleMs: 0, ...options.limits };
  const endpoint = endpointName(options.host, options.port);
  return {
    async attach(request, terminal) {
      checkRequest(request);
      try {
        const link = new Link(await dial(options, limits.negotiationMs), 'terminal', limits);
        const session = new ClientSession(link, request, terminal);
        await session.open(endpoint);
        return session;
      } catch (error) {
        throw new UserError(`Cannot connect to ${endpoint}: ${causeOf(error).replace(/\.$/, '')}.`);
      }
    },
  };
}

function checkRequest({ master, lterm }: AttachRequest): void {
  if (master) throw new UserError('The master terminal cannot be opened over TN3270.');
  const fault = lterm === undefined ? undefined : luNameFault(lterm);
  if (fault) throw new UserError(fault);
}

class ClientSession implements HostEnd {
  readonly #link: Link;
  readonly #negotiation: ClientNegotiation;
  readonly #terminal: TerminalEnd;
  #closedHere = false;

  constructor(link: Link, request: AttachRequest, terminal: TerminalEnd) {
    this.#link = link;
    this.#negotiation = new ClientNegotiation(link, request);
    this.#terminal = terminal;
  }

  get lterm(): string {
    return printable(this.#negotiation.luName ?? '');
  }

  /** Resolves in 3270 mode, and goes on passing records to the terminal until the connection ends. */
  async open(endpoint: string): Promise<void> {
    try {
      while (!this.#negotiation.isComplete) this.#handle(await this.#link.next());
    } catch (error) {
      const said = this.#link.takeText().replace(/\s+/g, ' ').trim().slice(0, QUOTED_LENGTH);
      this.#link.end(messageOf(error));
      throw said ? new Error(`it said "${said}", and ${messageOf(error)}`) : error;
    }
    this.#link.negotiated();
    void this.#relay(endpoint);
  }

  receive(record: Buffer): void {
    this.#link.sendRecord(record);
  }

  attention(): void {
    this.#link.write(Buffer.of(IAC, this.#link.isTn3270e ? TELNET.interrupt : TELNET.break));
  }

  explainWait(): undefined {
    return undefined;
  }

  disconnect(): void {
    this.#closedHere = true;
    this.#link.end('the terminal disconnected');
  }

  async #relay(endpoint: string): Promise<void> {
    try {
      for (;;) this.#handle(await this.#link.next());
    } catch (error) {
      this.#link.end(messageOf(error));
      if (!this.#closedHere) this.#terminal.disconnected(`Disconnected from ${endpoint}: ${messageOf(error)}`);
    }
  }

  #handle(event: TelnetEvent): void {
    const data = this.#link.dataOf(event);
    if (data) this.#terminal.receive(data);
    else this.#negotiation.answer(event);
  }
}
