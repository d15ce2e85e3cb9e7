import { UserError } from '../../../base/errors/user-error.ts';
import { LOG_CODE } from '../../../db/store/log/codes.ts';
import { allLogFiles, describeLogFile } from '../../../db/store/log/files.ts';
import type { Frame } from '../../../db/store/log/frame.ts';
import type { LogRecord, Store } from '../../../db/store/store.ts';
import { readBackout, readBatchStart } from '../../../dc/tm/log-records.ts';
import { pacer, type UtilityOptions } from '../environment.ts';

/** A place that a run can be backed out to. */
export interface Point {
  /** The checkpoint's id. The run's start has none. */
  readonly id: string | undefined;
  /** That of the first frame after it. */
  readonly position: number;
  readonly time: Date;
  /** What XRST needs to restart from it. */
  readonly restartPoint: LogRecord | undefined;
}

/** A batch program's last run, together with the runs that it restarted. */
export interface Run {
  /** Its start, and then the checkpoints that no backout has undone. */
  readonly points: readonly [Point, ...Point[]];
  /** For each database that it changed, the position of the last change. */
  readonly lastChanges: ReadonlyMap<string, number>;
}

export const isWorkOf = (program: string, { sync }: Frame): boolean => sync?.program === program && sync.batch;

export async function findRun(store: Store, program: string, options: UtilityOptions): Promise<Run> {
  const pace = pacer(options, `Searching the log for ${program}`);
  const start = await findStart(store, program, pace);
  const points: [Point, ...Point[]] = [start];
  const lastChanges = new Map<string, number>();
  for (const frame of store.log.read({ from: start.position })) {
    await pace(1);
    if (!isWorkOf(program, frame)) continue;
    for (const { database } of frame.changes) lastChanges.set(database, frame.position);
    notePoints(points, frame);
  }
  return { points, lastChanges };
}

function notePoints(points: Point[], { records, end, time }: Frame): void {
  const recordOf = (code: number): LogRecord | undefined => records.find((record) => record.code === code);
  const [checkpoint, backout] = [recordOf(LOG_CODE.programCheckpoint), recordOf(LOG_CODE.backout)];
  const restartPoint = recordOf(LOG_CODE.programCheckpointData);
  if (checkpoint) points.push({ id: checkpoint.body.toString(), position: end, time, restartPoint });
  if (!backout) return;
  const { checkpoint: id } = readBackout(backout);
  points.length = points.findLastIndex((point) => point.id === id) + 1 || 1;
}

/** Reads the newest log file first, so that the cost does not grow with the archive. */
async function findStart(store: Store, program: string, pace: ReturnType<typeof pacer>): Promise<Point> {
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
