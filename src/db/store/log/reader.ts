import { UserError } from '../../../base/errors/index.ts';
import {
  allLogFiles,
  describeLogFile,
  type LogFile,
  type LogFileName,
  logDamage,
  logFileName,
  offsetOf,
  readLogPart,
} from './files.ts';
import { decodeFrame, FRAME_HEADER_SIZE, type Frame, intactFrameAt, type LogBytes, wasFlushedBeyond } from './frame.ts';

export interface LogRange {
  /** The position of a frame. Default: the oldest that is kept. */
  readonly from?: number | undefined;
  /** Frames at or after this position are left out. */
  readonly before?: number;
  /** Given by the folder's owner, who knows that the log is this folder's and reaches `before`. */
  readonly folderId?: string;
}

/**
 * The frames of a data folder's log in order, archived and online, with one file in memory at a time. It changes
 * nothing and needs no lock. It ends at a torn tail, and throws a LogDamagedError on reaching damage or a gap.
 */
export function* readLog(folder: string, range: LogRange = {}): Generator<Frame> {
  const { from, before = Number.POSITIVE_INFINITY, folderId } = range;
  const names = filesFrom(folder, from);
  let previous: { file: LogFile; end: number } | undefined;
  for (const name of names) {
    if (previous && previous.end >= before) return;
    const file = describeLogFile(name);
    if (folderId && file.folderId !== folderId) throw logDamage(file.path, 'belongs to another data folder');
    if (previous) checkSuccession(folder, previous.file, previous.end, file);
    const start = previous?.end ?? from ?? file.start;
    previous = { file, end: yield* framesOf(file, start, before) };
  }
  if (previous && folderId && previous.end < before) throw damageAt(previous.file, previous.end);
}

/** Looks from the newest file back, so that the cost does not grow with the archive. */
function filesFrom(folder: string, from: number | undefined): LogFileName[] {
  const names = allLogFiles(folder);
  if (from === undefined) return names;
  const first = names.findLastIndex((name) => describeLogFile(name).start <= from);
  if (first < 0) throw new UserError(`The log of ${folder} no longer reaches back to position ${from}.`);
  return names.slice(first);
}

function checkSuccession(folder: string, previous: LogFile, end: number, next: LogFile): void {
  const number = previous.number + 1;
  if (next.number !== number) throw logDamage(logFileName(folder, previous.directory, number).path, 'is missing');
  if (next.folderId !== previous.folderId) {
    throw logDamage(next.path, `belongs to another data folder than ${previous.path}`);
  }
  if (next.start !== end) throw damageAt(previous, end);
}

/** Returns the position at which the frames end. */
function* framesOf(file: LogFile, start: number, before: number): Generator<Frame, number> {
  const load = (from: number): LogBytes => ({ bytes: readLogPart(file, offsetOf(file, from)), start: from });
  let log = load(start);
  let position = start;
  while (position < before) {
    const bytes = intactFrameAt(log, position);
    // A frame without records only marks the end of the log.
    if (bytes && bytes.length > FRAME_HEADER_SIZE) {
      yield decode(file, bytes, position);
      position += bytes.length;
    } else if (!wasFlushedBeyond(log, position)) break;
    else if (log.start === position) throw damageAt(file, position);
    // A running system may have written here while the file was being read, so look once more.
    else log = load(position);
  }
  return position;
}

function decode(file: LogFile, bytes: Buffer, position: number): Frame {
  try {
    return decodeFrame(bytes);
  } catch (error) {
    throw error instanceof RangeError ? damageAt(file, position) : error;
  }
}

export function damageAt(file: LogFile, position: number): Error {
  return logDamage(file.path, `is damaged or cut short at byte ${offsetOf(file, position)}`);
}
