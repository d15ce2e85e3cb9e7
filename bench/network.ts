// Servers in processes of their own, and a TN3270 client that does the least it can.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../src/base/files/package-folder.ts';
import { CONNECTION_LIMITS } from '../src/base/limits/index.ts';
import {
  frameRecord,
  frameSubnegotiation,
  IAC,
  OPTION,
  TELNET,
  TERMINAL_TYPE,
  type TelnetEvent,
  TelnetParser,
} from '../src/network/tn3270/telnet.ts';
import type { Dial } from './clerk.ts';
import { writeTeller } from './teller.ts';

export const IMSLAB = packagePath('dist', 'imslab.js');
export const SERVER = fileURLToPath(new URL('server.mjs', import.meta.url));
export const NO_HEADER = Buffer.alloc(0);

export interface Server {
  readonly port: number;
  readonly pid: number | undefined;
}

export function imslabServe(application: string, data: string, imslab = IMSLAB): string[] {
  return [imslab, 'serve', '--port', '0', '--app', application, '--data', data];
}

export function tellerServer(folder: string): string[] {
  return imslabServe(writeTeller(folder), join(folder, 'data'));
}

/** Runs a script that says where it listens as `imslab serve` does, for as long as `use` takes. */
export async function withServer<T>(args: readonly string[], use: (server: Server) => Promise<T>): Promise<T> {
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(server, 'exit');
  try {
    const [announcement] = await Promise.race([once(server.stdout, 'data'), ended]);
    const port = /listening on \S+:(\d+)/.exec(String(announcement))?.[1];
    if (!port) throw new Error(`${args.join(' ')} did not start.`);
    return await use({ port: Number(port), pid: server.pid });
  } finally {
    server.kill();
    await ended;
  }
}

export function overTn3270({ port }: Server): Dial {
  return async (receive, fail) => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true });
    const parser = new TelnetParser(CONNECTION_LIMITS.recordBytes);
    socket.on('error', fail).on('close', () => fail(new Error('The server closed the connection.')));
    socket.on('data', (chunk) => {
      parser.push(chunk);
      for (let event = parser.next(); event; event = parser.next()) {
        if (event.kind === 'record') receive(event.bytes);
        else socket.write(answerTo(event));
      }
    });
    return (record) => socket.write(frameRecord(NO_HEADER, record));
  };
}

/** A 3279 agrees to everything but TN3270E. */
function answerTo(event: TelnetEvent): Buffer {
  if (event.kind !== 'option') return frameSubnegotiation(OPTION.terminalType, [TERMINAL_TYPE.is, 'IBM-3279-2-E']);
  const agreement = event.verb === TELNET.do ? TELNET.will : TELNET.do;
  return Buffer.of(IAC, event.option === OPTION.tn3270e ? TELNET.wont : agreement, event.option);
}
