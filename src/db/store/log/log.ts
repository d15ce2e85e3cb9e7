import { renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_ARCHIVED_FILES, MAX_HELD_FILES } from '../../../base/limits/index.ts';
import { type Disk, makeFolder, replaceFile } from '../disk.ts';
import { LogDamagedError } from '../errors.ts';
import type { StoreParts } from '../store.ts';
import type { LogFile, LogFileName, LogRange } from './files.ts';
import { allLogFiles, describeLogFile, encodeLogHeader, logFileName, logFilesIn, readLog } from './files.ts';
import type { Frame } from './frame.ts';
import type { FrameContent } from './records.ts';
import { LogWriter } from './writer.ts';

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
export type SystemLog = Pick<Log, 'end' | 'writeOutIfPast' | 'switch' | 'hold' | 'reachesBackTo' | 'read' | 'status'>;

/** Where the log that restart has read ends. */
export interface LogTail {
  readonly file: LogFile;
  readonly end: number;
}

/** The series of log files, online and archived. */
export class Log extends LogWriter {
  readonly #holds = new Set<{ readonly from: number }>();

  constructor(parts: StoreParts, tail: LogTail | undefined) {
    super(parts, tail?.file ?? createFile(parts, 1, 0), tail?.end ?? 0);
  }

  override append(content: FrameContent): void {
    if (this.end - this.file.start >= this.parts.limits.logFileBytes) this.switch();
    super.append(content);
  }

  /** Finishes the file in use and starts the next. */
  switch(): void {
    this.switchTo((start) => {
      const file = createFile(this.parts, this.file.number + 1, start);
      this.parts.control.update({ newestLog: file.number });
      return file;
    });
  }

  /** Makes a checkpoint in the newest file the place where restart begins, and retires the files before it. */
  restartFrom(checkpoint: number, keepForCopies: number | undefined): void {
    const { health, control, disk, folder } = this.parts;
    const newestLog = this.file.number;
    health.writing('a checkpoint', () => control.update({ checkpoint, newestLog }));
    health.writing('the log archive', () => {
      archiveBefore(disk, folder, newestLog);
      const keepForReaders = [...this.#holds].map(({ from }) => from).sort((a, b) => a - b)[0];
      pruneArchive(this.parts, keepForCopies, keepForReaders);
    });
  }

  /** Keeps all log from a position on, whatever its size, until the function that it returns is called. */
  hold(from: number): () => void {
    const hold = { from };
    this.#holds.add(hold);
    return () => void this.#holds.delete(hold);
  }

  /** False if the log at a position has been deleted. */
  reachesBackTo(position: number): boolean {
    return allLogFiles(this.parts.folder).some((file) => startsBy(file, position));
  }

  /** Flushes, and reads the frames appended so far. */
  read({ from, before = this.end }: LogRange = {}): Iterable<Frame> {
    this.force();
    return readLog(this.parts.folder, { from, before, folderId: this.parts.control.content.id });
  }

  status(): LogStatus {
    const { folder, control, limits } = this.parts;
    const online = logFilesIn(folder, 'log')
      .map(describeLogFile)
      .map(({ number, start }, index, files) => {
        const bytes = (files[index + 1]?.start ?? this.end) - start;
        const percentFull = Math.min(100, Math.floor((100 * bytes) / limits.logFileBytes));
        return { number, bytes, percentFull, inUse: number === this.file.number };
      });
    const { checkpoint = 0 } = control.content;
    return { online, archive: archiveSize(folder), checkpoint, end: this.end };
  }
}

function createFile({ folder, disk, clock, control }: StoreParts, number: number, start: number): LogFile {
  const file = { ...logFileName(folder, 'log', number), start, created: clock.now(), folderId: control.content.id };
  replaceFile(disk, file.path, encodeLogHeader(file));
  return file;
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

/**
 * Deletes the oldest archived files until the rest fit. It keeps the log that running utilities need, and until the
 * archive reaches `heldArchiveBytes`, the log that image copies need.
 */
function pruneArchive({ folder, limits }: StoreParts, keepForCopies?: number, keepForReaders?: number): void {
  let { files, bytes } = archiveSize(folder);
  const archived = logFilesIn(folder, 'archive');
  for (const [index, file] of archived.entries()) {
    if (bytes <= limits.archiveBytes && files <= MAX_ARCHIVED_FILES) return;
    const next = archived[index + 1] ?? logFilesIn(folder, 'log')[0];
    const isHeldBy = (from: number | undefined): boolean => from !== undefined && !startsBy(next, from);
    const mayHold = bytes <= limits.heldArchiveBytes && files <= MAX_HELD_FILES;
    if (isHeldBy(keepForReaders) || (mayHold && isHeldBy(keepForCopies))) return;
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
