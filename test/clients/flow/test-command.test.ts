import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { WatchedFiles } from '../../../src/cli/flows/run-tests.ts';
import { runCommandLine } from '../../../src/cli/program.ts';
import { Coverage, coverageLines } from '../../../src/clients/flow/coverage.ts';
import { temporaryFolder } from '../../support/system.ts';
import { OPEN, outcomeOf, startShop } from './shop.ts';

const PASSES = 'expect "Option"';
const HOSTILE = "<b>&']]></pre>";

/** `imslab test` on an application that holds nothing but these files. */
function testing(files, env = {}) {
  const folder = temporaryFolder(files);
  const stop = new AbortController();
  const outcome = { text: '', code: 0 };
  const stream = { write: (text) => Object.assign(outcome, { text: outcome.text + text }) };
  const fail = (code) => Object.assign(outcome, { code });
  const context = { stdout: stream, stderr: stream, env, cwd: '/none', fail, stopSignal: () => stop.signal };
  const runWithoutApp = async (...args) => {
    Object.assign(outcome, { text: '', code: 0 });
    await runCommandLine(['test', ...args], context);
    return outcome;
  };
  const run = (...args) => runWithoutApp('--app', folder, ...args);
  return { path: (name) => join(folder, name), run, runWithoutApp, outcome, stop };
}

test('counts each flow and row, and a flow that cannot be read is a failure', async () => {
  const { run } = testing({
    'a.flow': `table "t.csv"\nexpect "\${word}"`,
    't.csv': 'word\nOption\nMissing',
    'b.flow': PASSES,
    'c.flow': 'entre',
    'd.flow': '',
    'e.steps': 'not run',
  });
  const { text, code } = await run();
  expect(text).toMatch(/^pass .*a\.flow \[row 1: Option\].*\nFAIL .*a\.flow \[row 2: Missing\]/);
  expect(text).toMatch(/\n2 passed, 3 failed\n$/);
  expect(code).toBe(1);
  expect(await run('--filter', 'B.FLOW')).toEqual({ text: expect.stringMatching(/\n1 passed, 0 failed\n$/), code: 0 });
});

test('nothing to run is an error', async () => {
  const { run, path } = testing({ 'a.flow': PASSES });
  await expect(run(path('a.flow'), temporaryFolder())).rejects.toThrow('There are no flows in');
  await expect(run(path('none.flow'))).rejects.toThrow('no such file');
  await expect(run('--filter', '!')).rejects.toThrow('No flow has ! in its name.');
});

test('without --app, flows run on the application that they lie in', async () => {
  const { runWithoutApp, path } = testing({
    'imslab.json': JSON.stringify({ menu: [{ label: 'Till', description: 'Sell things', enter: 'TILL' }] }),
  });
  mkdirSync(path('flows'));
  writeFileSync(path('flows/a.flow'), 'expect "Sell things"\nexpect not "Education"');
  for (const named of ['.', 'flows', 'flows/a.flow']) {
    expect((await runWithoutApp(path(named))).text).toContain('1 passed, 0 failed');
  }
});

test('a report never takes the place of a flow, and nothing runs if it cannot be written', async () => {
  const files = { 'a.flow': 'include "a.steps"', 'a.steps': PASSES, 'b.flow': PASSES };
  const { run, path, outcome } = testing(files);
  await expect(run('--html', path('b.flow'), path('a.flow'))).rejects.toThrow('that is a flow');
  await expect(run('--junit', path('a.steps'))).rejects.toThrow('or a file that one reads');
  await expect(run('--junit', path('.'))).rejects.toThrow('that is a folder');
  await expect(run('--junit', path('r'), '--html', path('r'))).rejects.toThrow('the other report goes there');
  expect(outcome.text).toBe('');
  for (const [name, text] of Object.entries(files)) expect(readFileSync(path(name), 'utf8')).toBe(text);
});

test("JUnit's message is the whole reason, on one line", async () => {
  const { run, path } = testing({ 'a.flow': 'command "/STOP TRAN NONE"' });
  await run('--junit', path('j.xml'));
  expect(readFileSync(path('j.xml'), 'utf8')).toMatch(/message="The command was rejected: DFS.*NONE"/);
});

test('--tls alone is refused, since the flows would pass without reaching any host', async () => {
  await expect(testing({ 'a.flow': PASSES }).run('--tls')).rejects.toThrow('--tls and --ca need --host.');
});

test('a missing golden fails in CI, unless it is to be updated', async () => {
  const { run } = testing({ 'a.flow': 'expect screen menu' }, { CI: 'true' });
  expect((await run()).code).toBe(1);
  expect((await run('--update')).text).toMatch(/Wrote .*a\.menu\.screen/);
  expect((await run()).code).toBe(0);
});

test("users' text stays text in the terminal, in XML and in HTML", async () => {
  const { run, path } = testing({
    'a<i>.flow': `type "${HOSTILE}"\nexpect "\x1b[2J\x00"`,
    'b.flow': PASSES,
    'c.flow': '<b>',
  });
  const { text } = await run('--junit', path('out/j.xml'), '--html', path('out/r.html'));
  const [xml, html] = ['out/j.xml', 'out/r.html'].map((name) => readFileSync(path(name), 'utf8'));
  expect(xml).toContain('tests="3" failures="1" errors="1"');
  expect(new Set(xml.match(/(?<=<)\w+/g))).toEqual(
    new Set(['testsuites', 'testsuite', 'testcase', 'failure', 'error']),
  );
  expect(html.match(/<svg/g)).toHaveLength(3);
  for (const page of [xml, html]) {
    expect(page).toContain('&#60;b&#62;&#38;&#39;]]&#62;&#60;/pre&#62;');
    expect(page).not.toContain('<i>');
  }
  for (const output of [text, xml, html]) expect(output.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test('--watch runs again after a change', async () => {
  const { run, path, outcome, stop } = testing({ 'a.flow': 'expect "Missing"' });
  const watching = run('--watch', '--junit', path('j.xml'));
  await vi.waitFor(() => expect(outcome.text).toMatch(/0 passed, 1 failed\s+Watching/), 30_000);
  writeFileSync(path('a.flow'), PASSES);
  await vi.waitFor(() => expect(outcome.text).toContain('1 passed, 0 failed'), 30_000);
  stop.abort();
  await watching;
});

test('--watch sees what is saved during a run, but not what the run wrote', async () => {
  const folder = temporaryFolder({ 'a.flow': PASSES });
  const files = new WatchedFiles();
  const seesChange = async (ms) => {
    const signal = AbortSignal.timeout(ms);
    await files.nextChange(signal);
    return !signal.aborted;
  };
  files.add([folder]);
  writeFileSync(join(folder, 'a.menu.screen'), '');
  files.accept([join(folder, 'a.menu.screen')]);
  expect(await seesChange(700)).toBe(false);

  writeFileSync(join(folder, 'b.flow'), PASSES);
  files.accept([]);
  expect(await seesChange(30_000)).toBe(true);
});

test('coverage lists what no flow reached', async () => {
  const driver = await startShop();
  const coverage = new Coverage(driver.local.system.installation);
  coverage.follow(driver);
  expect(await outcomeOf(`${OPEN}pf 5`, { openDriver: async () => driver })).toBe('passed');
  expect(coverage.counts().flatMap(coverageLines)).toEqual([
    'Transactions: 1 of 2 reached. Not reached:',
    '  SPARE',
    'Formats: 1 of 2 reached. Not reached:',
    '  SPAREO',
    'PF keys: 1 of 2 reached. Not reached:',
    '  SHOPF PF6',
  ]);
});

test("a flow can use the tutor's flow pad", async () => {
  const steps = ['type "TUTOR"', 'enter', 'type "14"', 'enter', 'enter', 'enter', 'expect "Done! It passed"'];
  const { run, path } = testing({ 'pad.flow': steps.join('\n') });
  expect((await run('--app', packagePath('samples', 'tutor'), path('pad.flow'))).text).toContain('1 passed, 0 failed');
});
