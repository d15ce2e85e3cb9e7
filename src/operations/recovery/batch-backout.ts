import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { counted } from '../../base/text/index.ts';
import { verify } from '../../db/dli/index.ts';
import { DeadlockError, type UnitOfWork, UnitTooLargeError, WHOLE_DATABASE } from '../../db/store/index.ts';
import { backoutRecord, programEndRecord, readChange, restartPointRecord } from '../../dc/tm/index.ts';
import { catalogOf, groupsOf, pacer, type RecoveryEnvironment, type UtilityOptions } from '../databases/index.ts';
import {
  type BackoutPoint,
  type BatchRun,
  type ChangeSum,
  cannotBackOut,
  changesOfRun,
  findRun,
} from './run-history.ts';

interface BackoutOptions extends UtilityOptions {
  /** The id of the checkpoint to go back to. Default: the run's last, or if it took none, its start. */
  readonly checkpoint?: string | undefined;
  readonly toStart?: boolean | undefined;
}

const LISTED_CHECKPOINTS = 5;

/**
 * Undoes committed work of a batch program's last run from its before images, as one logged unit of work. It refuses
 * if other work has since changed the same segments or built on them. Afterwards XRST restarts from that point.
 */
export async function backOutBatch(env: RecoveryEnvironment, program: string, options: BackoutOptions): Promise<void> {
  const { store } = env;
  const release = store.log.hold(0);
  const unit = store.begin({ program, batch: true });
  const closed = store.databases.names().filter((name) => !store.databases.isOpen(name));
  try {
    checkNotRunning(env, program);
    const run = await findRun(store, program, options);
    const point = choosePoint(program, run, options);
    const changed = [...run.lastChanges].filter(([, position]) => position >= point.position).map(([name]) => name);
    const members = changed.length > 0 ? groupsOf(env, changed).flat() : [];
    for (const database of members) await unit.lock({ database, key: WHOLE_DATABASE }, 'exclusive');
    const pace = pacer(options, `Reading the work of ${program}`);
    const sum = members.length > 0 ? await changesOfRun(env, program, point.position, members, pace) : undefined;
    if (sum) undo(env, unit, sum, members);
    checkNotRunning(env, program);
    commit(env, unit, point);
    await store.flush();
    const goal = `${point.id === undefined ? 'its start' : `checkpoint ${point.id}`} at ${timeText(point.time)}`;
    options.list(`${program} is backed out to ${goal}: ${counted(sum?.changes.size ?? 0, 'change')} undone`);
  } catch (error) {
    throw explained(program, error);
  } finally {
    unit.end();
    release();
    for (const name of closed) if (store.databases.users(name).length === 0) store.databases.close(name);
  }
}

function checkNotRunning({ system }: RecoveryEnvironment, program: string): void {
  if (system?.resources.programs.get(program)?.regions)
    throw new UserError(`${program} is running. Stop its region first.`);
}

function choosePoint(program: string, { points }: BatchRun, { checkpoint, toStart }: BackoutOptions): BackoutPoint {
  if (toStart && checkpoint !== undefined)
    throw new UserError('A backout goes to a checkpoint or to the start. Choose one.');
  const point = toStart ? points[0] : points.findLast(({ id }) => id === (checkpoint ?? id));
  if (point) return point;
  const ids = points.flatMap(({ id }) => id ?? []).slice(-LISTED_CHECKPOINTS);
  const known = ids.length > 0 ? `Its latest: ${ids.join(', ')}` : 'It has none';
  throw new UserError(`The last run of ${program} has no checkpoint ${checkpoint}. ${known}.`);
}

function undo(env: RecoveryEnvironment, unit: UnitOfWork, { changes, isShared }: ChangeSum, members: string[]): void {
  for (const { database, key, before } of changes.values()) {
    if (before) unit.table(database).put(key, before);
    else unit.table(database).remove(key);
  }
  // Others may have built on the run's work without touching it, as by inserting a child under one of its roots.
  for (const name of isShared ? members : []) {
    const [fault] = verify(catalogOf(env, name), name, unit);
    if (fault) throw cannotBackOut(unit.identity.program, `later work depends on its changes (${fault})`);
  }
}

function commit({ system, store }: RecoveryEnvironment, unit: UnitOfWork, { id, restartPoint }: BackoutPoint): void {
  const { program } = unit.identity;
  const saved = restartPoint && readChange(restartPoint);
  const point = saved?.type === 'restart-point' ? { ...saved.point, logPosition: store.log.end } : undefined;
  const record = point ? restartPointRecord(point) : programEndRecord(program);
  unit.commit([backoutRecord({ program, checkpoint: id }), record]);
  if (point) system?.control.restartPoints.set(program, point);
  else system?.control.restartPoints.delete(program);
}

function explained(program: string, error: unknown): unknown {
  if (error instanceof DeadlockError) return new UserError(`The backout of ${program} lost a deadlock. Run it again.`);
  if (!(error instanceof UnitTooLargeError)) return error;
  const remedy = 'Back out in steps, to one checkpoint after another, or recover to a time.';
  return new UserError(`${program} changed more than one unit of work can undo. Nothing has changed. ${remedy}`);
}
