import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Catalog } from '../../db/dli/catalog.ts';
import { isIndex } from '../../db/dli/schema/database.ts';
import { indexedDatabase } from '../../db/dli/schema/secondary-index.ts';
import type { Store } from '../../db/store/store.ts';

/** What an application says of a database. */
export interface DatabaseSource {
  readonly catalog: Catalog;
  /** What it starts from when it has no file and no history. */
  readonly loadFiles: readonly string[];
}

/** The data that the utilities work on, and its definitions by name. */
export interface OpenDatabases {
  readonly store: Store;
  readonly databases: ReadonlyMap<string, DatabaseSource>;
}

/** The catalog that has a database's DBD. Throws a UserError if none has. */
export function catalogOf({ databases }: OpenDatabases, name: string): Catalog {
  const catalog = databases.get(name)?.catalog;
  if (catalog?.dbds.has(name)) return catalog;
  const other = Array.from(databases.values(), (source) => source.catalog.dbds.get(name)).find(Boolean);
  if (other) throw new UserError(`DBD ${name} has ACCESS=${other.organisation}, so it has no stored data of its own.`);
  const slip = catalog ? undefined : didYouMean(name, databases.keys());
  const cure = slip ?? 'Add its source to the application, or mend the faults that `imslab check` reports.';
  throw new UserError(`Database ${name} has no usable DBD. ${cure}`);
}

/** The database that an index is built from. Any other is its own. */
export function ownerOf(catalog: Catalog, name: string): string {
  const database = catalog.database(name);
  return isIndex(database.dbd) ? indexedDatabase(database).name : name;
}

/** The secondary indexes that are built with a database. */
export function indexesOf(catalog: Catalog, name: string): string[] {
  const fields = catalog.database(name).dbd.segments.flatMap((segment) => segment.indexedFields);
  return [...new Set(fields.map((field) => field.index.dbd))].filter((index) => catalog.hasStorage(index));
}

/** A physical database, and those that logical relationships tie it to. */
export function partnersOf(catalog: Catalog, name: string): string[] {
  return catalog.related(name).filter((member) => !isIndex(catalog.database(member).dbd));
}
