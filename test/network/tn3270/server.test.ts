import { connect } from 'node:net';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { tn3270Host } from '../../../src/network/tn3270/client.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { eventually, serveGreeter } from './greeter.ts';

const ascii = (text: string) => Buffer.from(text).toString('hex');
const offering = (type: string) => `fffa1800${ascii(type)}fff0`;
const PLAIN = `fffc28 fffb18 ${offering('IBM-3278-2@RAW')} fffb19 fffd19 fffb00 fffd00`;
const EXTENDED = `fffb28 fffa280207${ascii('IBM-3278-2-E')}01${ascii('RAW')}fff0 fffa280307fff0`;

/** A client that sends fixed bytes. `heard` settles when the server has closed the connection. */
function rawClient(port: number, digits: string) {
  const socket = connect(port, '127.0.0.1').setNoDelay(true);
  onTestFinished(() => void socket.destroy());
  const chunks: Buffer[] = [];
  socket.on('error', () => {}).on('data', (chunk) => chunks.push(chunk));
  socket.write(hex(digits));
  const heard = new Promise<Buffer>((resolve) => socket.on('close', () => resolve(Buffer.concat(chunks))));
  return { socket, heard };
}

const goodClient = (port: number) => Terminal.connect(tn3270Host({ host: '127.0.0.1', port }), { device: MODEL_2 });

async function expectServed(terminal: Terminal) {
  terminal.perform({ name: 'type', text: 'ADA' });
  terminal.perform({ name: 'enter' });
  await eventually(() => expect(terminal.screen.text).toContain('HELLO ADA'));
}

describe('negotiation', () => {
  it('listens on loopback, and says when the port is taken', async () => {
    const { server, port } = await serveGreeter();
    expect(server.address).toBe('127.0.0.1');
    await expect(serveGreeter({ port })).rejects.toThrow('another program is using that port');
  });

  it('tells a plain telnet user what is needed', async () => {
    const { port } = await serveGreeter();
    const { heard } = rawClient(port, `fffc28 fffb18 ${offering('XTERM').repeat(2)}`);
    expect((await heard).toString()).toContain('needs a 3270 emulator, such as x3270. Your terminal type is XTERM.');
  });

  it.each([
    ['a printer', ascii('IBM-3287-1'), '04'],
    ['an associated printer', `${ascii('IBM-3287-1')}00${ascii('T1')}`, '07'],
    ['an unknown name', `${ascii('IBM-3278-2')}01${ascii('NOSUCH')}`, '03'],
    ['a malformed name', `${ascii('IBM-3278-2')}01${ascii('A\x1bB')}`, '03'],
  ])('rejects %s with the reason code of RFC 2355', async (_what, request, code) => {
    const { port } = await serveGreeter();
    const { heard } = rawClient(port, `fffb28 fffa280207${request}fff0 ff00`);
    expect(await heard).toEqual(hex(`fffd28 fffa280802fff0 fffa28020605${code}fff0`));
  });

  it('attaches afresh when a client gives up TN3270E half way', async () => {
    const { port, logged } = await serveGreeter();
    rawClient(port, `${EXTENDED.replace('fffa280307fff0', '')} ${PLAIN}`);
    await logged('RAW at 127.0.0.1 connected');
  });
});

describe('a bad client loses only its own connection', () => {
  it.each([
    ['malformed telnet', `${PLAIN} ff01`, {}, 'the telnet data is malformed'],
    ['malformed 3270 data', `${PLAIN} 7d4040 11 7f7f ffef`, {}, 'a field address is 4095'],
    ['a cut header', `${EXTENDED} 00 ffef`, {}, 'shorter than its TN3270E header'],
    ['an endless record', PLAIN + '40'.repeat(70_000), {}, 'a record is longer than 65536 bytes'],
    ['a flood', PLAIN + '6cffef'.repeat(5000), {}, 'more than 100 records ahead of the host'],
    ['leaving binary mode', `${PLAIN} fffc00`, {}, 'the client left 3270 mode'],
    ['a fault in the host', `${PLAIN} c14040 ffef`, {}, 'the host stumbled'],
    ['half a record', `${PLAIN} 7d40`, { recordMs: 50 }, 'a record took longer than 0.05 s'],
  ])('%s', async (_what, digits, limits, reason) => {
    const { host, port, logged } = await serveGreeter({ limits });
    const bystander = await goodClient(port);
    await rawClient(port, digits).heard;
    await logged(reason);
    expect([...host.terminals.keys()]).toEqual(['T1']);
    await expectServed(bystander);
  });

  it.each([
    ['before negotiation', '', { negotiationMs: 50 }, 'TN3270 negotiation took longer than 0.05 s'],
    ['afterwards', PLAIN, { idleMs: 50 }, 'it was idle for 0.05 s'],
  ])('silence %s', async (_when, digits, limits, reason) => {
    const { port, logged } = await serveGreeter({ limits });
    await rawClient(port, digits).heard;
    await logged(reason);
  });

  it('a record that trickles in for ever', async () => {
    const { port, logged } = await serveGreeter({ limits: { recordMs: 100 } });
    const { socket } = rawClient(port, PLAIN);
    const drip = setInterval(() => socket.write(hex('40 fff1')), 5);
    onTestFinished(() => clearInterval(drip));
    await logged('a record took longer than 0.1 s');
  });

  it('never reading', async () => {
    const { host, port, logged } = await serveGreeter();
    rawClient(port, PLAIN).socket.pause();
    await logged('RAW at 127.0.0.1 connected');
    const screen = Buffer.alloc(50_000, 0xf1);
    for (let count = 0; count < 1000; count++) host.terminals.get('RAW')?.receive(screen);
    await logged('more than 1048576 bytes of output went unread');
    await expectServed(await goodClient(port));
  });

  it('a drop while the host works', async () => {
    const { host, port, logged } = await serveGreeter();
    const { socket } = rawClient(port, `${PLAIN} 6c ffef`);
    await logged('RAW at 127.0.0.1 connected');
    const terminal = host.terminals.get('RAW');
    socket.resetAndDestroy();
    await logged('RAW at 127.0.0.1 disconnected');
    terminal?.receive(hex('f1c2'));
    expect(host.terminals.size).toBe(0);
  });

  it('one connection too many', async () => {
    const { port, logged } = await serveGreeter({ limits: { connections: 1 } });
    const first = await goodClient(port);
    await expect(goodClient(port)).rejects.toThrow('closed the connection');
    await logged('the limit is 1 connections');
    await expectServed(first);
  });

  it('any bytes, at any stage', async () => {
    const { host, port } = await serveGreeter();
    const bystander = await goodClient(port);
    const start = fc
      .tuple(fc.constantFrom(PLAIN, EXTENDED), fc.nat(60))
      .map(([all, size]) => hex(all).subarray(0, size));
    const piece = fc.oneof(
      fc.uint8Array(),
      fc.constantFrom('ffef', 'fffa28', 'fff0', '7d4040', 'fffc28', '00').map(hex),
    );
    const property = fc.asyncProperty(start, fc.array(piece), async (first, pieces) => {
      const { socket, heard } = rawClient(port, first.toString('hex'));
      for (const bytes of pieces) await new Promise((resolve) => socket.write(bytes, resolve));
      socket.end();
      await heard;
      await eventually(() => expect([...host.terminals.keys()]).toEqual(['T1']));
    });
    await fc.assert(property, { seed: 5, numRuns: 150 });
    await expectServed(bystander);
  });
});

it('delivers the last screen of a session that the host ends', async () => {
  const { host, port } = await serveGreeter();
  const terminal = await goodClient(port);
  host.terminals.get('T1')?.receive(hex('f5c2 c2e8c5'));
  host.terminals.get('T1')?.disconnected('Signed off');
  await eventually(() => expect(terminal.lock?.reason).toBe('disconnected'));
  expect(terminal.screen.text.trim()).toBe('BYE');
});

it('gives each of 200 terminals its own LTERM and its own reply', async () => {
  const { port } = await serveGreeter();
  const terminals = await Promise.all(Array.from({ length: 200 }, () => goodClient(port)));
  for (const terminal of terminals) {
    terminal.perform({ name: 'type', text: terminal.lterm });
    terminal.perform({ name: 'enter' });
  }
  expect(new Set(terminals.map(({ lterm }) => lterm)).size).toBe(200);
  for (const each of terminals) await eventually(() => expect(each.screen.rows[0]).toContain(`HELLO ${each.lterm} `));
});
