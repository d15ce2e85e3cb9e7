// Gives databases their files: at first use, on a load, and when their indexes have changed.

import { UserError } from '../../base/errors/index.ts';
import { BulkLoader, type Catalog, finishLoad, type Tables, walk } from '../../db/dli/index.ts';
import type { Store, Table } from '../../db/store/index.ts';
import { descriptionText, isCurrent, mismatchOf } from './description.ts';
import type { DatabaseSources, OpenDatabases } from './open-databases.ts';
import {
  catalogOf,
  checkMatchesDbd,
  checkNotIndex,
  checkNotLost,
  holdsData,
  indexesOf,
  ownerOf,
  partnersOf,
  withLocked,
} from './open-databases.ts';
import type { ReadOptions } from './readers/load-files.ts';
import type { SegmentCounts } from './readers/segment-sink.ts';

/** The paths of the files to load, by database. */
export type LoadFiles = ReadonlyMap<string, readonly string[]>;

export interface LoadOptions extends ReadOptions {
  /** Allows the load of a database that holds data, or whose file is lost. */
  readonly replace?: boolean | undefined;
}

/**
 * Makes a database ready for use. A new one starts from its load files, or empty, and indexes that have changed are
 * built again. Throws a UserError that gives the remedy if its file is lost or its DBD is missing or no longer fits.
 */
export async function prepareDatabase(store: Store, databases: DatabaseSources, name: string): Promise<void> {
  const opened = { store, databases };
  const catalog = catalogOf(opened, name);
  if (!catalog.hasStorage(name)) return;
  const owner = ownerOf(catalog, name);
  for (const member of new Set([name, owner])) checkNotLost(store, catalog, member);
  if (store.databases.state(owner) === 'present') await bringUpToDate(store, catalog, owner);
  else await loadDatabases(opened, new Map([[owner, databases.get(owner)?.loadFiles ?? []]]));
}

async function bringUpToDate(store: Store, catalog: Catalog, name: string): Promise<void> {
  const isStale = (index: string): boolean => {
    const state = store.databases.state(index);
    return state === 'new' || (state === 'present' && !isCurrent(store, catalog, index));
  };
  if (mismatchOf(store, catalog, name)) {
    if (await holdsData(store, name)) checkMatchesDbd(store, catalog, name);
    await replaceDatabases(store, catalog, [name], () => {});
  } else if (!isCurrent(store, catalog, name) || indexesOf(catalog, name).some(isStale)) {
    await rebuildIndexes(store, catalog, name);
  }
}

/**
 * Loads physical databases, each from its files, and builds their indexes: all of them or, after a UserError, none.
 * A related database that is new starts with them, from its own load files.
 */
export async function loadDatabases(
  opened: OpenDatabases,
  files: LoadFiles,
  options: LoadOptions = {},
): Promise<Map<string, SegmentCounts>> {
  const { store, databases } = opened;
  const named = [...files.keys()];
  const catalog = catalogOf(opened, named[0] ?? '');
  for (const name of named) await checkLoadable(opened, catalog, name, options.replace);
  const starting = named.flatMap((name) => partnersOf(catalog, name)).filter((name) => !isStored(opened, name));
  const names = [...new Set([...named, ...starting])];
  const counts = new Map<string, SegmentCounts>();
  await replaceDatabases(store, catalog, names, async (tables) => {
    for (const name of names) {
      const paths = files.get(name) ?? databases.get(name)?.loadFiles ?? [];
      const reading = { ...options, segment: name === named[0] ? options.segment : undefined };
      if (paths.length === 0) continue;
      // Most starts load nothing, so the readers wait until there is a file to read.
      const { loadFiles } = await import('./readers/load-files.ts');
      counts.set(name, await loadFiles({ catalog, name, tables }, [...paths], reading));
    }
    if (counts.size > 0) finishLoad(catalog, names, tables);
  });
  return counts;
}

const isStored = ({ store }: OpenDatabases, name: string): boolean => store.databases.state(name) !== 'new';

async function checkLoadable(opened: OpenDatabases, catalog: Catalog, name: string, replace = false): Promise<void> {
  const { store } = opened;
  if (catalogOf(opened, name) !== catalog) {
    throw new UserError(`Database ${name} has another code page, so it needs a load of its own.`);
  }
  checkNotIndex(catalog, name);
  if (replace || !isStored(opened, name)) return;
  const fault = store.databases.fault(name);
  if (fault) throw new UserError(`Database ${name} was in use, but ${fault}. To load it again, add --replace.`);
  if (await holdsData(store, name)) {
    throw new UserError(`Database ${name} already holds data. To replace all of it, add --replace.`);
  }
}

/**
 * Gives physical databases and their indexes new files, all or none. `fill` gets the tables as they will be, and as
 * they are, and may `keep` a database as it is. It waits for the units of work that use them, and keeps others out
 * until it is done.
 */
export function replaceDatabases(
  store: Store,
  catalog: Catalog,
  names: readonly string[],
  fill: (next: Tables, present: Tables, keep: (name: string) => void) => Promise<void> | void,
): Promise<void> {
  const replaced = names.flatMap((name) => [name, ...indexesOf(catalog, name)]);
  const partners = names.flatMap((name) => partnersOf(catalog, name)).filter((name) => !names.includes(name));
  return withLocked(store, { exclusive: replaced, shared: partners }, async (present) => {
    const files = replaced.map((name) => ({ name, description: descriptionText(catalog, name) }));
    const load = store.databases.create(files);
    try {
      const tables = new Map<string, Table>(replaced.map((name) => [name, load.table(name)]));
      const partner = (name: string): Table => {
        checkNotLost(store, catalog, name);
        checkMatchesDbd(store, catalog, name);
        const table = present.table(name, 'read');
        tables.set(name, table);
        return table;
      };
      const keep = (name: string): void => {
        for (const each of [name, ...indexesOf(catalog, name)]) load.omit(each);
      };
      await fill({ table: (name) => tables.get(name) ?? partner(name) }, present, keep);
      load.commit();
    } finally {
      load.discard();
    }
  });
}

/**
 * Copies a database as it is, which builds its indexes. The copy records the indexes that it maintains, so one that is
 * dropped and later defined again is not mistaken for an up-to-date one.
 */
function rebuildIndexes(store: Store, catalog: Catalog, name: string): Promise<void> {
  return replaceDatabases(store, catalog, [name], (next, present) => {
    try {
      const loader = new BulkLoader(catalog, name, next);
      for (const segment of walk(catalog, name, present)) loader.add(segment);
    } catch (fault) {
      if (!(fault instanceof UserError)) throw fault;
      const remedy = 'The data is unchanged. Fix the definition of the index, or put the old DBDs back.';
      throw new UserError(`The indexes of ${name} have changed and cannot be built: ${fault.message}. ${remedy}`);
    }
  });
}
