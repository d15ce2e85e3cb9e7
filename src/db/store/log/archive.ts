import { renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_ARCHIVED_FILES, MAX_HELD_FILES } from '../../../base/limits/limits.ts';
import { type Disk, makeFolder } from '../disk.ts';
import { LogDamagedError } from '../errors.ts';
import type { StoreLimits } from '../limits.ts';
import { describeLogFile, type LogFileName, logFileName, logFilesOn } from './files.ts';

/** Moves the online files that are older than file `number` to the archive. */
export function archiveBefore(disk: Disk, folder: string, number: number): void {
  const finished = logFilesOn(folder, 'log').filter((file) => file.number < number);
  if (finished.length === 0) return;
  makeFolder(disk, join(folder, 'archive'));
  for (const file of finished) renameSync(file.path, logFileName(folder, 'archive', file.number).path);
  disk.syncFolder(join(folder, 'archive'));
}

export function archiveSize(folder: string): { files: number; bytes: number } {
  const files = logFilesOn(folder, 'archive');
  return { files: files.length, bytes: files.reduce((sum, file) => sum + statSync(file.path).size, 0) };
}

/** The positions from which log is wanted. */
export interface Holds {
  /** By image copies. It gives way at `heldArchiveBytes`. */
  readonly copies: number | undefined;
  /** By utilities that are running. */
  readonly readers: number | undefined;
}

/** Deletes the oldest archived files until the rest fit. */
export function pruneArchive(folder: string, limits: StoreLimits, holds: Holds): void {
  let { files, bytes } = archiveSize(folder);
  const archived = logFilesOn(folder, 'archive');
  for (const [index, file] of archived.entries()) {
    if (bytes <= limits.archiveBytes && files <= MAX_ARCHIVED_FILES) return;
    const next = archived[index + 1] ?? logFilesOn(folder, 'log')[0];
    const isHeldBy = (from: number | undefined): boolean => from !== undefined && !startsBy(next, from);
    const mayHold = bytes <= limits.heldArchiveBytes && files <= MAX_HELD_FILES;
    if (isHeldBy(holds.readers) || (mayHold && isHeldBy(holds.copies))) return;
    bytes -= statSync(file.path).size;
    files--;
    rmSync(file.path);
  }
}

/** Whether a file is known to start at or before a position, which makes the file before it needless. */
export function startsBy(file: LogFileName | undefined, position: number): boolean {
  try {
    return file !== undefined && describeLogFile(file).start <= position;
  } catch (error) {
    if (error instanceof LogDamagedError) return false;
    throw error;
  }
}
