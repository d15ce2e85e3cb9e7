// The TN3270 server: listening, a session for each client, and the negotiation that starts it.

import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import { messageOf, NameRefusal, UserError } from '../../base/errors/index.ts';
import { CONNECTION_LIMITS } from '../../base/limits/index.ts';
import { printable } from '../../base/text/index.ts';
import type { Host, HostEnd, TerminalEnd } from '../../dc/terminal/index.ts';
import { ALTERNATE_SIZES, COMMAND, DEFAULT_SIZE, parseInbound } from '../../dc/terminal/index.ts';
import { type ConnectionLimits, Link } from './link.ts';
import { causeOf, endpointName } from './network-errors.ts';
import type { TelnetEvent, TelnetOptions } from './telnet.ts';
import { ConnectionEnded, OPTION, RECORD_OPTIONS, TELNET, TERMINAL_TYPE } from './telnet.ts';
import {
  answerFunctions,
  luNameFault,
  MAX_ROUNDS,
  parseDeviceMessage,
  parseTerminalType,
  REJECTION,
  startsWith,
  type TerminalType,
  WORD,
} from './tn3270e.ts';

export interface ServeOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** Loopback by default. */
  readonly address?: string | undefined;
  /** The contents of two PEM files. */
  readonly tls?: { readonly cert: string | Buffer; readonly key: string | Buffer } | undefined;
  /** The code page of every client, since TN3270 does not negotiate one. */
  readonly codePage?: CodePage | undefined;
  readonly limits?: Partial<ConnectionLimits> | undefined;
  /** Gets one printable line as each connection begins and ends. */
  readonly log?: ((line: string) => void) | undefined;
}

export interface Tn3270Server {
  readonly address: string;
  readonly port: number;
  /** Stops listening, and resolves once every terminal has been detached from the host. */
  close(): Promise<void>;
}

interface SessionSettings {
  readonly host: Host;
  readonly codePage: CodePage;
  readonly limits: ConnectionLimits;
  readonly remoteAddress: string;
  readonly log: (line: string) => void;
}

/** The host's part in negotiation. */
interface HostAttachment {
  /** Resolves to the LTERM's name. Rejects with a `UserError` if the host refuses. */
  attach(type: TerminalType, luName: string | undefined): Promise<string>;
  detach(): void;
}

/** Lets TN3270 and TN3270E clients attach to `host`. Rejects with a `UserError` if it cannot listen. */
export async function serveTn3270(host: Host, options: ServeOptions): Promise<Tn3270Server> {
  const limits = { ...CONNECTION_LIMITS, ...options.limits };
  const codePage = options.codePage ?? DEFAULT_CODE_PAGE;
  const log = (line: string): void => options.log?.(printable(line));
  const sessions = new Map<Link, Promise<unknown>>();
  const sockets = new Set<Socket>();

  const server = await listen(options, limits, (socket) => {
    const link = new Link(socket, 'host', limits);
    const remoteAddress = socket.remoteAddress ?? 'an unknown address';
    const run = new ServerSession(link, { host, codePage, limits, remoteAddress, log }).run();
    const logged = run.catch((error) => log(`The host failed to detach a terminal: ${messageOf(error)}`));
    const ended = logged.finally(() => sessions.delete(link));
    sessions.set(link, ended);
  });
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.on('drop', () => log(`A client was refused: the limit is ${limits.connections} connections`));
  server.on('error', (error) => log(`A client was refused: ${causeOf(error)}`));
  server.on('tlsClientError', (_error, socket: Socket) => {
    log('A client was refused: it did not complete the TLS handshake');
    socket.destroy();
  });

  const { address, port } = server.address() as AddressInfo;
  const close = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const link of sessions.keys()) link.end('the server is stopping');
    await Promise.all(sessions.values());
    for (const socket of sockets) socket.destroy();
    await closed;
  };
  return { address, port, close };
}

let currentTurn: Promise<void> | undefined;

/** Input that arrives in one turn of the event loop is passed on together, so that one scheduling can take it all. */
function endOfTurn(): Promise<void> {
  currentTurn ??= nextTurn().then(() => {
    currentTurn = undefined;
  });
  return currentTurn;
}

async function listen(
  options: ServeOptions,
  limits: ConnectionLimits,
  accept: (socket: Socket) => void,
): Promise<Server> {
  const { port, address = '127.0.0.1', tls } = options;
  try {
    if (tls?.cert.length === 0 || tls?.key.length === 0) throw new Error('the TLS certificate or key is empty');
    const handshakeTimeout = limits.negotiationMs;
    const server = tls ? createTlsServer({ ...tls, handshakeTimeout }, accept) : createServer(accept);
    server.maxConnections = limits.connections;
    await once(server.listen({ port, host: address, backlog: limits.connections }), 'listening');
    return server;
  } catch (error) {
    throw new UserError(`Cannot listen on ${endpointName(address, port)}: ${causeOf(error)}.`);
  }
}

/** One client of the server, which the host sees as a terminal. */
class ServerSession implements HostAttachment, TerminalEnd {
  #hostEnd: HostEnd | undefined;
  #size = DEFAULT_SIZE;
  /** What the host wrote before the client was ready for it. Undefined once it is. */
  #held: Buffer[] | undefined = [];
  #unanswered = 0;
  /** From the call of `attach` until either side ends the session. */
  #isAttached = false;

  constructor(
    private readonly link: Link,
    private readonly settings: SessionSettings,
  ) {}

  /** Lasts as long as the connection. Whatever goes wrong, in the host too, ends only this connection. */
  async run(): Promise<void> {
    try {
      await negotiateAsHost(this.link, this);
      this.#begin();
      for (;;) {
        const event = await this.link.next();
        await endOfTurn();
        this.#handle(event);
      }
    } catch (error) {
      this.link.end(messageOf(error));
      this.#log(`disconnected: ${messageOf(error)}`);
      this.detach();
    }
  }

  async attach(type: TerminalType, luName: string | undefined): Promise<string> {
    const fault = luNameFault(luName);
    if (fault) throw new NameRefusal('invalidName', fault);
    const { host, codePage, remoteAddress } = this.settings;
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
    else this.link.sendRecord(fitted);
  }

  disconnected(reason: string): void {
    if (!this.#isAttached) return;
    this.#isAttached = false;
    this.link.end(reason);
  }

  #begin(): void {
    this.link.negotiated();
    this.#log('connected');
    for (const record of this.#held ?? []) this.link.sendRecord(record);
    this.#held = undefined;
  }

  #handle(event: TelnetEvent): void {
    const data = this.link.dataOf(event);
    if (data) this.#passOn(data);
    else if (isAttention(event)) this.#hostEnd?.attention?.();
    else if (event.kind === 'option' && !this.link.isTn3270e && !this.link.carriesRecords) {
      throw new ConnectionEnded('the client left 3270 mode');
    }
  }

  #passOn(record: Buffer): void {
    const limit = this.settings.limits.unansweredRecords;
    if (++this.#unanswered > limit) throw new ConnectionEnded(`it sent more than ${limit} records ahead of the host`);
    // Throws for a malformed record, so that the host never receives one.
    parseInbound(record, this.#size);
    this.#hostEnd?.receive(record);
  }

  #log(what: string): void {
    const { log, remoteAddress } = this.settings;
    log(`${this.#hostEnd?.lterm ?? 'A client'} at ${remoteAddress} ${what}`);
  }
}

/** To a model 2 both erasing commands are the same, but IBM-DYNAMIC, which is treated as one, would change its size. */
function inDefaultSize(record: Buffer): Buffer {
  if (record[0] !== COMMAND.eraseWriteAlternate) return record;
  return Buffer.concat([Buffer.of(COMMAND.eraseWrite), record.subarray(1)]);
}

function isAttention(event: TelnetEvent): boolean {
  return event.kind === 'command' && (event.command === TELNET.break || event.command === TELNET.interrupt);
}

/** Brings a client into 3270 mode, attached to the host: by TN3270E if it agrees, and by plain TN3270 if not. */
async function negotiateAsHost(link: Link, attachment: HostAttachment): Promise<void> {
  const willing = await agree(link, [link.theirs], [OPTION.tn3270e]);
  if (willing && (await agreeDevice(link, attachment)) && (await agreeFunctions(link))) return;
  attachment.detach();
  link.theirs.withdraw(OPTION.tn3270e);
  await negotiatePlain(link, attachment);
}

/** A rejected client may ask again, as one with a list of LU names does. */
async function agreeDevice(link: Link, attachment: HostAttachment): Promise<boolean> {
  link.subnegotiate(OPTION.tn3270e, WORD.send, WORD.deviceType);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const message = await subnegotiation(link, OPTION.tn3270e);
    if (!message) return false;
    const answer = await answerDevice(message, attachment);
    link.subnegotiate(OPTION.tn3270e, WORD.deviceType, ...answer);
    if (answer[0] === WORD.is) return true;
  }
  return false;
}

async function answerDevice(message: Buffer, attachment: HostAttachment): Promise<(number | string)[]> {
  if (!startsWith(message, WORD.deviceType, WORD.request)) throw outOfTurn();
  const request = parseDeviceMessage(message);
  const type = parseTerminalType(request.type);
  if (request.associates) return rejection('unsupported');
  if (!type) return rejection('invalidType');
  try {
    return [WORD.is, request.type, WORD.connect, await attachment.attach(type, request.name)];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return rejection(error instanceof NameRefusal ? error.reason : 'unknown');
  }
}

async function agreeFunctions(link: Link): Promise<boolean> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const message = await subnegotiation(link, OPTION.tn3270e);
    if (!message) return false;
    if (startsWith(message, WORD.functions, WORD.is)) return message.length === 2;
    if (!startsWith(message, WORD.functions, WORD.request)) throw outOfTurn();
    const { agreed, answer } = answerFunctions(message);
    link.subnegotiate(OPTION.tn3270e, ...answer);
    if (agreed) return true;
  }
  return false;
}

/** Plain TN3270 has no reason codes, so a refusal goes as text before 3270 mode begins (RFC 1646). */
async function negotiatePlain(link: Link, attachment: HostAttachment): Promise<void> {
  try {
    await attachment.attach(...(await askTerminalType(link)));
  } catch (error) {
    if (error instanceof UserError) link.write(Buffer.from(`${error.message.replace(/[^ -~]/g, '?')}\r\n`));
    throw error;
  }
  if (!(await agree(link, [link.theirs, link.ours], RECORD_OPTIONS))) {
    throw new ConnectionEnded('the client refused binary records');
  }
}

/** A client with several types gives the next each time it is asked, and repeats its last (RFC 1091). */
async function askTerminalType(link: Link): Promise<[TerminalType, string | undefined]> {
  const offered = new Set<string>();
  await agree(link, [link.theirs], [OPTION.terminalType]);
  while (link.theirs.isOn(OPTION.terminalType) && offered.size < MAX_ROUNDS) {
    link.subnegotiate(OPTION.terminalType, TERMINAL_TYPE.send);
    const text = (await subnegotiation(link, OPTION.terminalType))?.toString('latin1', 1);
    if (text === undefined || offered.has(text)) break;
    const [name = '', luName] = text.split(/@(.*)/s);
    const type = parseTerminalType(name);
    if (type) return [type, luName];
    offered.add(text);
  }
  const [first = 'unknown'] = offered;
  throw new UserError(`This port needs a 3270 emulator, such as x3270. Your terminal type is ${printable(first)}.`);
}

async function agree(link: Link, sides: readonly TelnetOptions[], options: readonly number[]): Promise<boolean> {
  const wanted = options.flatMap((option) => sides.map((side) => ({ side, option })));
  for (const { side, option } of wanted) side.ask(option);
  while (wanted.some(({ side, option }) => side.awaitsAnswer(option))) await link.next();
  return wanted.every(({ side, option }) => side.isOn(option));
}

/** Undefined if the client turns the option off instead. */
async function subnegotiation(link: Link, option: number): Promise<Buffer | undefined> {
  while (link.theirs.isOn(option)) {
    const event = await link.next();
    if (event.kind === 'subnegotiation' && event.option === option) return event.bytes;
  }
  return undefined;
}

const rejection = (reason: keyof typeof REJECTION): number[] => [WORD.reject, WORD.reason, REJECTION[reason]];
const outOfTurn = (): ConnectionEnded => new ConnectionEnded('a TN3270E message came out of turn');
