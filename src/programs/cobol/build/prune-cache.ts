import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { COBOL_BUILD_GRACE_MS, KEPT_COBOL_BUILDS } from '../../../base/limits/limits.ts';

const COMPILER_FOLDER = /^[\da-f]{16}$/;

export function markUsed(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A cache that cannot be written is not pruned either.
  }
}

/** Deletes the builds that have gone unused for longest, those of other compilers among them. */
export function pruneCache(root: string): void {
  try {
    const builds = readdirSync(root)
      .filter((name) => COMPILER_FOLDER.test(name))
      .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(root, folder, name)));
    if (builds.length <= KEPT_COBOL_BUILDS) return;
    const latestFirst = builds.map((path) => ({ path, used: statSync(path).mtimeMs })).sort((a, b) => b.used - a.used);
    for (const { path, used } of latestFirst.slice(KEPT_COBOL_BUILDS)) {
      if (Date.now() - used > COBOL_BUILD_GRACE_MS) rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // Another system is at work in the cache. The next run that compiles prunes it.
  }
}
