import type { Diagnostic } from '../cards/index.ts';
import type { Dbd } from './dbd/definition.ts';
import type { MfsDefinitions } from './mfs/definition.ts';
import { type Archive, PackedMap, toArchive } from './packed.ts';
import type { Psb } from './psb/definition.ts';
import type { SystemDefinition } from './stage1/definition.ts';

/** Everything that some source defines. A definition with errors is left out, so what is here is safe to run. */
export interface Definitions {
  readonly dbds: PackedMap<Dbd, 'organisation' | 'areas'>;
  readonly psbs: PackedMap<Psb>;
  readonly mfs: MfsDefinitions;
  readonly system: SystemDefinition;
  /** The files that hold source, COPY members among them. */
  readonly files: readonly string[];
  /** In the order of files and lines, each with its source line. */
  readonly diagnostics: readonly Diagnostic[];
}

/** `Definitions` as the cache holds them. Reading this is much of a large application's start. */
export interface StoredDefinitions extends Record<'dbds' | 'psbs' | keyof MfsDefinitions, Archive> {
  readonly databases: Table<SystemDefinition['databases'][number]>;
  readonly programs: Table<SystemDefinition['programs'][number]>;
  readonly transactions: Table<SystemDefinition['transactions'][number]>;
  readonly rest: Pick<SystemDefinition, 'imsId' | 'lterms'> & Pick<Definitions, 'files' | 'diagnostics'>;
}

/** Thousands of resources share a few sets of attributes, so each set is stored once. */
interface Table<T> {
  readonly models: readonly T[];
  /** JSON: for each resource, the index of its model and the properties that are its own. */
  readonly rows: string;
}

export function storedForm({ dbds, psbs, mfs, system, files, diagnostics }: Definitions): StoredDefinitions {
  return {
    dbds: toArchive(dbds.packed),
    psbs: toArchive(psbs.packed),
    formats: toArchive(mfs.formats.packed),
    messages: toArchive(mfs.messages.packed),
    tables: toArchive(mfs.tables.packed),
    databases: toTable(system.databases, ['name', 'at']),
    programs: toTable(system.programs, ['name', 'at']),
    transactions: toTable(system.transactions, ['code', 'program', 'at']),
    rest: { imsId: system.imsId, lterms: system.lterms, files, diagnostics },
  };
}

export function fromStoredForm(stored: StoredDefinitions): Definitions {
  const { imsId, lterms, files, diagnostics } = stored.rest;
  const mfs: MfsDefinitions = {
    formats: new PackedMap(stored.formats),
    messages: new PackedMap(stored.messages),
    tables: new PackedMap(stored.tables),
  };
  const [databases, programs] = [fromTable(stored.databases), fromTable(stored.programs)];
  const system = { imsId, databases, programs, transactions: fromTable(stored.transactions), lterms };
  return { dbds: new PackedMap(stored.dbds), psbs: new PackedMap(stored.psbs), mfs, system, files, diagnostics };
}

function toTable<T extends object>(resources: readonly T[], ownKeys: readonly (keyof T)[]): Table<T> {
  const blanks = Object.fromEntries(ownKeys.map((key) => [key, '']));
  const indexes = new Map<string, number>();
  const models: T[] = [];
  const rows = resources.map((resource) => {
    const attributes = JSON.stringify({ ...resource, ...blanks });
    if (!indexes.has(attributes)) indexes.set(attributes, models.push(resource) - 1);
    return [indexes.get(attributes), Object.fromEntries(ownKeys.map((key) => [key, resource[key]]))];
  });
  return { models, rows: JSON.stringify(rows) };
}

function fromTable<T extends object>({ models, rows }: Table<T>): T[] {
  return (JSON.parse(rows) as [number, Partial<T>][]).map((row) => ({ ...models[row[0]], ...row[1] }) as T);
}
