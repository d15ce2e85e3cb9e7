// Usage: server.mjs HEX
// A server that does the least that a TN3270 client will accept. It runs until it is killed.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { frameRecord, TELNET } from '../src/network/tn3270/telnet.ts';
import { NO_HEADER } from './network.ts';

/** Answers a new connection, and each record, with the same screen. It negotiates and parses nothing. */
async function serveFixed(record: Buffer): Promise<void> {
  const screen = frameRecord(NO_HEADER, record);
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => chunk.at(-1) === TELNET.endOfRecord && socket.write(screen));
    socket.write(screen);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  console.log(`listening on 127.0.0.1:${(server.address() as AddressInfo).port}`);
}

await serveFixed(Buffer.from(process.argv[2] ?? '', 'hex'));
