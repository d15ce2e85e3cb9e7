import { fstatSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemErrorCode } from '../../../base/errors/index.ts';
import { zeroPadded } from '../../../base/text/index.ts';
import { ByteReader, ByteWriter } from '../bytes.ts';
import { namesIn, withDescriptor } from '../disk.ts';
import { LogDamagedError } from '../errors.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../format.ts';
import { TIME_SIZE } from './frame.ts';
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
export function readLogPart({ path, number }: LogFileName, offset: number, length?: number): Buffer {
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
