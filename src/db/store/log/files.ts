// The log's files: their names and headers, and reading their frames in order.

import { fstatSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemErrorCode, UserError } from '../../../base/errors/index.ts';
import { zeroPadded } from '../../../base/text/index.ts';
import { ByteReader, ByteWriter } from '../bytes.ts';
import { namesIn, withDescriptor } from '../disk.ts';
import { LogDamagedError } from '../errors.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../format.ts';
import type { Frame, LogBytes } from './frame.ts';
import { decodeFrame, FRAME_HEADER_SIZE, intactFrameAt, TIME_SIZE, wasFlushedBeyond } from './frame.ts';
import { POSITION_SIZE } from './records.ts';

type LogDirectory = 'log' | 'archive';

export interface LogFileName {
  /** From 1. */
  readonly number: number;
  readonly directory: LogDirectory;
  readonly path: string;
}

export interface LogFile extends LogFileName {
  /** The position of its first frame. */
  readonly start: number;
  readonly created: Date;
  readonly folderId: string;
}

const MAGIC = Buffer.from('IMSLABLG');
const FILE_NAME = /^(\d{8,})\.log$/;
const FOLDER_ID_SIZE = 8;
const LOG_HEADER_SIZE = 38;

export interface LogRange {
  /** The position of a frame. Default: the oldest that is kept. */
  readonly from?: number | undefined;
  /** Frames at or after this position are left out. */
  readonly before?: number;
  /** Given by the folder's owner, who knows that the log is this folder's and reaches `before`. */
  readonly folderId?: string;
}

export function logFileName(folder: string, directory: LogDirectory, number: number): LogFileName {
  return { number, directory, path: join(folder, directory, `${zeroPadded(number, 8)}.log`) };
}

/** The files of one directory, oldest first. */
export function logFilesIn(folder: string, directory: LogDirectory): LogFileName[] {
  return namesIn(join(folder, directory))
    .filter((name) => FILE_NAME.test(name))
    .map((name) => logFileName(folder, directory, Number.parseInt(name, 10)))
    .sort((a, b) => a.number - b.number);
}

/** Archived and online files, oldest first. If a file is in both directories, the online one counts. */
export function allLogFiles(folder: string): LogFileName[] {
  // Listed in this order, a file that a running system archives meanwhile is listed twice rather than never.
  const online = logFilesIn(folder, 'log');
  const files = [...logFilesIn(folder, 'archive'), ...online];
  return [...new Map(files.map((file) => [file.number, file])).values()].sort((a, b) => a.number - b.number);
}

export function encodeLogHeader({ number, start, created, folderId }: LogFile): Buffer {
  const out = new ByteWriter().raw(MAGIC).unsigned(FORMAT_VERSION, 2).unsigned(number, 4);
  out.unsigned(start, POSITION_SIZE).signed(created.getTime(), TIME_SIZE).raw(Buffer.from(folderId, 'hex'));
  return out.unsigned(crc32(out.view()), 4).view();
}

export function describeLogFile(name: LogFileName): LogFile {
  const bytes = readLogPart(name, 0, LOG_HEADER_SIZE);
  const input = new ByteReader(bytes);
  if (bytes.length < LOG_HEADER_SIZE || !input.raw(MAGIC.length).equals(MAGIC)) {
    throw logDamage(name.path, 'does not begin as a log file does');
  }
  refuseNewerFormat(name.path, input.unsigned(2));
  const header = {
    number: input.unsigned(4),
    start: input.unsigned(POSITION_SIZE),
    created: new Date(input.signed(TIME_SIZE)),
    folderId: input.raw(FOLDER_ID_SIZE).toString('hex'),
  };
  if (input.unsigned(4) !== crc32(bytes.subarray(0, -4))) throw logDamage(name.path, 'has a damaged header');
  if (header.number !== name.number) throw logDamage(name.path, `is really log file ${header.number}`);
  return { ...name, ...header };
}

/** Where a log position lies in its file. */
export function offsetOf(file: LogFile, position: number): number {
  return LOG_HEADER_SIZE + position - file.start;
}

/** Reads a log file, which a running system may have moved to the archive since it was listed. */
function readLogPart({ path, number }: LogFileName, offset: number, length?: number): Buffer {
  try {
    return readPart(path, offset, length);
  } catch (error) {
    if (systemErrorCode(error) !== 'ENOENT') throw error;
    const archived = logFileName(dirname(dirname(path)), 'archive', number);
    if (archived.path === path) throw logDamage(path, 'is missing');
    return readLogPart(archived, offset, length);
  }
}

/** Up to `length` bytes of a file, from an offset. */
export function readPart(path: string, offset: number, length = Number.POSITIVE_INFINITY): Buffer {
  return withDescriptor(path, 'r', (descriptor) => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, fstatSync(descriptor).size - offset)));
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
  });
}

export function logDamage(path: string, fault: string): LogDamagedError {
  return new LogDamagedError(
    `The log cannot be read: ${path} ${fault}. Going on would lose committed work. ` +
      'Put back a good copy of that file or of the whole data folder.',
  );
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
