// Usage: server.mjs fixed HEX | server.mjs teller FOLDER
// The servers that `imslab serve` cannot stand for. Each runs until it is killed.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { serveTn3270 } from '../src/network/tn3270/server.ts';
import { frameRecord, TELNET } from '../src/network/tn3270/telnet.ts';
import { NO_HEADER } from './network.ts';
import { withTeller } from './teller.ts';

const announce = (port: number): void => console.log(`listening on 127.0.0.1:${port}`);

/** Answers a new connection, and each record, with the same screen. It negotiates and parses nothing. */
async function serveFixed(record: Buffer): Promise<void> {
  const screen = frameRecord(NO_HEADER, record);
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => chunk.at(-1) === TELNET.endOfRecord && socket.write(screen));
    socket.write(screen);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  announce((server.address() as AddressInfo).port);
}

function serveTeller(folder: string): Promise<void> {
  return withTeller(folder, "the system's thread", async (system) => {
    const server = await serveTn3270(system, { port: 0 });
    announce(server.port);
    await once(process, 'SIGTERM');
    await server.close();
  });
}

const [kind, argument = ''] = process.argv.slice(2);
await (kind === 'fixed' ? serveFixed(Buffer.from(argument, 'hex')) : serveTeller(argument));
