import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { type ClientOptions, tn3270Host } from '../../../src/network/tn3270/client.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { describeWith } from '../../support/s3270.ts';
import { eventually, makeCertificate, serveGreeter } from './greeter.ts';

async function connect(port: number, options: Partial<ClientOptions> = {}, lterm?: string) {
  const host = tn3270Host({ host: '127.0.0.1', port, ...options });
  const terminal = await Terminal.connect(host, { device: { ...MODEL_2, model: 4 }, lterm });
  onTestFinished(() => terminal.disconnect());
  return terminal;
}

const shows = (terminal: Terminal, text: string) => eventually(() => expect(terminal.screen.text).toContain(text));
const ascii = (text: string) => Buffer.from(text).toString('hex');

/** A host that sends fixed bytes, and keeps what it hears in hexadecimal. */
async function scriptedHost(digits: string) {
  const state = { port: 0, heard: '' };
  const server = createServer((socket: Socket) => {
    socket.on('error', () => {}).write(hex(digits));
    socket.on('data', (chunk) => {
      state.heard += chunk.toString('hex');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  state.port = (server.address() as AddressInfo).port;
  return state;
}

describe('with our own server', () => {
  it('works a screen, sends Attn, and hears of the end', async () => {
    const { host, server, port } = await serveGreeter();
    const terminal = await connect(port);
    terminal.perform({ name: 'type', text: 'Ada' });
    terminal.perform({ name: 'enter' });
    await shows(terminal, 'HELLO Ada');
    expect([terminal.lterm, terminal.screen.size.rows]).toEqual(['T1', 43]);
    terminal.perform({ name: 'attention' });
    await eventually(() => expect(host.attention).toHaveBeenCalledOnce());
    await server.close();
    expect(host.terminals.size).toBe(0);
    await eventually(() => expect(terminal.lock?.explanation).toMatch(/^Disconnected from 127.0.0.1:\d+: .*closed/));
  });

  it.each([
    ['TAKEN', 'LU TAKEN is in use.'],
    ['NOSUCH', 'it offers no LU named NOSUCH.'],
    ['CLOSED', 'it said "Closed for the night."'],
    ['FAR TOO LONG', 'An LU name has 1 to 8'],
  ])('says why %s is refused', async (lterm, message) => {
    const { port } = await serveGreeter();
    await connect(port, {}, 'TAKEN');
    const refusal = await connect(port, {}, lterm).catch((error) => error);
    expect(refusal).toBeInstanceOf(UserError);
    expect(refusal.message).toContain(message);
  });

  it('says when nothing is listening', async () => {
    const { server, port } = await serveGreeter();
    await server.close();
    await expect(connect(port)).rejects.toThrow(`Cannot connect to 127.0.0.1:${port}: nothing is listening there.`);
  });
});

describe('with other hosts', () => {
  it("negotiates plain TN3270 as RFC 1576 shows it, and keeps X'FF' and line ends as data", async () => {
    const greeting = `${ascii('Hello\r\n')} fffd18 fffa1801fff0 fffd1f fffd19 fffb19 fffd00 fffb00`;
    const host = await scriptedHost(`${greeting} f5c2 c1 ffff 0d0a c2 ffef f6 ffef`);
    await connect(host.port, {}, 'LU1');
    const answers = `fffb18 fffa1800${ascii('IBM-3278-4-E@LU1')}fff0 fffc1f fffb19 fffd19 fffb00 fffd00`;
    await eventually(() => expect(hex(host.heard)).toEqual(hex(`${answers} 604040 c1 ffff 0d c2 ffef`)));
  });

  it('negotiates TN3270E as RFC 2355 shows it, and declines a function', async () => {
    const type = ascii('IBM-3278-4-E');
    const offers = `fffd28 fffa280802fff0 fffa280204${type}01${ascii('TCP001')}fff0 fffa28030702fff0 fffa280304fff0`;
    const host = await scriptedHost(`${offers} 0300000000 31 ffef 0000000001 f5c2c8c9 ffef`);
    const terminal = await connect(host.port);
    await shows(terminal, 'HI');
    expect(terminal.lterm).toBe('TCP001');
    const answers = `fffb28 fffa280207${type}fff0 fffa280307fff0 fffa280307fff0`;
    await eventually(() => expect(hex(host.heard)).toEqual(hex(answers)));
  });

  it('gives up on one that is no TN3270 host, and quotes it harmlessly', async () => {
    const { port } = await scriptedHost(ascii('SSH-2.0\x1b[2J\r\n'));
    await expect(connect(port, { limits: { negotiationMs: 1000 } })).rejects.toThrow(
      'it said "SSH-2.0.[2J", and TN3270 negotiation took longer than 1 s.',
    );
  });
});

describeWith('openssl', 'with TLS', () => {
  it('trusts a certificate only if its signer is known and its name is right', async () => {
    const [right, wrong] = [makeCertificate('IP:127.0.0.1'), makeCertificate('DNS:imslab.test')];
    const [{ port }, misnamed] = [await serveGreeter(right), await serveGreeter(wrong)];
    await shows(await connect(port, { tls: { ca: right.tls.cert } }), 'WELCOME');
    await expect(connect(port, { tls: {} })).rejects.toThrow('not signed by an authority that is trusted here');
    await expect(connect(port, { tls: { ca: 'junk' } })).rejects.toThrow('the CA file holds no certificate');
    await expect(connect(misnamed.port, { tls: { ca: wrong.tls.cert } })).rejects.toThrow('for another host name');
  });

  it('says when the host does not speak it', async () => {
    const { port } = await serveGreeter();
    await expect(connect(port, { tls: {} })).rejects.toThrow('it does not speak TLS on that port');
  });

  it('turns away a client that never shakes hands', async () => {
    const { port, logged } = await serveGreeter({ ...makeCertificate('IP:127.0.0.1'), limits: { negotiationMs: 50 } });
    await expect(connect(port)).rejects.toThrow(UserError);
    await logged('did not complete the TLS handshake');
  });

  it('will not serve with a wrong key or certificate', async () => {
    const [{ tls }, other] = [makeCertificate('IP:127.0.0.1'), makeCertificate('IP:127.0.0.1')];
    await expect(serveGreeter({ tls: { ...tls, key: other.tls.key } })).rejects.toThrow('does not belong to');
    await expect(serveGreeter({ tls: { ...tls, key: 'junk' } })).rejects.toThrow('the TLS key is not');
    const key = createPrivateKey(tls.key).export({
      type: 'pkcs8',
      format: 'pem',
      cipher: 'aes128',
      passphrase: 'secret',
    });
    await expect(serveGreeter({ tls: { ...tls, key } })).rejects.toThrow('the TLS key is encrypted');
    await expect(serveGreeter({ tls: { ...tls, cert: 'junk' } })).rejects.toThrow('certificate is not in PEM form');
  });
});
