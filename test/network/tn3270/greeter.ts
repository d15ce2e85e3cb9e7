import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { NameRefusal, UserError } from '../../../src/base/errors/index.ts';
import type { AttachRequest, Host, HostEnd, TerminalEnd } from '../../../src/dc/terminal/connection.ts';
import { ALTERNATE_SIZES } from '../../../src/dc/terminal/connection.ts';
import { OutboundRecord, parseInbound } from '../../../src/dc/terminal/host-records.ts';
import { type ServeOptions, serveTn3270 } from '../../../src/network/tn3270/server.ts';

/** Greets whatever is typed. It has no LU named NOSUCH, and refuses CLOSED in words of its own. */
class Greeter implements Host {
  readonly terminals = new Map<string, TerminalEnd>();
  readonly requests: AttachRequest[] = [];
  readonly attention = vi.fn();

  async attach(request: AttachRequest, terminal: TerminalEnd): Promise<HostEnd> {
    const { device, lterm = `T${this.requests.length + 1}` } = request;
    this.requests.push(request);
    if (this.terminals.has(lterm)) throw new NameRefusal('inUse', `LTERM ${lterm} is in use.`);
    if (lterm === 'NOSUCH') throw new NameRefusal('invalidName', 'There is no LTERM NOSUCH.');
    if (lterm === 'CLOSED') throw new UserError('Closed for the night.');
    this.terminals.set(lterm, terminal);

    const show = (text: string) => {
      const record = new OutboundRecord(device, 'eraseWriteAlternate', { unlock: true });
      record.field({ protected: true, colour: 'yellow' }).text(text, 39).field().cursor();
      terminal.receive(record.at(70).field({ protected: true }).toBuffer());
    };
    const receive = (record: Buffer) => {
      const { aid, fields } = parseInbound(record, ALTERNATE_SIZES[device.model]);
      if (aid === 'pf13') throw new Error('the host stumbled');
      if (aid !== 'pa1') show(`HELLO ${fields.map(({ data }) => device.codePage.decode(data))}`);
    };
    show(`WELCOME ${lterm}`);
    const disconnect = () => void this.terminals.delete(lterm);
    return { lterm, receive, attention: this.attention, disconnect };
  }
}

/** A server on loopback that lasts as long as the test. */
export async function serveGreeter(options: Partial<ServeOptions> = {}) {
  const host = new Greeter();
  const lines: string[] = [];
  const server = await serveTn3270(host, { port: 0, log: (line) => lines.push(line), ...options });
  onTestFinished(server.close);
  const logged = (text: string) => eventually(() => expect(lines.join('\n')).toContain(text));
  return { host, server, port: server.port, logged };
}

export function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, { timeout: 30_000, interval: 5 });
}

/** A self-signed certificate for a subject such as `IP:127.0.0.1`. */
export function makeCertificate(subject: string) {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [certFile, keyFile] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=imslab';
  const files = ['-addext', `subjectAltName=${subject}`, '-out', certFile, '-keyout', keyFile];
  execFileSync('openssl', [...request.split(' '), ...files], { stdio: 'ignore' });
  return { certFile, tls: { cert: readFileSync(certFile), key: readFileSync(keyFile) } };
}
