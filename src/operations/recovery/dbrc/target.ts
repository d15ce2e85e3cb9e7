import { UserError } from '../../../base/errors/user-error.ts';
import { LogDamagedError } from '../../../db/store/errors.ts';
import { allLogFiles, describeLogFile } from '../../../db/store/log/files.ts';
import type { Frame } from '../../../db/store/log/frame.ts';
import type { Recovered } from '../../../db/store/recon/recon.ts';
import { pacer, type RecoveryEnvironment, type UtilityOptions } from '../environment.ts';
import { timeText } from '../time-text.ts';

/** How far a recovery goes. With none of the first three, it goes to the last commit. */
export interface Target {
  /** Through the work that was committed by this moment. */
  readonly time?: Date | undefined;
  /** To just before this unit of work's commit. */
  readonly beforeUnit?: number | undefined;
  /** To the image copy, with no log. */
  readonly copyOnly?: boolean | undefined;
  /** The number of the image copy to start from, in place of DBRC's choice. */
  readonly copy?: number | undefined;
}

/** The log position that a target comes to for related databases, and for one in the past its time. */
export async function locate(
  env: RecoveryEnvironment,
  group: readonly string[],
  target: Target,
  options: UtilityOptions,
): Promise<Recovered> {
  const { time, beforeUnit, copyOnly } = target;
  if ([time !== undefined, beforeUnit !== undefined, copyOnly].filter(Boolean).length > 1) {
    throw new UserError('A recovery goes to a time, to a unit of work or to the copy. Choose one.');
  }
  if (time) return { position: await positionAfter(env, time, options), time: time.getTime() };
  if (beforeUnit !== undefined) return placeOfUnit(env, beforeUnit, options);
  if (!copyOnly) return { position: env.store.log.end };
  const [name = ''] = group;
  const copy = env.store.recon.copiesOf(name).findLast(({ number }) => number === (target.copy ?? number));
  if (!copy) throw new UserError(`DBRC has no image copy ${target.copy ? `${target.copy} ` : ''}of ${name}.`);
  return { position: copy.position, time: copy.time };
}

/** The position of the first frame that is later than a time. */
async function positionAfter(
  { store, clock }: RecoveryEnvironment,
  time: Date,
  options: UtilityOptions,
): Promise<number> {
  if (time > clock.now()) throw new UserError(`${timeText(time)} is in the future.`);
  const file = allLogFiles(store.folder).findLast((name) => describeLogFile(name).created <= time);
  if (!file) throw new UserError(`The log does not reach back to ${timeText(time)}.`);
  const pace = pacer(options, 'Searching the log');
  const range = { from: describeLogFile(file).start, before: store.log.end };
  let last: Frame | undefined;
  try {
    for (const frame of store.log.read(range)) {
      if (frame.time > time) return frame.position;
      last = frame;
      await pace(1);
    }
  } catch (error) {
    // Whether the damaged frames came in time is unknown, unless the last sound one is the very one asked for.
    if (error instanceof LogDamagedError && last?.time.getTime() === time.getTime()) return last.end;
    throw withWayOut(error, last?.time);
  }
  return range.before;
}

async function placeOfUnit({ store }: RecoveryEnvironment, unit: number, options: UtilityOptions): Promise<Recovered> {
  const pace = pacer(options, 'Searching the log');
  for (const { sync, position, time } of store.log.read()) {
    if (sync?.unit === unit) return { position, time: time.getTime() };
    await pace(1);
  }
  throw new UserError(`The log has no commit of unit ${unit}.`);
}

/** Damage to the log is never skipped, but a recovery can stop short of it. */
export function withWayOut(error: unknown, lastSound: Date | undefined): unknown {
  if (!(error instanceof LogDamagedError)) return error;
  const wayOut = lastSound ? `recover to ${timeText(lastSound)}` : 'restore the copy alone';
  return new LogDamagedError(`${error.message}\nOr ${wayOut}, and repeat the work that followed.`);
}
