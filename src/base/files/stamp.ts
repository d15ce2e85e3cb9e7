// Two ways to tell whether a file has changed: its stamp is cheap, and its digest is sure.
import { createHash } from 'node:crypto';
import { realpathSync, type Stats, statSync } from 'node:fs';

/** A file's times move in steps: the kernel's ticks, or up to two seconds where they have no fraction. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;
const DIGEST_CHARACTERS = 22;

/** Every edit changes the stamp, as no program can set the ctime. So does a `touch`. A missing file has a stamp too. */
export const stampOf = (path: string): string => stampFrom(statsOf(path));

export function stampFrom(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'missing';
}

/** Whether the file was last changed so long before `time` that an edit after `time` would change its stamp. */
export function isSettled(stats: Stats | undefined, time: number): boolean {
  return !stats || stats.ctimeMs + (stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS) <= time;
}

/** Undefined if the path leads to nothing, for whatever reason. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The absolute path without links. A pipe or a missing file has none, and keeps the path given. */
export function identityOf(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('base64').slice(0, DIGEST_CHARACTERS);
}
