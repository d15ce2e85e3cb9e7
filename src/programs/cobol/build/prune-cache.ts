import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';

const KEPT_BUILDS = 500;
/** However many they are, the builds used this recently stay, so that a large application does not evict its own. */
const GRACE_MS = 24 * 60 * 60 * 1000;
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
    if (builds.length <= KEPT_BUILDS) return;
    const latestFirst = builds.map((path) => ({ path, used: statSync(path).mtimeMs })).sort((a, b) => b.used - a.used);
    for (const { path, used } of latestFirst.slice(KEPT_BUILDS)) {
      if (Date.now() - used > GRACE_MS) rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // Another system is at work in the cache. The next run that compiles prunes it.
  }
}
