import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/code-page.ts';
import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { CONNECTION_LIMITS } from '../../base/limits/limits.ts';
import { printable } from '../../base/text/printable.ts';
import type { Host } from '../../dc/terminal/connection.ts';
import type { Limits } from './limits.ts';
import { Link } from './link.ts';
import { causeOf, endpointName } from './network-errors.ts';
import { ServerSession } from './server-session.ts';

export interface ServeOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** Loopback by default. */
  readonly address?: string | undefined;
  /** The contents of two PEM files. */
  readonly tls?: { readonly cert: string | Buffer; readonly key: string | Buffer } | undefined;
  /** That of every client, since TN3270 does not negotiate one. */
  readonly codePage?: CodePage | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Gets one printable line as each connection begins and ends. */
  readonly log?: ((line: string) => void) | undefined;
}

export interface Tn3270Server {
  readonly address: string;
  readonly port: number;
  /** Stops listening, and resolves once every terminal has been detached from the host. */
  close(): Promise<void>;
}

/** Lets TN3270 and TN3270E clients attach to `host`. Rejects with a `UserError` if it cannot listen. */
export async function serveTn3270(host: Host, options: ServeOptions): Promise<Tn3270Server> {
  const limits = { ...CONNECTION_LIMITS, ...options.limits };
  const codePage = options.codePage ?? DEFAULT_CODE_PAGE;
  const log = (line: string): void => options.log?.(printable(line));
  const sessions = new Map<Link, Promise<unknown>>();
  const sockets = new Set<Socket>();
  const endOfTurn = sharedEndOfTurn();

  const server = await listen(options, limits, (socket) => {
    const link = new Link(socket, 'host', limits);
    const remoteAddress = socket.remoteAddress ?? 'an unknown address';
    const run = new ServerSession(link, { host, codePage, limits, remoteAddress, log, endOfTurn }).run();
    const logged = run.catch((error) => log(`The host failed to detach a terminal: ${messageOf(error)}`));
    sessions.set(
      link,
      logged.finally(() => sessions.delete(link)),
    );
  });
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.on('drop', () => log(`A client was turned away: the limit is ${limits.connections} connections`));
  server.on('error', (error) => log(`A client was turned away: ${causeOf(error)}`));
  server.on('tlsClientError', (_error, socket: Socket) => {
    log('A client was turned away: it did not complete the TLS handshake');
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

function sharedEndOfTurn(): () => Promise<void> {
  let end: Promise<void> | undefined;
  const pass = (resolve: () => void): void => {
    end = undefined;
    resolve();
  };
  return () => (end ??= new Promise((resolve) => setImmediate(pass, resolve)));
}

async function listen(options: ServeOptions, limits: Limits, accept: (socket: Socket) => void): Promise<Server> {
  const { port, address = '127.0.0.1', tls } = options;
  try {
    if (tls?.cert.length === 0 || tls?.key.length === 0) throw new Error('the TLS certificate or key is empty');
    const server = tls
      ? createTlsServer({ ...tls, handshakeTimeout: limits.negotiationMs }, accept)
      : createServer(accept);
    server.maxConnections = limits.connections;
    await once(server.listen({ port, host: address, backlog: limits.connections }), 'listening');
    return server;
  } catch (error) {
    throw new UserError(`Cannot listen on ${endpointName(address, port)}: ${causeOf(error)}.`);
  }
}
