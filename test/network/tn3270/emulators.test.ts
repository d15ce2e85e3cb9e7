import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { expect, it, onTestFinished } from 'vitest';
import { describeWith, S3270 } from '../../support/s3270.ts';
import { eventually, makeCertificate, serveGreeter } from './greeter.ts';

describeWith('s3270', 'the server with s3270', () => {
  it.each([
    ['', 'connected-tn3270e'],
    ['N:', 'connected-3270'],
  ])('lets "%s" type after every screen', async (prefix, state) => {
    const { port } = await serveGreeter();
    const s3270 = await new S3270().connect(port, `${prefix}class01@`);
    expect(await s3270.text()).toMatch(/^ WELCOME CLASS01\n/);
    for (const name of ['ADA', 'GRACE']) {
      await s3270.run(`Wait(InputField) String(${name}) Enter()`);
      expect(await s3270.text()).toContain(`HELLO ${name}`);
    }
    expect(await s3270.run('Query(ConnectionState)')).toEqual([state]);
  });

  it('names the LU, and agrees to no function', async () => {
    const { port } = await serveGreeter();
    const s3270 = await new S3270().connect(port);
    expect(await s3270.run('Query(LuName)')).toEqual(['T1']);
    expect((await s3270.run('Query(Tn3270eOptions)')).join('')).toBe('');
  });

  it.each([
    [['-model', '3279-4'], '', 4, true, 43],
    [['-model', '3278-5'], 'N:', 5, true, 27],
    [['-model', '3278-3'], 'S:', 3, false, 32],
    [['-oversize', '100x50'], '', 2, true, 24],
  ])('learns the model of %j %s', async (options, prefix, model, extended, rows) => {
    const { host, port } = await serveGreeter();
    const s3270 = await new S3270(...options).connect(port, prefix);
    expect(host.requests).toMatchObject([{ device: { model, extended }, remoteAddress: '127.0.0.1' }]);
    expect(await s3270.rows()).toHaveLength(rows);
  });

  it('refuses a name that is in use or unknown, and takes the next in a list', async () => {
    const { host, port } = await serveGreeter();
    await new S3270().connect(port, 'ONE@');
    const second = await new S3270().connect(port, 'ONE,NOSUCH,TWO@');
    expect(await second.text()).toContain('WELCOME TWO');
    await new S3270().run(`Connect(ONE@127.0.0.1:${port}) Wait(30,Disconnect)`).catch(() => {});
    expect([...host.terminals.keys()]).toEqual(['ONE', 'TWO']);
  });

  it('shows a plain TN3270 client why it was refused', async () => {
    const { port } = await serveGreeter();
    const s3270 = new S3270();
    await s3270.run(`Connect(N:CLOSED@127.0.0.1:${port}) Wait(30,Disconnect)`).catch(() => {});
    expect(await s3270.text()).toContain('Closed for the night.');
  });

  it('passes Attn on, survives SysReq, and frees the LTERM of a client that leaves', async () => {
    const { host, port } = await serveGreeter();
    const s3270 = await new S3270().connect(port, 'N:');
    await s3270.run('SysReq() Wait(30,Unlock) Attn()');
    await eventually(() => expect(host.attention).toHaveBeenCalledOnce());
    await s3270.run('Disconnect()');
    await eventually(() => expect(host.terminals.size).toBe(0));
  });

  it('speaks TLS', async () => {
    const { tls, certFile } = makeCertificate('DNS:imslab.test');
    const { port } = await serveGreeter({ tls });
    const s3270 = await new S3270('-cafile', certFile, '-accepthostname', 'imslab.test').connect(port, 'L:');
    expect(await s3270.text()).toContain('WELCOME T1');
  });
});

describeWith('c3270', 'the server with c3270', () => {
  it('shows a screen in colour and answers Enter', async () => {
    const { port } = await serveGreeter();
    const size = { cols: 80, rows: 30 };
    const screen = new xterm.Terminal({ ...size, allowProposedApi: true });
    const c3270 = spawn('c3270', ['-model', '3279-2', `127.0.0.1:${port}`], { ...size, name: 'xterm-256color' });
    onTestFinished(() => c3270.kill('SIGKILL'));
    c3270.onData((data) => screen.write(data));
    const lines = () => Array.from({ length: size.rows }, (_, row) => screen.buffer.active.getLine(row));
    const lineWith = (text: string) => lines().find((line) => line?.translateToString().includes(text));

    await eventually(() => expect(lineWith('WELCOME T1')).toBeDefined());
    const ansiYellows = [3, 11];
    expect(ansiYellows).toContain(lineWith('WELCOME T1')?.getCell(1)?.getFgColor());
    c3270.write('Ada\r');
    await eventually(() => expect(lineWith('HELLO Ada')).toBeDefined());
  });
});
