// Backs out a batch program to a checkpoint, or to the start of its run.

import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { counted } from '../../base/text/index.ts';
import { verify } from '../../db/dli/index.ts';
import type { Change, Frame, LogRecord, Store, UnitOfWork } from '../../db/store/index.ts';
import {
  allLogFiles,
  DeadlockError,
  describeLogFile,
  LOG_CODE,
  UnitTooLargeError,
  WHOLE_DATABASE,
} from '../../db/store/index.ts';
import {
  backoutRecord,
  programEndRecord,
  readBackout,
  readBatchStart,
  readChange,
  restartPointRecord,
} from '../../dc/tm/index.ts';
import type { Pacer, RecoveryEnvironment, UtilityOptions } from '../databases/index.ts';
import { catalogOf, groupsOf, pacer } from '../databases/index.ts';
import { describeEntry } from './print/database-changes.ts';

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

// What the log shows of a batch program's last run: its checkpoints, and its net changes since one of them.

const CHANGE_OVERHEAD = 300;

/** A point that a run can be backed out to. */
interface BackoutPoint {
  /** The checkpoint's id. The run's start has none. */
  readonly id: string | undefined;
  /** The position of the first frame after it. */
  readonly position: number;
  readonly time: Date;
  /** What XRST needs to restart from it. */
  readonly restartPoint: LogRecord | undefined;
}

/** A batch program's last run, together with the runs that it restarted. */
interface BatchRun {
  /** Its start, and then the checkpoints that no backout has undone. */
  readonly points: readonly [BackoutPoint, ...BackoutPoint[]];
  /** For each database that it changed, the position of the last change. */
  readonly lastChanges: ReadonlyMap<string, number>;
}

const isWorkOf = (program: string, { sync }: Frame): boolean => sync?.program === program && sync.batch;

async function findRun(store: Store, program: string, options: UtilityOptions): Promise<BatchRun> {
  const pace = pacer(options, `Searching the log for ${program}`);
  const start = await findStart(store, program, pace);
  const points: [BackoutPoint, ...BackoutPoint[]] = [start];
  const lastChanges = new Map<string, number>();
  for (const frame of store.log.read({ from: start.position })) {
    await pace(1);
    if (!isWorkOf(program, frame)) continue;
    for (const { database } of frame.changes) lastChanges.set(database, frame.position);
    notePoints(points, frame);
  }
  return { points, lastChanges };
}

function notePoints(points: BackoutPoint[], { records, end, time }: Frame): void {
  const recordOf = (code: number): LogRecord | undefined => records.find((record) => record.code === code);
  const [checkpoint, backout] = [recordOf(LOG_CODE.programCheckpoint), recordOf(LOG_CODE.backout)];
  const restartPoint = recordOf(LOG_CODE.programCheckpointData);
  if (checkpoint) points.push({ id: checkpoint.body.toString(), position: end, time, restartPoint });
  if (!backout) return;
  const { checkpoint: id } = readBackout(backout);
  points.length = points.findLastIndex((point) => point.id === id) + 1 || 1;
}

/** Reads the newest log file first, so that the cost does not grow with the archive. */
async function findStart(store: Store, program: string, pace: Pacer): Promise<BackoutPoint> {
  const isStart = (record: LogRecord): boolean => {
    const start = record.code === LOG_CODE.programScheduled ? readBatchStart(record) : undefined;
    return start?.program === program && !start.continues;
  };
  let before = store.log.end;
  for (const name of allLogFiles(store.folder).reverse()) {
    const from = describeLogFile(name).start;
    let found: Frame | undefined;
    for (const frame of store.log.read({ from, before })) {
      // Until a system has started on a folder, its checkpoints carry all records forward.
      if (!frame.checkpoint && frame.records.some(isStart)) found = frame;
      await pace(1);
    }
    if (found) return { id: undefined, position: found.end, time: found.time, restartPoint: undefined };
    before = from;
  }
  throw new UserError(`The log holds no start of a batch run of ${program}.`);
}

const nameOf = ({ database, key }: Change): string => `${database} ${key.toString('latin1')}`;
const isSame = (a: Buffer | undefined, b: Buffer | undefined): boolean => (a && b ? a.equals(b) : a === b);
/** A subarray would keep the whole log file in memory. */
const copyOf = (bytes: Buffer | undefined): Buffer | undefined => bytes && Buffer.from(bytes);

function cannotBackOut(program: string, why: string): UserError {
  const remedy = 'Nothing has changed. A recovery to a time can undo both.';
  return new UserError(`${program} cannot be backed out: ${why}. ${remedy}`);
}

/** The sum of a batch program's changes. */
class ChangeSum {
  /** One for each entry, from its state at the start to its state now. */
  readonly changes = new Map<string, Change>();
  /** Whether other programs changed the same databases in the same time. */
  isShared = false;
  #bytes = 0;

  constructor(private readonly mostBytes: number) {}

  add(change: Change): void {
    const { database, key, before, after } = this.changes.get(nameOf(change)) ?? this.#first(change);
    const net = { database, key, before, after: copyOf(change.after) };
    this.#bytes += (net.after?.length ?? 0) - (after?.length ?? 0);
    if (isSame(before, net.after)) this.#forget(net);
    else this.changes.set(nameOf(net), net);
    if (this.#bytes > this.mostBytes) throw new UnitTooLargeError();
  }

  #first({ database, key, before }: Change): Change {
    this.#bytes += CHANGE_OVERHEAD + key.length + (before?.length ?? 0);
    return { database, key: Buffer.from(key), before: copyOf(before), after: undefined };
  }

  #forget(change: Change): void {
    this.changes.delete(nameOf(change));
    this.#bytes -= CHANGE_OVERHEAD + change.key.length + 2 * (change.before?.length ?? 0);
  }
}

/** What a batch program has done to some databases from a position on. Throws if others changed those entries later. */
async function changesOfRun(
  env: RecoveryEnvironment,
  program: string,
  from: number,
  members: readonly string[],
  pace: Pacer,
): Promise<ChangeSum> {
  const sum = new ChangeSum(env.store.limits.unitBytes);
  for (const frame of env.store.log.read({ from })) {
    const changes = frame.changes.filter(({ database, key }) => key[0] && members.includes(database));
    if (isWorkOf(program, frame)) for (const change of changes) sum.add(change);
    else {
      sum.isShared ||= changes.length > 0;
      const conflict = conflictIn(env, { ...frame, changes }, sum) ?? newFileOf(env.store, frame, members, sum);
      if (conflict) throw cannotBackOut(program, conflict);
    }
    await pace(changes.length);
  }
  return sum;
}

function conflictIn(env: RecoveryEnvironment, { sync, time, changes }: Frame, sum: ChangeSum): string | undefined {
  const change = changes.find((each) => sum.changes.has(nameOf(each)));
  const what = change && `${describeEntry(env.databases, change)} in ${change.database}`;
  return what && `${sync?.program} changed ${what} after it, in unit ${sync?.unit} at ${timeText(time)}`;
}

/** A full recovery brings back the same entries. Any other new file makes the before images worthless. */
function newFileOf(store: Store, frame: Frame, members: readonly string[], sum: ChangeSum): string | undefined {
  const load = frame.loads.find(({ name, loadId }) => {
    const recovered = store.recon.loadsOf(name).find((each) => each.loadId === loadId)?.recovered;
    return members.includes(name) && (!recovered || recovered.time !== undefined);
  });
  if (!load || sum.changes.size === 0) return undefined;
  return `${load.name} was loaded, or recovered to an earlier time, at ${timeText(frame.time)}`;
}
