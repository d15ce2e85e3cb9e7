// The TN3270 client: connecting, negotiating, and passing records to a terminal.
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, rootCertificates } from 'node:tls';
import { messageOf, NameRefusal, systemErrorCode, UserError } from '../../base/errors/index.ts';
import { CONNECTION_LIMITS } from '../../base/limits/index.ts';
import { printable } from '../../base/text/index.ts';
import type { AttachRequest, Host, HostEnd, TerminalEnd } from '../../dc/terminal/index.ts';
import { type ConnectionLimits, inSeconds, Link } from './link.ts';
import { causeOf, endpointName } from './network-errors.ts';
import { IAC, OPTION, TELNET, TERMINAL_TYPE, type TelnetEvent } from './telnet.ts';
import {
  answerFunctions,
  luNameFault,
  parseDeviceMessage,
  REJECTION,
  startsWith,
  terminalTypeName,
  WORD,
} from './tn3270e.ts';

const QUOTED_LENGTH = 200;

export interface ClientOptions {
  readonly host: string;
  readonly port: number;
  /** `{}` turns TLS on. The certificate is always checked; `ca` holds further trusted signers, in PEM form. */
  readonly tls?: { readonly ca?: string | Buffer | undefined } | undefined;
  readonly limits?: Partial<ConnectionLimits> | undefined;
}

/** A TN3270 or TN3270E host on the network. Each terminal that attaches opens a connection of its own. */
export function tn3270Host(options: ClientOptions): Host {
  // The host decides how long a terminal may be idle.
  const limits = { ...CONNECTION_LIMITS, idleMs: 0, ...options.limits };
  const endpoint = endpointName(options.host, options.port);
  return {
    async attach(request, terminal) {
      if (request.master) throw new UserError('The master terminal cannot be opened over TN3270.');
      const fault = luNameFault(request.lterm);
      if (fault) throw new UserError(fault);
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

/** A terminal's side of one connection. The host leads the negotiation, and may ask again at any time. */
class ClientSession implements HostEnd {
  readonly #type: string;
  /** The name that the host gave, or else the one asked for. Plain TN3270 gives none. */
  #luName: string | undefined;
  #functionsAgreed = false;
  #closedHere = false;

  constructor(
    private readonly link: Link,
    { device, lterm }: AttachRequest,
    private readonly terminal: TerminalEnd,
  ) {
    this.#type = terminalTypeName(device);
    this.#luName = lterm;
  }

  get lterm(): string {
    return printable(this.#luName ?? '');
  }

  /** Resolves in 3270 mode, and goes on passing records to the terminal until the connection ends. */
  async open(endpoint: string): Promise<void> {
    try {
      while (!this.#isNegotiated) this.#handle(await this.link.next());
    } catch (error) {
      const said = this.link.takeText().replace(/\s+/g, ' ').trim().slice(0, QUOTED_LENGTH);
      this.link.end(messageOf(error));
      throw said ? new Error(`it said "${said}", and ${messageOf(error)}`) : error;
    }
    this.link.negotiated();
    void this.#relay(endpoint);
  }

  receive(record: Buffer): void {
    this.link.sendRecord(record);
  }

  attention(): void {
    this.link.write(Buffer.of(IAC, this.link.isTn3270e ? TELNET.interrupt : TELNET.break));
  }

  disconnect(): void {
    this.#closedHere = true;
    this.link.end('the terminal disconnected');
  }

  async #relay(endpoint: string): Promise<void> {
    try {
      for (;;) this.#handle(await this.link.next());
    } catch (error) {
      this.link.end(messageOf(error));
      if (!this.#closedHere) this.terminal.disconnected(`Disconnected from ${endpoint}: ${messageOf(error)}`);
    }
  }

  get #isNegotiated(): boolean {
    return this.link.isTn3270e ? this.#functionsAgreed : this.link.carriesRecords;
  }

  /** Throws a `NameRefusal` if the host rejects the LU name. */
  #handle(event: TelnetEvent): void {
    const data = this.link.dataOf(event);
    if (data) this.terminal.receive(data);
    if (event.kind !== 'subnegotiation') return;
    if (event.option === OPTION.tn3270e && this.link.isTn3270e) this.#answerTn3270e(event.bytes);
    if (event.option === OPTION.terminalType && event.bytes[0] === TERMINAL_TYPE.send) {
      const suffix = this.#luName ? `@${this.#luName}` : '';
      this.link.subnegotiate(OPTION.terminalType, TERMINAL_TYPE.is, this.#type + suffix);
    }
  }

  #answerTn3270e(message: Buffer): void {
    if (startsWith(message, WORD.send, WORD.deviceType)) {
      this.#say(WORD.deviceType, WORD.request, this.#type, ...(this.#luName ? [WORD.connect, this.#luName] : []));
    } else if (startsWith(message, WORD.deviceType, WORD.is)) {
      this.#luName = parseDeviceMessage(message).name ?? this.#luName;
      this.#say(WORD.functions, WORD.request);
    } else if (startsWith(message, WORD.deviceType, WORD.reject)) {
      this.#rejected(message[3]);
    } else if (startsWith(message, WORD.functions, WORD.request)) {
      const { agreed, answer } = answerFunctions(message);
      this.#functionsAgreed = agreed;
      this.#say(...answer);
    } else if (startsWith(message, WORD.functions, WORD.is)) {
      this.#functionsAgreed = true;
    }
  }

  /** Unless the name was rejected, plain TN3270 may still work, or at least bring the host's reason as text. */
  #rejected(reason: number | undefined): void {
    const name = this.#luName;
    if (name && reason === REJECTION.inUse) throw new NameRefusal('inUse', `LU ${name} is in use`);
    if (name && reason === REJECTION.invalidName) throw new NameRefusal('invalidName', `it offers no LU named ${name}`);
    this.link.ours.withdraw(OPTION.tn3270e);
  }

  #say(...parts: (number | string)[]): void {
    this.link.subnegotiate(OPTION.tn3270e, ...parts);
  }
}

/** Resolves when the socket is ready for data, which with TLS means that the host has proved who it is. */
async function dial(options: ClientOptions, timeoutMs: number): Promise<Socket> {
  const socket = open(options);
  const timer = setTimeout(() => socket.destroy(new Error(`no answer came in ${inSeconds(timeoutMs)}`)), timeoutMs);
  try {
    await once(socket, options.tls ? 'secureConnect' : 'connect');
    return socket;
  } catch (error) {
    if (!options.tls || systemErrorCode(error) !== 'ECONNRESET') throw error;
    throw new Error('it ended the handshake. Perhaps it does not speak TLS on that port');
  } finally {
    clearTimeout(timer);
  }
}

function open({ host, port, tls }: ClientOptions): Socket {
  if (!tls) return connect({ host, port });
  const ca = tls.ca === undefined ? undefined : [...rootCertificates, checkedPem(tls.ca.toString())];
  return connectTls({ host, port, ca, rejectUnauthorized: true, servername: isIP(host) ? undefined : host });
}

/** Node ignores a CA that it cannot read, which would then look like the host's fault. */
function checkedPem(pem: string): string {
  try {
    new X509Certificate(pem);
    return pem;
  } catch {
    throw new Error('the CA file holds no certificate in PEM form');
  }
}
