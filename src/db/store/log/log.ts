import type { ControlFile } from '../control-file.ts';
import { replaceFile } from '../disk.ts';
import type { StoreLimits } from '../limits.ts';
import { archiveBefore, archiveSize, pruneArchive, startsBy } from './archive.ts';
import { allLogFiles, describeLogFile, encodeLogHeader, type LogFile, logFileName, logFilesOn } from './files.ts';
import type { Frame } from './frame.ts';
import { type LogRange, readLog } from './reader.ts';
import type { FrameContent } from './records.ts';
import { LogWriter, type WriterParts } from './writer.ts';

export interface OnlineLogStatus {
  readonly number: number;
  readonly bytes: number;
  readonly percentFull: number;
  /** False for a finished file, which restart still needs. The next checkpoint archives it. */
  readonly inUse: boolean;
}

/** The figures of /DISPLAY OLDS. */
export interface LogStatus {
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
    const online = logFilesOn(folder, 'log')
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
