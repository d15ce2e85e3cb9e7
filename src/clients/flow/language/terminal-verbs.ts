import { KEY_NAMES, type KeyName } from '../../../dc/terminal/actions.ts';
import { verbOfKey } from './key-steps.ts';
import { field, name, number, text } from './parameters.ts';
import { type Verb, verb } from './verb.ts';

const KEY_SUMMARIES: Partial<Record<KeyName, string>> = {
  enter: 'Presses Enter.',
  clear: 'Presses Clear.',
  tab: 'Moves to the next input field.',
};

export const TERMINAL_VERBS: readonly Verb[] = [
  verb(
    'terminal',
    [name()],
    'Opens the terminal with this LTERM name, or returns to it. `master` is the master.',
    (run, lterm) => run.useTerminal(lterm),
  ),
  verb('type', [text()], 'Types at the cursor.', async (run, typed) => (await run.terminal()).type(typed)),
  verb('fill', [field, text()], "Replaces a field's content.", async (run, locator, typed) =>
    (await run.terminal()).fill(locator, typed),
  ),
  verb('cursor', [field], 'Moves the cursor to the start of a field, or to a position.', async (run, locator) =>
    (await run.terminal()).moveCursor(locator),
  ),
  ...KEY_NAMES.map((key) =>
    verb(verbOfKey(key), [], KEY_SUMMARIES[key], async (run) => (await run.terminal()).press(key)),
  ),
  verb('pf', [number(1, 24)], 'Presses PF1 to PF24.', async (run, n) => (await run.terminal()).press(`pf${n}`)),
  verb('pa', [number(1, 3)], 'Presses PA1 to PA3.', async (run, n) => (await run.terminal()).press(`pa${n}`)),
];
