import { once } from 'node:events';
import { createServer } from 'node:net';
import { connectHost } from 'imslab';
import { expect, onTestFinished, test } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { serveTn3270 } from '../../../src/network/tn3270/server.ts';
import { hex, ManualHost } from '../../support/manual-host.ts';
import { OPEN, outcomeOf, startShop } from './shop.ts';

async function serve(host, timeout = 20_000) {
  const server = await serveTn3270(host, { port: 0 });
  onTestFinished(server.close);
  return () => connectHost({ host: '127.0.0.1', port: server.port, timeout });
}

const servedShop = async () => ({ openDriver: await serve((await startShop()).local.system) });

test('a flow runs over TN3270', async () => {
  const steps =
    `terminal clerk\nexpect "CLERK"\n${OPEN}fill "Item" "nut"\nfill "Count" "2"\n` +
    'pf 5\nexpect field "In stock" "3"';
  expect(await outcomeOf(steps, await servedShop())).toBe('passed');
});

test.each([
  'terminal master',
  'command "/DIS A"',
  'bmp RESTOCK',
  'clock "2026-01-01"',
  'restart',
  'crash',
  'expect not format SHOPO',
  'expect not segment STOCK ITEM',
  'expect not call DLET',
  'expect not output "x"',
  'expect abend U0001',
])('%s says that it needs the local system', async (step) => {
  expect(await outcomeOf(step, await servedShop())).toContain('needs the local system');
});

test('an MFS name says that it needs the local system', async () => {
  const openDriver = await serve((await startShop()).local.system);
  const terminal = await (await openDriver()).terminal();
  expect(() => terminal.snapshot('NOTE1')).toThrow('An MFS name needs the local system.');
  expect(() => terminal.snapshot('Notes')).toThrow('No field has the label "Notes". The screen has');
});

test('a host that refuses an LU name chooses one', async () => {
  const { system } = (await startShop()).local;
  const attach = (request, terminal) =>
    request.lterm ? Promise.reject(new UserError('No such LU.')) : system.attach(request, terminal);
  const steps = 'terminal a\ntype "x"\nterminal b\nexpect field "Option" ""\nterminal A\nexpect field "Option" "x"';
  expect(await outcomeOf(steps, { openDriver: await serve({ attach }) })).toBe('passed');
});

async function manualTerminal(timeout?: number) {
  const host = new ManualHost();
  const driver = await (await serve(host, timeout))();
  onTestFinished(() => driver.stop());
  void host.attached.then(() => host.send(hex('f5 02')));
  return { host, terminal: await driver.terminal() };
}

test('an expectation waits for output that comes after the keyboard has unlocked', async () => {
  const { host, terminal } = await manualTerminal();
  const expected = terminal.expect('AB');
  host.send(hex('f1 02 c1'));
  host.send(hex('f1 02 c1 c2'));
  await expected;
  expect(terminal.text.trim()).toBe('AB');
});

test('a time-out says what it waited for', async () => {
  const { terminal } = await manualTerminal(1000);
  await Promise.all([
    expect(terminal.expect('Hello')).rejects.toThrow('Timed out after 1 s. The screen does not show "Hello".'),
    expect(terminal.press('enter')).rejects.toThrow('Timed out after 1 s. The host has not unlocked the keyboard.'),
  ]);
});

test('the time-out also holds for a host that never negotiates', async () => {
  const silent = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const driver = await connectHost({ host: '127.0.0.1', port: silent.address().port, timeout: 200 });
  await expect(driver.terminal()).rejects.toThrow(/Cannot connect.* 0\.2 s/);
});
