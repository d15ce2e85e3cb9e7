import { UserError } from '../../../base/errors/user-error.ts';
import { finishLoad } from '../../../db/dli/bulk/bulk-load.ts';
import type { Catalog } from '../../../db/dli/catalog.ts';
import { catalogOf, type OpenDatabases, ownerOf, partnersOf } from '../open-databases.ts';
import { holdsData } from '../stored/stored-database.ts';
import { loadFiles, type ReadOptions } from './load-files.ts';
import { replaceDatabases } from './replace-databases.ts';
import type { SegmentCounts } from './segment-sink.ts';

export interface LoadOptions extends ReadOptions {
  /** Allows the load of a database that holds data, or whose file is lost. */
  readonly replace?: boolean | undefined;
}

/**
 * Loads physical databases, each from its files, and builds their indexes: all of them or, after a UserError, none.
 * A related database that is new starts with them, from its own load files.
 */
export async function loadDatabases(
  opened: OpenDatabases,
  files: ReadonlyMap<string, readonly string[]>,
  options: LoadOptions = {},
): Promise<Map<string, SegmentCounts>> {
  const { store, databases } = opened;
  const named = [...files.keys()];
  const catalog = catalogOf(opened, named[0] ?? '');
  for (const name of named) await checkLoadable(opened, catalog, name, options);
  const starting = named.flatMap((name) => partnersOf(catalog, name)).filter((name) => !isStored(opened, name));
  const names = [...new Set([...named, ...starting])];
  const counts = new Map<string, SegmentCounts>();
  await replaceDatabases(store, catalog, names, async (tables) => {
    for (const name of names) {
      const paths = files.get(name) ?? databases.get(name)?.loadFiles ?? [];
      const reading = { ...options, segment: name === named[0] ? options.segment : undefined };
      if (paths.length > 0) counts.set(name, await loadFiles({ catalog, name, tables }, paths, reading));
    }
    if (counts.size > 0) finishLoad(catalog, names, tables);
  });
  return counts;
}

const isStored = ({ store }: OpenDatabases, name: string): boolean => store.databases.state(name) !== 'new';

async function checkLoadable(
  opened: OpenDatabases,
  catalog: Catalog,
  name: string,
  options: LoadOptions,
): Promise<void> {
  const { store } = opened;
  if (catalogOf(opened, name) !== catalog) {
    throw new UserError(`Database ${name} has another code page, so it needs a load of its own.`);
  }
  const owner = ownerOf(catalog, name);
  if (owner !== name) throw new UserError(`${name} is an index. It is built when ${owner} is loaded.`);
  if (options.replace || !isStored(opened, name)) return;
  const fault = store.databases.fault(name);
  if (fault) throw new UserError(`Database ${name} was in use, but ${fault}. To load it afresh, add --replace.`);
  if (await holdsData(store, name)) {
    throw new UserError(`Database ${name} already holds data. To replace all of it, add --replace.`);
  }
}
