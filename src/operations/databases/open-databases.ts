// An application's databases in the store, and the checks of what is stored against their DBDs.

import { didYouMean, UserError } from '../../base/errors/index.ts';
import { type Catalog, indexedDatabase, isIndex, type Tables, type WalkedSegment, walk } from '../../db/dli/index.ts';
import { catalogFor, type Layout } from '../../db/fields/index.ts';
import { DatabaseLostError, type LockMode, type Store, WHOLE_DATABASE } from '../../db/store/index.ts';
import { mismatchOf, storedDescription } from './description.ts';

/** A database as an application defines it. */
interface DatabaseSource {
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

/** Runs `use` once it has whole databases locked, so that it sees only committed data while a system runs. */
export async function withLocked<T>(
  store: Store,
  locks: Partial<Record<LockMode, readonly string[]>>,
  use: (tables: Tables) => Promise<T> | T,
): Promise<T> {
  const unit = store.begin({ program: 'UTILITY', batch: true });
  try {
    for (const mode of ['exclusive', 'shared'] as const) {
      for (const database of locks[mode] ?? []) await unit.lock({ database, key: WHOLE_DATABASE }, mode);
    }
    return await use(unit);
  } finally {
    unit.end();
  }
}

/** A database's segments, whatever has become of its DBD. */
export function walkLayout(layout: Layout, tables: Tables): Generator<WalkedSegment> {
  return walk(catalogFor(layout), layout.name, tables);
}

/** The database must have a file. */
export function holdsData(store: Store, name: string): Promise<boolean> {
  const { layout } = storedDescription(store, name);
  return withLocked(store, { shared: [name] }, (tables) => !walkLayout(layout, tables).next().done);
}

export function checkNotLost(store: Store, catalog: Catalog | undefined, name: string): void {
  const fault = store.databases.fault(name);
  if (fault === undefined) return;
  const owner = catalog?.dbds.has(name) ? ownerOf(catalog, name) : name;
  if (owner === name) throw new DatabaseLostError(name, fault);
  const remedy = `Put the right file back, recover it, or build it again:\n${reorganisation([owner])}`;
  throw new UserError(`Index ${name} cannot be used: ${fault}. ${remedy}`);
}

export function checkMatchesDbd(store: Store, catalog: Catalog, name: string): void {
  const mismatch = mismatchOf(store, catalog, name);
  if (!mismatch) return;
  const others = partnersOf(catalog, name).filter(
    (other) => other !== name && store.databases.state(other) === 'present' && mismatchOf(store, catalog, other),
  );
  const remedy = `Nothing is lost. Put the old definition back, or reorganise:\n${reorganisation([name, ...others])}`;
  throw new UserError(`DBD ${name} no longer fits its stored data: ${mismatch}. ${remedy}`);
}

function reorganisation(names: readonly string[]): string {
  const quoted = (word: string): string => (/[$#]/.test(word) ? `'${word}'` : word);
  const withFile = (name: string): string => `${quoted(name)} ${quoted(`${name}.unload`)}`;
  const loads = names.map((name, i) => (i === 0 ? withFile(name) : `--with ${quoted(`${name}=${name}.unload`)}`));
  const commands = [...names.map((name) => `unload ${withFile(name)}`), `load ${loads.join(' ')} --replace`];
  return commands.map((command) => `  imslab db ${command}`).join('\n');
}
