import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { localDriver } from '../../../src/clients/driver/driver.ts';
import { FlowRun } from '../../../src/clients/flow/flow-run.ts';
import { parseFlow } from '../../../src/clients/flow/language/read-flow.ts';
import { Recorder } from '../../../src/clients/recorder/recorder.ts';
import { flowText, saveRecording } from '../../../src/clients/recorder/recording.ts';
import { KEY_NAMES } from '../../../src/dc/terminal/keyboard.ts';
import { temporaryFolder } from '../../support/system.ts';
import { outcomeOf, runOnShop, shopBlueprint, startShop } from './shop.ts';

/** `keys` takes actions, the names of keys, and text to type one character at a time. */
async function sitAt(driver, name?: string, recorder = new Recorder(driver.local.formats.describe)) {
  const driven = await driver.terminal(name);
  const namedTerminal = { terminal: driven.terminal, name: name ?? driven.name };
  const actionsOf = (key) => {
    if (typeof key !== 'string') return [key];
    return KEY_NAMES.includes(key) ? [{ name: key }] : [...key].map((text) => ({ name: 'type', text }));
  };
  const keys = (...all) => {
    for (const action of all.flatMap(actionsOf)) recorder.perform(namedTerminal, action);
    return driver.local.system.whenQuiet();
  };
  return { driven, recorder, namedTerminal, keys, text: () => flowText(recorder.peek(namedTerminal)) };
}

const PF5 = { name: 'pf', number: 5 };
const dryRun = async (text) => (await runOnShop(text)).failure?.step.at.line;

test('a recording has labels, outcomes and expectations, and no slips, times or secrets', async () => {
  const { recorder, namedTerminal, keys, text } = await sitAt(await startShop());
  await keys('shop', 'enter');
  recorder.start(namedTerminal);
  await keys('nit', 'backspace', 'backspace', 'ut', 'tab', 'x', 'reset', '2', 'tab', 'sesame', 'tab', 'tab', 'hi', PF5);
  expect(text().split('\n')).toEqual([
    'fill "Option" "shop"',
    'enter',
    '',
    '# The recording starts here.',
    'expect "Corner shop"',
    '',
    'fill "Item" "nut"',
    'fill "Count" "2"',
    `fill "PIN" "\${env.FLOW_PIN}"`,
    'fill "NOTE2" "hi"',
    'pf 5',
    'expect "Sold 2 of NUT"',
    '',
  ]);
  expect(await outcomeOf(text(), { env: { FLOW_PIN: '1' } })).toBe('passed');
});

test('keys typed ahead at a suspended terminal follow the steps at the master that freed it', async () => {
  const driver = await startShop();
  const user = await sitAt(driver);
  const master = await sitAt(driver, 'master', user.recorder);
  user.recorder.start(master.namedTerminal);
  await master.keys('/DBR DB STOCK', 'enter');
  await user.keys('SHOP SELLNUT   1', 'enter', 'home', 'tab');
  await master.keys('/START DB STOCK', 'enter');
  expect(user.text()).toMatch(/START DB STOCK"\nenter\n[\s\S]*terminal TERM1\nhome\ntab\nexpect "Corner shop"/);
  expect(await outcomeOf(`${user.text()}expect cursor "Count"`)).toBe('passed');
});

test('saving drops a lead-in that is not needed, never overwrites, and tells of a flow that fails', async () => {
  const driver = await startShop();
  const { recorder, namedTerminal, keys } = await sitAt(driver);
  const folder = temporaryFolder();
  await keys('clear', 'MENU', 'enter');
  recorder.start(namedTerminal);
  await keys('SHOP', 'enter');
  const first = saveRecording(recorder.peek(namedTerminal), folder, dryRun);
  expect(await first.verdict).toBe('It passes.');
  expect(readFileSync(first.file, 'utf8')).toMatch(/^(expect .*\n)+\nfill "Option" "SHOP"\n/);

  await driver.command('/STOP TRAN SHOP');
  await keys('enter');
  const second = saveRecording(recorder.peek(namedTerminal), folder, dryRun);
  expect(second.file).toMatch(/recording-2\.flow$/);
  expect(await second.verdict).toMatch(/^On fresh data it fails at line \d+\.$/);
});

test('whatever is edited, the flow leaves the same text in the fields', async () => {
  const blueprint = shopBlueprint();
  const moves = ['tab', 'backTab', 'left', 'right', 'delete', 'backspace', 'eraseEof', 'home', 'toggleInsert'];
  const key = fc.constantFrom(...moves, '1', '23', '4 5', '"\\', 'newline', 'eraseInput', {
    name: 'paste',
    text: '7\t8',
  });
  const property = fc.asyncProperty(fc.array(key, { maxLength: 12 }), async (pressed) => {
    const [live, replay] = await Promise.all([localDriver(blueprint), localDriver(blueprint)]);
    try {
      const { driven, recorder, namedTerminal, keys, text } = await sitAt(live);
      recorder.start(namedTerminal);
      await keys('SHOP', 'enter');
      for (const one of pressed) await keys(one, ...(namedTerminal.terminal.lock ? ['reset'] : []));
      const env = new Proxy({}, { get: () => '1' });
      const run = new FlowRun(replay, parseFlow(text(), 'a.flow').steps, { env });
      expect((await run.finish())?.reason).toBeUndefined();
      expect(run.current?.text).toBe(driven.text);
    } finally {
      await Promise.all([live.stop(), replay.stop()]);
    }
  });
  await fc.assert(property, { seed: 9, numRuns: 25 });
});
