import type { Catalog } from '../../db/dli/catalog.ts';
import type { Store } from '../../db/store/store.ts';
import { loadDatabases } from './load/load-databases.ts';
import { rebuildIndexes, replaceDatabases } from './load/replace-databases.ts';
import { catalogOf, type DatabaseSource, indexesOf, type OpenDatabases, ownerOf } from './open-databases.ts';
import { isCurrent, misfitOf } from './stored/description.ts';
import { holdsData, refuseLost, refuseMisfit } from './stored/stored-database.ts';

/**
 * Makes a database ready for use. A new one starts from its load files, or empty, and indexes that have changed are
 * built again. Throws a UserError that names the way out if its file is lost or its DBD is missing or no longer fits.
 */
export async function prepareDatabase(
  store: Store,
  databases: ReadonlyMap<string, DatabaseSource>,
  name: string,
): Promise<void> {
  const opened = { store, databases };
  const catalog = catalogOf(opened, name);
  if (!catalog.hasStorage(name)) return;
  const owner = ownerOf(catalog, name);
  for (const member of new Set([name, owner])) refuseLost(store, catalog, member);
  if (store.databases.state(owner) === 'present') await bringUpToDate(opened, catalog, owner);
  else await loadDatabases(opened, new Map([[owner, databases.get(owner)?.loadFiles ?? []]]));
}

async function bringUpToDate({ store }: OpenDatabases, catalog: Catalog, name: string): Promise<void> {
  if (misfitOf(store, catalog, name)) {
    if (await holdsData(store, name)) refuseMisfit(store, catalog, name);
    await replaceDatabases(store, catalog, [name], () => {});
  } else if (!isCurrent(store, catalog, name) || indexesOf(catalog, name).some(isStale)) {
    await rebuildIndexes(store, catalog, name);
  }

  function isStale(index: string): boolean {
    const state = store.databases.state(index);
    return state === 'new' || (state === 'present' && !isCurrent(store, catalog, index));
  }
}
