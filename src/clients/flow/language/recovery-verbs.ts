import { rmSync } from 'node:fs';
import { UserError } from '../../../base/errors/user-error.ts';
import { StepFailure } from '../../screen/screenshot.ts';
import type { FlowRun } from '../flow-run.ts';
import { name, type Verb, verb } from './verb.ts';

export const RECOVERY_VERBS: readonly Verb[] = [
  verb('copy', [name('DATABASE')], 'Takes an image copy of a database, with its indexes and relatives.', copy),
  verb('lose', [name('DATABASE')], "Deletes a database's file, which /DBRECOVERY must have closed.", lose),
];

async function copy({ driver }: FlowRun, database: string): Promise<void> {
  const { imageCopy } = await import('../../../operations/recovery/image-copy.ts');
  const { runOnline } = await import('../../../operations/recovery/while-up.ts');
  const local = driver.requireLocal('An image copy');
  const list = (line: string): void => void local.journal.output.push(line);
  try {
    await local.act(({ tm }) => runOnline(tm, (env) => imageCopy(env, [database.toUpperCase()], { list })));
  } catch (error) {
    throw error instanceof UserError ? new StepFailure(error.message) : error;
  }
}

function lose({ driver }: FlowRun, written: string): void {
  const database = written.toUpperCase();
  const { databases } = driver.requireLocal('Losing a file').system.tm.store;
  if (!databases.version(database)) throw new StepFailure(`Database ${database} has no file to lose.`);
  if (databases.isOpen(database)) throw new StepFailure(`The file is open. Enter /DBRECOVERY DB ${database} first.`);
  rmSync(databases.path(database), { force: true });
}
