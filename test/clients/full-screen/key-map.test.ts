import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  BINDINGS,
  commandOfKey,
  FIRST_CHOICE,
  keypadGroups,
  nextChoice,
} from '../../../src/clients/full-screen/key-map.ts';
import { KEY_NAMES } from '../../../src/dc/terminal/keyboard.ts';

test.each([
  [{ name: 'pf', number: 1 }, ['F1']],
  [{ name: 'pf', number: 7 }, ['F7', 'PageUp']],
  [{ name: 'pf', number: 13 }, ['Ctrl-A F1', 'Shift-F1']],
  [{ name: 'pf', number: 24 }, ['Ctrl-A F12', 'Shift-F12']],
  [{ name: 'pa', number: 3 }, ['Ctrl-A 3', 'Alt-3']],
  [{ name: 'clear' }, ['Ctrl-A c', 'Alt-C']],
  [{ name: 'reset' }, ['Ctrl-R', 'Esc']],
  [{ name: 'backTab' }, ['Ctrl-A Tab', 'Shift-Tab']],
  [{ name: 'eraseEof' }, ['Ctrl-A End']],
  [{ name: 'deleteField' }, ['Ctrl-U']],
  [{ name: 'newline' }, ['Ctrl-J']],
])('%o has the keys of c3270 and wc3270', (action, keys) => {
  for (const key of keys) expect(commandOfKey(key)).toEqual({ kind: 'action', action });
});

test('Ctrl-C quits, as the emulators’ own keys do', () => {
  for (const key of ['Ctrl-C', 'Ctrl-A q', 'Alt-Q']) expect(commandOfKey(key)).toEqual({ kind: 'quit' });
});

test('no key has two meanings', () => {
  const keys = BINDINGS.flatMap((binding) => binding.keys);
  expect(new Set(keys).size).toBe(keys.length);
});

test('the manual lists every named key', () => {
  const manual = readFileSync(new URL('../../../docs/terminal.md', import.meta.url), 'utf8');
  const keys = BINDINGS.filter(({ label }) => !/^P[FA]\d/.test(label)).flatMap((binding) => binding.keys);
  expect(keys.filter((key) => !manual.includes(key))).toEqual([]);
});

test.each([2, 3, 4, 6])('the arrows reach every 3270 key on a keypad %i across', (across) => {
  const reached = new Set([FIRST_CHOICE.binding]);
  for (const binding of reached) {
    for (const arrow of ['Up', 'Down', 'Left', 'Right']) {
      reached.add(nextChoice({ binding, digits: '' }, arrow, across)?.binding ?? binding);
    }
  }
  expect(reached).toEqual(new Set(keypadGroups(across).flat(2)));
  expect([...reached].filter(({ command }) => command.kind === 'action')).toHaveLength(24 + 3 + KEY_NAMES.length);
});

test.each([
  ['3', 'PF3'],
  ['10', 'PF10'],
  ['24', 'PF24'],
  ['25', 'PF5'],
  ['07', 'PF7'],
])('typing %s on the keypad chooses %s', (digits, label) => {
  const choice = [...digits].reduce((last, digit) => nextChoice(last, digit, 6) ?? last, FIRST_CHOICE);
  expect(choice.binding.label).toBe(label);
});
