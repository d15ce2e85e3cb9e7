import type { ControlFile } from './control-file.ts';
import { allLogFiles, damageAt, describeLogFile, logDamage, logFileName, readLog } from './log/files.ts';
import type { Frame } from './log/frame.ts';
import type { LogTail } from './log/log.ts';
import type { DatabaseVersion, LogRecord } from './log/records.ts';

export interface Restart {
  /** `cold`: a new data folder. `warm`: it was last closed in good order. `emergency`: it was not. */
  readonly kind: 'cold' | 'warm' | 'emergency';
  /** The last checkpoint's snapshot, then the records appended or committed since, in order. */
  readonly records: readonly LogRecord[];
}

/** A database as the log leaves it. */
export interface DatabaseHistory {
  readonly version: DatabaseVersion;
  /** The position at the last checkpoint or load. The file must be at least this new. */
  readonly oldest: number;
}

/** What the log says from the last finished checkpoint on. */
export interface History extends Restart {
  readonly frames: readonly Frame[];
  readonly databases: readonly DatabaseHistory[];
  readonly nextUnit: number;
  readonly tail: LogTail | undefined;
}

/** Reads and checks all the log that a restart needs, and changes nothing. */
export function readHistory(folder: string, control: ControlFile): History {
  const { id, checkpoint, newestLog = 1 } = control.content;
  if (checkpoint === undefined) {
    return { kind: 'cold', records: [], frames: [], databases: [], nextUnit: 1, tail: undefined };
  }
  const newest = allLogFiles(folder).at(-1);
  if (newest?.directory !== 'log' || newest.number < newestLog) {
    throw logDamage(logFileName(folder, 'log', newestLog).path, 'is missing');
  }
  const file = describeLogFile(newest);
  if (file.folderId !== id) throw logDamage(file.path, 'belongs to another data folder');
  const frames = [...readLog(folder, { from: checkpoint })];
  const last = frames.at(-1);
  if (!last || !frames[0]?.checkpoint) throw damageAt(file, checkpoint);
  return {
    kind: last.checkpoint?.isShutdown ? 'warm' : 'emergency',
    records: frames.slice(frames.findLastIndex((frame) => frame.checkpoint)).flatMap((frame) => frame.records),
    frames,
    databases: databasesAfter(frames),
    nextUnit: frames.reduce(nextUnitAfter, 1),
    tail: { file, end: last.end },
  };
}

const nextUnitAfter = (before: number, { checkpoint, sync }: Frame): number =>
  Math.max(before, checkpoint?.nextUnit ?? 0, (sync?.unit ?? 0) + 1);

/** Only the first checkpoint counts here: a later one did not finish, so the files may not have caught up with it. */
function databasesAfter(frames: readonly Frame[]): DatabaseHistory[] {
  const databases = new Map<string, DatabaseHistory>();
  const startFrom = (version: DatabaseVersion): unknown =>
    databases.set(version.name, { version, oldest: version.position });
  frames[0]?.checkpoint?.databases.forEach(startFrom);
  for (const { loads, changes, end } of frames) {
    loads.forEach(startFrom);
    for (const name of new Set(changes.map((change) => change.database))) {
      const known = databases.get(name);
      if (known) databases.set(name, { ...known, version: { ...known.version, position: end } });
    }
  }
  return [...databases.values()];
}
