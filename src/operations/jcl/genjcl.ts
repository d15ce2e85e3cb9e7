import { UserError } from '../../base/errors/index.ts';
import { parseTime, timeText } from '../../base/events/index.ts';
import { whyNotRecoverable } from '../../db/store/index.ts';
import { groupsOf, type RecoveryEnvironment } from '../databases/index.ts';
import { readOperands } from '../dbrc/index.ts';
import type { Job } from './job-text.ts';

const COMMON = ['DBD', 'DDN', 'LIST', 'SUBMIT'];
const RECOVERY = [...COMMON, 'RCVTIME', 'RESTORE'];
const GRAMMAR = { IC: COMMON, OIC: COMMON, CA: COMMON, RECOV: RECOVERY, RECOVER: RECOVERY };
const PROCEDURES: Readonly<Record<string, string>> = { IC: 'IMGCOPY', OIC: 'IMGCOPY', CA: 'ACCUM' };
const NAME_LENGTH = 8;

/** DBRC's GENJCL command, from its modifier on. */
export function generateJob(env: RecoveryEnvironment, text: string): { job: Job; isToRun: boolean } {
  const { modifier, keywords, databases: names } = readOperands(text, GRAMMAR);
  if (names.length === 0) throw new UserError(`${modifier} needs DBD(name).`);
  const members = groupsOf(env, names).flat();
  const procedure = PROCEDURES[modifier] ?? 'RECOVER';
  const parameters = new Map([['DBD', names]]);
  const time = keywords.get('RCVTIME');
  if (time !== undefined) parameters.set('TIME', [timeText(parseTime(time, env.clock.now()))]);
  if (keywords.has('RESTORE')) parameters.set('LOG', ['NO']);
  const needsWholeLog = procedure !== 'IMGCOPY' && parameters.size === 1;
  const obstacle = needsWholeLog && members.map((name) => whyNotRecoverable(env.store, name)).find(Boolean);
  if (obstacle) throw new UserError(obstacle);
  const name = `${modifier.slice(0, 2)}${names[0]}`.replace(/[^A-Z0-9@#$]/g, '').slice(0, NAME_LENGTH);
  return { job: { name, steps: [{ name: 'STEP1', procedure, parameters }] }, isToRun: keywords.has('SUBMIT') };
}
