import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../base/errors/user-error.ts';
import { findFiles } from '../../base/files/find-files.ts';
import { printable } from '../../base/text/text.ts';
import type { CliContext } from '../context.ts';

/** Polling sees every editor's way of saving, and works on network and container mounts, which `fs.watch` does not. */
const POLL_MS = 300;

/** When each file was last changed, by its absolute path. */
type Times = Map<string, number | undefined>;

/** The files and folders that runs have read. */
export class WatchedFiles {
  readonly #paths = new Set<string>();
  #seen: Times = new Map();

  /** From now on a change counts, also one that is made while a run is under way. */
  add(paths: readonly string[]): void {
    for (const path of paths) this.#paths.add(path);
    this.#seen = new Map([...timesOf(paths), ...this.#seen]);
  }

  /** What a run wrote itself must not trigger another. */
  accept(written: readonly string[]): void {
    const now = timesOf([...this.#paths]);
    for (const file of timesOf(written).keys()) if (now.has(file)) this.#seen.set(file, now.get(file));
  }

  async nextChange(signal: AbortSignal): Promise<void> {
    const before = this.#seen;
    while (isDeepStrictEqual(this.#seen, before) && !signal.aborted) {
      await pause(POLL_MS);
      this.#seen = timesOf([...this.#paths]);
    }
  }
}

function timesOf(paths: readonly string[]): Times {
  const files = findFiles(paths.filter(existsSync), () => {});
  return new Map(files.map(({ file }) => [resolve(file), statSync(file, { throwIfNoEntry: false })?.mtimeMs]));
}

/** Runs now and after every change, until the signal aborts. A UserError ends only the first run. */
export async function watch(
  run: (files: WatchedFiles) => Promise<unknown>,
  signal: AbortSignal,
  { stdout, stderr }: CliContext,
): Promise<void> {
  const files = new WatchedFiles();
  await run(files);
  while (!signal.aborted) {
    stdout.write('\nWatching for changes. Ctrl-C ends it.\n\n');
    await files.nextChange(signal);
    if (signal.aborted) return;
    await run(files).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      for (const line of error.message.split('\n')) stderr.write(`${printable(line)}\n`);
    });
  }
}
