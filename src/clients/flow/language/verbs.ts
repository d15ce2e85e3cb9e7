// The verbs of the flow language.

import { rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../../base/errors/index.ts';
import { KEY_NAMES, type KeyName } from '../../../dc/terminal/index.ts';
import { ATTRIBUTES, type Condition } from '../../driver/index.ts';
import { StepFailure, verbOfKey } from '../../screen/index.ts';
import type { FlowRun } from '../flow-run.ts';
import { SYSTEM_EXPECTATIONS } from './system-expectations.ts';
import type { Parameter, Verb } from './verb.ts';
import {
  area,
  count,
  expectation,
  field,
  many,
  match,
  name,
  number,
  oneOf,
  optional,
  setting,
  text,
  time,
  verb,
} from './verb.ts';

const KEY_SUMMARIES: Partial<Record<KeyName, string>> = {
  enter: 'Presses Enter.',
  clear: 'Presses Clear.',
  tab: 'Moves to the next input field.',
};

const variable = name('VARIABLE', /^[\p{L}_][\p{L}\p{N}_-]*$/u, 'a letter, then letters, digits and hyphens');
const goldenName = name('NAME', /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u, 'up to 100 letters, digits, dots and hyphens');

const UNIT_MS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000 } as const;
/** Each unit in the plural and the singular. */
const UNITS = new Map(
  Object.entries(UNIT_MS).flatMap(([unit, ms]) => [[`${unit}s`, ms] as const, [unit, ms] as const]),
);

/** Any number of `dd=NAME=FILE`, or of `dd="NAME=FILE"` for a path with blanks. */
const ddFiles: Parameter<[string, string][]> = {
  usage: '[dd=NAME=FILE]...',
  read(args) {
    const files: [string, string][] = [];
    while (args.next?.label?.toLowerCase() === 'dd') {
      const argument = args.take('NAME=FILE');
      const [, ddName, file] = /^([^=]+)=(.+)$/s.exec(argument.value) ?? [];
      if (!ddName || !file) throw args.fault(argument, 'A DD name and its file are missing.', 'Write dd=NAME=FILE.');
      files.push([ddName, file]);
    }
    return files;
  },
};

/** The verbs that act on the local system. */
export const SYSTEM_VERBS: readonly Verb[] = [
  verb('command', [text()], "Enters a command with the master's authority. A rejected one fails.", (run, command) =>
    run.driver.command(command),
  ),
  verb(
    'bmp',
    [name('PROGRAM'), optional(text('PARAMETER')), setting('in', 'TRANSACTION'), ddFiles],
    'Runs a batch message program. `in` names the queue that it reads, ' +
      'and each `dd` a file, by its path from the flow.',
    (run, program, parameter, transaction, files) => {
      const folder = dirname(run.nextStep?.at.file ?? '');
      const dd = Object.fromEntries(files.map(([ddName, file]) => [ddName, resolve(folder, file)]));
      return run.driver.runBmp(program, { parameter, transaction, dd });
    },
  ),
  verb('clock', [time], 'Sets the clock, as in `"2026-03-15 09:30"`.', (run, to) => run.driver.setClock(to)),
  verb(
    'advance',
    [count, oneOf('UNIT', [...UNITS.keys()])],
    'Advances the clock by seconds, minutes, hours or days.',
    (run, amount, unit) => run.driver.advanceClock(amount * (UNITS.get(unit) ?? 0)),
  ),
  verb('restart', [], 'Shuts the system down and starts it again. Terminals return to their first screen.', (run) =>
    run.driver.restart(),
  ),
  verb('crash', [], 'Ends the system at once, and restarts it from its log.', (run) => run.driver.crash()),
  verb('copy', [name('DATABASE')], 'Takes an image copy of a database, with its indexes and relatives.', copy),
  verb('lose', [name('DATABASE')], "Deletes a database's file, which /DBRECOVERY must have closed.", lose),
];

// These two take effect as the flow is read, so they have nothing to do when it runs.
const nothing = (): void => {};
export const INCLUDE = verb<[string]>('include', [text('FILE')], 'Stands for the steps of another file.', nothing);
export const TABLE = verb<[string]>('table', [text('FILE')], 'Runs the flow once for each row of a CSV file.', nothing);

/** The whole language. A test holds docs/flows.md to it. */
export const VERBS: readonly Verb[] = [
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

  ...SYSTEM_VERBS,
  ...SYSTEM_EXPECTATIONS,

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

async function check(run: FlowRun, wanted: boolean, condition: Condition): Promise<void> {
  const terminal = await run.terminal();
  await (wanted ? terminal.expect(condition) : terminal.expectNot(condition));
}

async function copy({ driver }: FlowRun, database: string): Promise<void> {
  const { imageCopy } = await import('../../../operations/recovery/index.ts');
  const { runOnline } = await import('../../../operations/databases/index.ts');
  const local = driver.requireLocal('An image copy');
  const list = (line: string): void => void local.journal.output.push(line);
  try {
    await local.act((system) => runOnline(system, (env) => imageCopy(env, [database.toUpperCase()], { list })));
  } catch (error) {
    throw error instanceof UserError ? new StepFailure(error.message) : error;
  }
}

function lose({ driver }: FlowRun, written: string): void {
  const database = written.toUpperCase();
  const { databases } = driver.requireLocal('Losing a file').system.control.store;
  if (!databases.version(database)) throw new StepFailure(`Database ${database} has no file to lose.`);
  if (databases.isOpen(database)) throw new StepFailure(`The file is open. Enter /DBRECOVERY DB ${database} first.`);
  rmSync(databases.path(database), { force: true });
}
