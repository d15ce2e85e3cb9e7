import { expect, test } from 'vitest';
import { capabilitiesOf } from '../../../src/clients/full-screen/output/terminfo.ts';
import { UNTOUCHED_MODES } from '../../support/pty.ts';
import { useDemo } from './demo/start.ts';

const { start, launch } = useDemo();
const COLOURS = ['blue', 'red', 'pink', 'green', 'turquoise', 'yellow', 'white'];

test('the seven colours differ, on a black that no theme can change, with their highlights', async () => {
  const session = await start();
  expect(new Set(COLOURS.map((name) => session.lookAt(name).colour)).size).toBe(7);
  expect(session.lookAt({ row: 24, column: 80 }).background).toBe(16);
  expect(session.lookAt('Reversed')).toMatchObject({ reverse: true, background: 16 });
  expect(session.lookAt('Blinking').blink).toBe(true);
  expect([11, 12, 21, 22].map((column) => session.lookAt({ row: 5, column }).underline)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('NO_COLOR sends no colour, and bright text and the front tab still stand out', async () => {
  const session = await start({ columns: 100, rows: 30, env: { NO_COLOR: '1' } });
  const renditions = session.output.split('\x1b').flatMap((part) => /^\[([\d;]*)m/.exec(part)?.[1]?.split(';') ?? []);
  expect(new Set(renditions)).toEqual(new Set(['0', '1', '4', '5', '7']));
  expect([session.lookAt('ENROL').bold, session.lookAt('Name').bold]).toEqual([true, false]);
  expect([session.lookAt('1 LTERM001').reverse, session.lookAt('2 MASTER').reverse]).toEqual([true, false]);
});

test('a keystroke rewrites only a few cells', async () => {
  const session = await start({ columns: 160, rows: 45 });
  const before = session.output.length;
  session.type('A');
  await session.waitFor('05/13');
  expect(session.output.length - before).toBeLessThan(100);
});

test('a resize loses nothing, even through a window that is too small', async () => {
  const session = await start();
  session.type('An');
  session.resize(60, 20);
  await session.waitFor('The screen needs 80x24, and has 60x20.');
  session.type('n');
  session.resize(120, 40);
  await session.waitFor(/│ +Name +Ann +│/);
  session.resize(80, 25);
  await session.waitFor(/\nLTERM001 +Ready +Ctrl-N Next tab +Ctrl-G Help +Ctrl-C Quit +05\/15$/);
  await session.waitForCursor({ row: 5, column: 15 });
});

test.each([
  ['3', 80, 32],
  ['4', 80, 43],
  ['5', 132, 27],
])('model %s asks for %ix%i only when the host uses it', async (model, columns, rows) => {
  const session = await start({}, [model]);
  session.press('F11');
  await session.waitFor(`The screen needs ${columns}x${rows}`);
  session.resize(columns, rows);
  await session.waitFor('FAR CORNER');
  expect(session.find('FAR CORNER')).toEqual({ row: rows, column: columns - 11 });
});

test.each(['xterm-256color', 'tmux-256color', 'screen', 'xterm-kitty', 'linux', 'vt100', 'no-such-terminal', ''])(
  'TERM=%s draws, prints nothing else and is restored',
  async (TERM) => {
    const session = await start({ env: { TERM } });
    session.press('F1');
    await session.waitFor('Input 1: pf1');
    expect(session.find('ENROL')).toEqual({ row: 1, column: 33 });
    session.press('Ctrl-C');
    expect(await session.waitForExit()).toBe(0);
    expect(session.text.trim()).toMatch(/^(Before\n)?Resolved \(raw mode off\)$/);
    expect(session.output).not.toMatch(/Error|\$</);
    expect(session.modes).toEqual(UNTOUCHED_MODES);
  },
);

test('an entry with 32-bit numbers is read as itself', () => {
  const { keys, moveTo } = capabilitiesOf({ TERM: 'xterm-256color' });
  expect(keys.get('\x1b[24~')).toBe('F12');
  expect(moveTo(23, 79)).toBe('\x1b[24;80H');
});

test('a terminal that cannot place its cursor is told what to do', async () => {
  const session = launch({ columns: 100, env: { TERM: 'dumb' } });
  await session.waitFor('Rejected: The full screen cannot be drawn with TERM=dumb. Try TERM=xterm-256color.');
  expect(session.output).not.toContain('\x1b');
});
