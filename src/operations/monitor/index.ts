// Writes the event stream to a file, for /TRACE.
import { appendFileSync, existsSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { systemErrorCode } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';

const FILES = { older: 'trace.old.txt', newer: 'trace.txt' };
const MAX_BYTES = 1024 * 1024;

/** Adds a line to the data folder's trace. When the file is full it replaces the older one, so the trace is bounded. */
export function recordTrace(dataFolder: string, time: Date, line: string): void {
  const path = join(dataFolder, FILES.newer);
  try {
    appendFileSync(path, `${timeText(time)} ${line}\n`);
    if (statSync(path).size > MAX_BYTES) renameSync(path, join(dataFolder, FILES.older));
  } catch (error) {
    // A trace that cannot be written must not fail the work that it follows.
    if (!systemErrorCode(error)) throw error;
  }
}

/** Oldest first. With `name`, only the lines of that transaction or program. */
export function readTrace(dataFolder: string, name?: string): string[] {
  return Object.values(FILES)
    .map((file) => join(dataFolder, file))
    .filter((path) => existsSync(path))
    .flatMap((path) => readFileSync(path, 'utf8').split('\n'))
    .filter((line) => line !== '' && (name === undefined || line.split(/:? /)[2] === name));
}
