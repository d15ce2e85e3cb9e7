import { didYouMean, UserError } from '../../base/errors/index.ts';
import { type Catalog, indexedDatabase, isIndex } from '../../db/dli/index.ts';
import type { Store } from '../../db/store/index.ts';

/** A database as an application defines it. */
export interface DatabaseSource {
  readonly catalog: Catalog;
  /** The files to load when it has no file and no history. */
  readonly loadFiles: readonly string[];
}

export type DatabaseSources = ReadonlyMap<string, DatabaseSource>;

/** An open data folder, and the definitions of its databases by name. */
export interface OpenDatabases {
  readonly store: Store;
  readonly databases: DatabaseSources;
}

/** The catalog that has a database's DBD. Throws a UserError if none has. */
export function catalogOf({ databases }: OpenDatabases, name: string): Catalog {
  const catalog = databases.get(name)?.catalog;
  if (catalog?.dbds.has(name)) return catalog;
  const other = Array.from(databases.values(), (source) => source.catalog.dbds.get(name)).find(Boolean);
  if (other) throw new UserError(`DBD ${name} has ACCESS=${other.organisation}, so it has no stored data of its own.`);
  const suggestion = catalog ? undefined : didYouMean(name, databases.keys());
  const remedy = suggestion ?? 'Add its source to the application, or fix the errors that `imslab check` reports.';
  throw new UserError(`Database ${name} has no usable DBD. ${remedy}`);
}

/** For an index, the database that it is built from. For any other database, that database. */
export function ownerOf(catalog: Catalog, name: string): string {
  const database = catalog.database(name);
  return isIndex(database.dbd) ? indexedDatabase(database).name : name;
}

export function checkNotIndex(catalog: Catalog, name: string): void {
  const owner = ownerOf(catalog, name);
  if (owner !== name) throw new UserError(`${name} is an index. It is built when ${owner} is loaded.`);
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
