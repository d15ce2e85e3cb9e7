import { SYSTEM_EXPECTATIONS } from './system-expectations.ts';
import { SYSTEM_VERBS } from './system-verbs.ts';
import { SCREEN_EXPECTATIONS, TERMINAL_VERBS } from './terminal-verbs.ts';
import { area, name, text, type Verb, verb } from './verb.ts';

const variable = name('VARIABLE', /^[\p{L}_][\p{L}\p{N}_-]*$/u, 'a letter, then letters, digits and hyphens');

// These two take effect as the flow is read, so they have nothing to do when it runs.
const nothing = (): void => {};
export const INCLUDE = verb<[string]>('include', [text('FILE')], 'Stands for the steps of another file.', nothing);
export const TABLE = verb<[string]>('table', [text('FILE')], 'Runs the flow once for each row of a CSV file.', nothing);

const STRUCTURE_VERBS: readonly Verb[] = [
  verb('set', [variable, text()], 'Gives a variable a value.', (run, to, value) => run.variables.set(to, value)),
  verb(
    'capture',
    [variable, area],
    "Keeps a field's value, or what a pattern or its first group finds.",
    async (run, to, source) => run.variables.set(to, await (await run.terminal()).read(source)),
  ),
  INCLUDE,
  TABLE,
];

/** The whole language. A test holds docs/flows.md to it. */
export const VERBS: readonly Verb[] = [
  ...TERMINAL_VERBS,
  ...SCREEN_EXPECTATIONS,
  ...SYSTEM_VERBS,
  ...SYSTEM_EXPECTATIONS,
  ...STRUCTURE_VERBS,
];
