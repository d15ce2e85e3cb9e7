import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PtySession } from '../../support/pty.ts';
import { temporaryFolder } from '../../support/system.ts';

// The bundle must lie inside the package, to find its dependencies and its formats.
mkdirSync('node_modules/.cache', { recursive: true });
const bundle = resolve(mkdtempSync('node_modules/.cache/flow-'));
beforeAll(() => void execFileSync(process.execPath, ['scripts/build.js', bundle]));
afterAll(() => rmSync(bundle, { recursive: true }));

function launch(cwd: string, ...args: string[]) {
  const command = [join(bundle, 'imslab.js'), ...args, '--app', resolve('samples/education')];
  const session = new PtySession(process.execPath, command, { cwd, columns: 100, rows: 40 });
  onTestFinished(() => session.close());
  return session;
}

test('Ctrl-O ends a recording, and the flow passes as it stands', async () => {
  const folder = temporaryFolder();
  const screen = launch(folder, 'record');
  await screen.waitFor('Recording a flow');
  screen.type('Education\r');
  await screen.waitFor('Course list');
  screen.type('math\r');
  await screen.waitFor('Course detail');
  screen.press('Ctrl-O');
  await screen.waitFor('Saved recording-1.flow. It passes.');
  screen.press('Ctrl-C');
  expect(await screen.waitForExit()).toBe(0);
  expect(readFileSync(join(folder, 'recording-1.flow'), 'utf8')).toContain(
    'fill "Course" "math"\nenter\nexpect "Course detail"',
  );
});

test('a flow plays step by step, across terminals and a restart, up to its failure', async () => {
  const steps =
    'terminal clerk\nfill "Option" "Education"\nenter\nterminal master\nrestart\nterminal clerk\nexpect "Course list"';
  const screen = launch(temporaryFolder({ 'a.flow': steps }), 'play', 'a.flow');
  await screen.waitFor('2: fill "Option" "Education"');
  screen.type('x ');
  await screen.waitFor('3: enter');
  expect(screen.text).toMatch(/===> Education /);
  screen.press('Enter');
  await screen.waitFor('Course list');
  screen.type('r');
  await screen.waitFor('Line 7 fails.');
  screen.type('mine');
  await screen.waitFor('===> mine');
  screen.press('Ctrl-C');
  expect(await screen.waitForExit()).toBe(1);
  expect(screen.text).toContain('a.flow:7: expect "Course list"');
});
