// Runs the bundled command line from V8's compiled form of it, so that a start need not parse it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { Cache, userCacheFolder } from '../base/files/index.ts';
import type { main } from './main.ts';

/** By now a start has run all its code, and V8 has yet to discard any of that as unused. */
const STARTED_MS = 1000;

/** Each takes milliseconds to load, and a start imports them without calling them. */
const LOADED_ON_USE = /^(?:node:)?(?:crypto|child_process|fs\/promises)$/;

type Require = (name: string) => unknown;

/** Compiled code has no `import()` of its own, so the module that calls `launch` lends it one. */
type ImportPackage = (name: string) => Promise<unknown>;

/** What scripts/build.js makes of main.ts. */
type Bundle = (require: Require, importPackage: ImportPackage, url: string, module: object) => { main: typeof main };

export function launch(folder: string, importPackage: ImportPackage): Promise<void> {
  const filename = join(folder, 'main.cjs');
  const cache = new Cache(join(userCacheFolder(), 'start'), filename);
  // V8 compiles only what runs, so each command has an entry of its own.
  const name = `code ${process.argv[2]?.match(/^(?:\w+|--help|--version)$/)?.[0] ?? ''}`;
  const cachedData = cache.get<Buffer>(name);
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  // A run that fills the cache has also run the compilers, whose code would only slow later starts.
  const keepCode = (): void => void (cache.hasGrown || cache.set(name, script.createCachedData()));
  if (!cachedData || script.cachedDataRejected) afterStart(keepCode);
  const bundle: Bundle = script.runInThisContext();
  return bundle(lazyRequire(filename), importPackage, pathToFileURL(filename).href, {}).main(cache);
}

function lazyRequire(filename: string): Require {
  const load = createRequire(filename);
  return (name) => (LOADED_ON_USE.test(name) ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name));
}

/** A run that fails has not shown what a start needs. */
function afterStart(action: () => void): void {
  const once = (exitCode = 0): void => {
    process.off('exit', once);
    if (exitCode === 0) action();
  };
  process.on('exit', once);
  setTimeout(once, STARTED_MS).unref();
}
