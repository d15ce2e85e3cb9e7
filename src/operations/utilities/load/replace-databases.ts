import { UserError } from '../../../base/errors/user-error.ts';
import { BulkLoader } from '../../../db/dli/bulk/bulk-load.ts';
import { walk } from '../../../db/dli/bulk/walk.ts';
import type { Catalog } from '../../../db/dli/catalog.ts';
import type { Tables } from '../../../db/dli/storage/access.ts';
import type { Store } from '../../../db/store/store.ts';
import type { Table } from '../../../db/store/table.ts';
import { indexesOf, partnersOf } from '../open-databases.ts';
import { descriptionText } from '../stored/description.ts';
import { refuseLost, refuseMisfit, withLocked } from '../stored/stored-database.ts';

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
    const load = store.databases.create(
      replaced.map((name) => ({ name, description: descriptionText(catalog, name) })),
    );
    try {
      const tables = new Map<string, Table>(replaced.map((name) => [name, load.table(name)]));
      const partner = (name: string): Table => {
        refuseLost(store, catalog, name);
        refuseMisfit(store, catalog, name);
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
 * Copies a database as it is, which builds its indexes. The copy records the indexes that it keeps up, so one that is
 * dropped and later defined again is not taken for current.
 */
export function rebuildIndexes(store: Store, catalog: Catalog, name: string): Promise<void> {
  return replaceDatabases(store, catalog, [name], (next, present) => {
    try {
      const loader = new BulkLoader(catalog, name, next);
      for (const segment of walk(catalog, name, present)) loader.add(segment);
    } catch (fault) {
      if (!(fault instanceof UserError)) throw fault;
      const cure = 'The data is unchanged. Mend the definition of the index, or put the old DBDs back.';
      throw new UserError(`The indexes of ${name} have changed and cannot be built: ${fault.message}. ${cure}`);
    }
  });
}
