// The verbs that act on the local system.

import { rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../../base/errors/user-error.ts';
import { StepFailure } from '../../screen/screenshot.ts';
import type { FlowRun } from '../flow-run.ts';
import type { Parameter } from './verb.ts';
import { count, name, oneOf, optional, setting, text, time, type Verb, verb } from './verb.ts';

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

export const SYSTEM_VERBS: readonly Verb[] = [
  verb('command', [text()], "Enters a command with the master's authority. A rejected one fails.", (run, command) =>
    run.driver.command(command),
  ),
  verb(
    'bmp',
    [name('PROGRAM'), optional(text('PARAMETER')), setting('in', 'TRANSACTION'), ddFiles],
    'Runs a batch message program. `in` names the queue that it reads, and each `dd` a file, by its path from the flow.',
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

async function copy({ driver }: FlowRun, database: string): Promise<void> {
  const { imageCopy } = await import('../../../operations/recovery/image-copy.ts');
  const { runOnline } = await import('../../../operations/databases/online.ts');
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
