import { renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_ARCHIVED_FILES, MAX_HELD_FILES } from '../../../base/limits/limits.ts';
import type { ControlFile } from '../control-file.ts';
import { type Disk, makeFolder, replaceFile } from '../disk.ts';
import { LogDamagedError } from '../errors.ts';
import type { StoreLimits } from '../limits.ts';
import {
  allLogFiles,
  describeLogFile,
  encodeLogHeader,
  type LogFile,
  type LogFileName,
  logFileName,
  logFilesIn,
} from './files.ts';
import type { Frame } from './frame.ts';
import { type LogRange, readLog } from './reader.ts';
import type { FrameContent } from './records.ts';
import { LogWriter, type WriterParts } from './writer.ts';

interface OnlineLogStatus {
  readonly number: number;
  readonly bytes: number;
  readonly percentFull: number;
  /** False for a finished file, which restart still needs. The next checkpoint archives it. */
  readonly inUse: boolean;
}

/** The figures of /DISPLAY OLDS. */
interface LogStatus {
  /** Oldest first. */
  readonly online: readonly OnlineLogStatus[];
  readonly archive: { readonly files: number; readonly bytes: number };
  /** The position at which restart would begin. */
  readonly checkpoint: number;
  readonly end: number;
}

/** The log as operators and utilities see it. */
export interface SystemLog {
  /** The position of the next frame. */
  readonly end: number;
  /**
   * If the log's file holds all frames before `position`, writes the later ones to it too. They then outlast a crash of
   * the process, though not of the machine.
   */
  writeOutIfPast(position: number): void;
  /** Finishes the file in use and starts the next. */
  switch(): void;
  /** Keeps all log from a position on, whatever its size, until the function that it returns is called. */
  hold(from: number): () => void;
  /** False if the log at a position has been deleted. */
  reachesBackTo(position: number): boolean;
  /** Flushes, and reads the frames appended so far. */
  read(range?: LogRange): Iterable<Frame>;
  status(): LogStatus;
}

export interface LogParts extends WriterParts {
  readonly folder: string;
  readonly control: ControlFile;
  readonly limits: StoreLimits;
}

/** Where the log that restart has read ends. */
export interface LogTail {
  readonly file: LogFile;
  readonly end: number;
}

/** The positions from which the log must be kept. */
interface RetainedFrom {
  /** For image copies, until the archive reaches `heldArchiveBytes`. */
  readonly copies: number | undefined;
  /** For utilities that are running. */
  readonly readers: number | undefined;
}

/** The series of log files. */
export class Log implements SystemLog {
  readonly #writer: LogWriter;
  readonly #holds = new Set<{ readonly from: number }>();

  constructor(
    private readonly parts: LogParts,
    tail: LogTail | undefined,
  ) {
    this.#writer = new LogWriter(parts, tail?.file ?? this.#createFile(1, 0), tail?.end ?? 0);
  }

  get end(): number {
    return this.#writer.end;
  }

  append(content: FrameContent): void {
    if (this.end - this.#writer.file.start >= this.parts.limits.logFileBytes) this.switch();
    this.#writer.append(content);
  }

  writeOutIfPast(position: number): void {
    this.#writer.writeOutIfPast(position);
  }

  flush(): Promise<void> {
    return this.#writer.flush();
  }

  force(): void {
    this.#writer.force();
  }

  switch(): void {
    this.#writer.switchTo((start) => {
      const file = this.#createFile(this.#writer.file.number + 1, start);
      this.parts.control.update({ newestLog: file.number });
      return file;
    });
  }

  /** Makes a checkpoint in the newest file the place where restart begins, and retires the files before it. */
  restartFrom(checkpoint: number, keepForCopies: number | undefined): void {
    const { health, control, disk, folder, limits } = this.parts;
    const newestLog = this.#writer.file.number;
    health.writing('a checkpoint', () => control.update({ checkpoint, newestLog }));
    health.writing('the log archive', () => {
      archiveBefore(disk, folder, newestLog);
      const readers = [...this.#holds].map(({ from }) => from).sort((a, b) => a - b)[0];
      pruneArchive(folder, limits, { copies: keepForCopies, readers });
    });
  }

  hold(from: number): () => void {
    const hold = { from };
    this.#holds.add(hold);
    return () => void this.#holds.delete(hold);
  }

  reachesBackTo(position: number): boolean {
    return allLogFiles(this.parts.folder).some((file) => startsBy(file, position));
  }

  read(range: LogRange = {}): Iterable<Frame> {
    this.force();
    return readLog(this.parts.folder, {
      ...range,
      before: range.before ?? this.end,
      folderId: this.parts.control.content.id,
    });
  }

  status(): LogStatus {
    const { folder, control, limits } = this.parts;
    const online = logFilesIn(folder, 'log')
      .map(describeLogFile)
      .map(({ number, start }, index, files) => {
        const bytes = (files[index + 1]?.start ?? this.end) - start;
        const percentFull = Math.min(100, Math.floor((100 * bytes) / limits.logFileBytes));
        return { number, bytes, percentFull, inUse: number === this.#writer.file.number };
      });
    const { checkpoint = 0 } = control.content;
    return { online, archive: archiveSize(folder), checkpoint, end: this.end };
  }

  /** Drops all that is not flushed. */
  close(): void {
    this.#writer.close();
  }

  #createFile(number: number, start: number): LogFile {
    const { folder, disk, clock, control } = this.parts;
    const file = { ...logFileName(folder, 'log', number), start, created: clock.now(), folderId: control.content.id };
    replaceFile(disk, file.path, encodeLogHeader(file));
    return file;
  }
}

/** Moves the online files that are older than file `number` to the archive. */
function archiveBefore(disk: Disk, folder: string, number: number): void {
  const finished = logFilesIn(folder, 'log').filter((file) => file.number < number);
  if (finished.length === 0) return;
  makeFolder(disk, join(folder, 'archive'));
  for (const file of finished) renameSync(file.path, logFileName(folder, 'archive', file.number).path);
  disk.syncFolder(join(folder, 'archive'));
}

function archiveSize(folder: string): { files: number; bytes: number } {
  const files = logFilesIn(folder, 'archive');
  return { files: files.length, bytes: files.reduce((sum, file) => sum + statSync(file.path).size, 0) };
}

/** Deletes the oldest archived files until the rest fit. */
function pruneArchive(folder: string, limits: StoreLimits, holds: RetainedFrom): void {
  let { files, bytes } = archiveSize(folder);
  const archived = logFilesIn(folder, 'archive');
  for (const [index, file] of archived.entries()) {
    if (bytes <= limits.archiveBytes && files <= MAX_ARCHIVED_FILES) return;
    const next = archived[index + 1] ?? logFilesIn(folder, 'log')[0];
    const isHeldBy = (from: number | undefined): boolean => from !== undefined && !startsBy(next, from);
    const mayHold = bytes <= limits.heldArchiveBytes && files <= MAX_HELD_FILES;
    if (isHeldBy(holds.readers) || (mayHold && isHeldBy(holds.copies))) return;
    bytes -= statSync(file.path).size;
    files--;
    rmSync(file.path);
  }
}

/** Whether a file is known to start at or before a position, so that the file before it is not needed. */
function startsBy(file: LogFileName | undefined, position: number): boolean {
  try {
    return file !== undefined && describeLogFile(file).start <= position;
  } catch (error) {
    if (error instanceof LogDamagedError) return false;
    throw error;
  }
}
