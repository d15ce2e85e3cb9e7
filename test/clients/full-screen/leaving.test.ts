import { expect, test } from 'vitest';
import { type PtySession, UNTOUCHED_MODES } from '../../support/pty.ts';
import { useDemo } from './demo/start.ts';

const { start, launch } = useDemo();
const RESOLVED = 'Before\nResolved (raw mode off)';

test.each<[string, (session: PtySession) => void, number, string]>([
  ['Ctrl-C during a wait', (session) => session.press('F5', 'Ctrl-C'), 0, RESOLVED],
  ['Ctrl-C in the help', (session) => session.press('Ctrl-G', 'Ctrl-A', 'Ctrl-C'), 0, RESOLVED],
  ['Ctrl-A q', (session) => session.type('\x01q'), 0, RESOLVED],
  ['Alt-Q', (session) => session.press('Alt-Q'), 0, RESOLVED],
  ['an abort', (session) => session.kill('SIGTERM'), 0, RESOLVED],
  ['an abort in an exit handler', (session) => session.kill('SIGUSR2'), 3, 'Before'],
  ['a fault', (session) => session.press('F10'), 0, 'Before\nRejected: The host broke. (raw mode off)'],
])('%s restores the terminal', async (_, leave, code, text) => {
  const session = await start();
  leave(session);
  expect(await session.waitForExit()).toBe(code);
  expect(session.text.trim()).toBe(text);
  expect(session.modes).toEqual(UNTOUCHED_MODES);
  expect(session.lookAt({ row: 2, column: 1 })).toMatchObject({ colour: undefined, background: undefined });
});

test('a host that refuses the only tab ends the run with its reason', async () => {
  const session = launch({}, ['2', '[{"lterm": "TAKEN"}]']);
  await session.waitForExit();
  expect(session.text.trim()).toBe('Before\nRejected: LTERM TAKEN is in use. (raw mode off)');
  expect(session.modes).toEqual(UNTOUCHED_MODES);
});
