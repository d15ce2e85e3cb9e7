import type { Condition } from '../../driver/api.ts';
import { ATTRIBUTES } from '../../driver/attributes.ts';
import type { FlowRun } from '../flow-run.ts';
import { area, field, many, match, name, oneOf, optional } from './parameters.ts';
import { expectation, type Verb, verb } from './verb.ts';

async function check(run: FlowRun, wanted: boolean, condition: Condition): Promise<void> {
  const terminal = await run.terminal();
  await (wanted ? terminal.expect(condition) : terminal.expectNot(condition));
}

const goldenName = name('NAME', /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u, 'up to 100 letters, digits, dots and hyphens');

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
