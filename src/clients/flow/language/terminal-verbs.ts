// The verbs that type on a terminal and check its screen.

import { KEY_NAMES, type KeyName } from '../../../dc/terminal/actions.ts';
import { ATTRIBUTES } from '../../driver/conditions.ts';
import type { Condition } from '../../driver/interfaces.ts';
import { verbOfKey } from '../../screen/notation.ts';
import type { FlowRun } from '../flow-run.ts';
import { area, expectation, field, many, match, name, number, oneOf, optional, text, type Verb, verb } from './verb.ts';

const KEY_SUMMARIES: Partial<Record<KeyName, string>> = {
  enter: 'Presses Enter.',
  clear: 'Presses Clear.',
  tab: 'Moves to the next input field.',
};

const goldenName = name('NAME', /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u, 'up to 100 letters, digits, dots and hyphens');

export const TERMINAL_VERBS: readonly Verb[] = [
  verb(
    'terminal',
    [name()],
    'Opens the terminal with this LTERM name, or returns to it. `master` is the master.',
    (run, lterm) => run.terminal(lterm),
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

async function check(run: FlowRun, wanted: boolean, condition: Condition): Promise<void> {
  const terminal = await run.terminal();
  await (wanted ? terminal.expect(condition) : terminal.expectNot(condition));
}

export const SCREEN_EXPECTATIONS: readonly Verb[] = [
  ...expectation('', [match], 'The screen shows it.', check),
  ...expectation(
    'field',
    [field, match],
    "The text is the field's whole value, or the pattern is found in it.",
    (run, wanted, at, value) => check(run, wanted, { field: at, value }),
  ),
  ...expectation(
    'attributes',
    [field, many(oneOf('ATTRIBUTE', ATTRIBUTES))],
    'The field has all of them.',
    (run, wanted, at, attributes) => check(run, wanted, { field: at, attributes }),
  ),
  ...expectation('cursor', [field], 'The cursor is in the field, or at the position.', (run, wanted, cursor) =>
    check(run, wanted, { cursor }),
  ),
  ...expectation('format', [name()], 'The screen shows this MOD or FMT. Local.', (run, wanted, format) =>
    check(run, wanted, { format }),
  ),
  ...expectation(
    'locked',
    [optional(match)],
    'The keyboard is locked, and the explanation holds the match.',
    (run, wanted, why) => check(run, wanted, { locked: why || true }),
  ),
  verb(
    'expect screen',
    [goldenName, many(area, 0)],
    'The screen equals its golden file, but for the areas. It has no `not`.',
    (run, golden, masks) => run.expectGolden(golden, masks),
  ),
];
