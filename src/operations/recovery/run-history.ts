// What the log shows of a batch program's last run: its checkpoints, and its net changes since one of them.

import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import type { Change, Frame, LogRecord, Store } from '../../db/store/index.ts';
import { allLogFiles, describeLogFile, LOG_CODE, UnitTooLargeError } from '../../db/store/index.ts';
import { readBackout, readBatchStart } from '../../dc/tm/index.ts';
import { type Pacer, pacer, type RecoveryEnvironment, type UtilityOptions } from '../databases/index.ts';
import { describeEntry } from './print/database-changes.ts';

const CHANGE_OVERHEAD = 300;

/** A point that a run can be backed out to. */
export interface BackoutPoint {
  /** The checkpoint's id. The run's start has none. */
  readonly id: string | undefined;
  /** The position of the first frame after it. */
  readonly position: number;
  readonly time: Date;
  /** What XRST needs to restart from it. */
  readonly restartPoint: LogRecord | undefined;
}

/** A batch program's last run, together with the runs that it restarted. */
export interface BatchRun {
  /** Its start, and then the checkpoints that no backout has undone. */
  readonly points: readonly [BackoutPoint, ...BackoutPoint[]];
  /** For each database that it changed, the position of the last change. */
  readonly lastChanges: ReadonlyMap<string, number>;
}

const isWorkOf = (program: string, { sync }: Frame): boolean => sync?.program === program && sync.batch;

export async function findRun(store: Store, program: string, options: UtilityOptions): Promise<BatchRun> {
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

export function cannotBackOut(program: string, why: string): UserError {
  const remedy = 'Nothing has changed. A recovery to a time can undo both.';
  return new UserError(`${program} cannot be backed out: ${why}. ${remedy}`);
}

/** The sum of a batch program's changes. */
export class ChangeSum {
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
export async function changesOfRun(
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
