// From compiled applications to what the transaction manager runs on. An application may have thousands of entries, so
// each is made on first use, and the usual save keeps the tables of their names.
import { isDeepStrictEqual } from 'node:util';
import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { Definitions, ProgramDefinition, Psb, TransactionDefinition } from '../../base/gen/index.ts';
import { defaultProgram, LazyMap, type MfsDefinitions } from '../../base/gen/index.ts';
import { Catalog } from '../../db/dli/index.ts';
import type { DatabaseEntry, Libraries, ProgramEntry } from '../../dc/libraries/index.ts';
import { FormatLibrary } from '../../dc/mfs/index.ts';
import { programDefect } from '../../programs/languages/index.ts';
import type { Application } from './application.ts';

const DEFAULT_IMS_ID = 'IMS1';

/** Applications in one code page compile together, so that one may use the databases of another. */
export interface Group {
  readonly applications: readonly Application[];
  readonly codePage: CodePage;
  readonly definitions: Definitions;
}

/** The part of an entry that no edit of a DBD or PSB changes, with the index of its group. */
type DatabaseRow = Readonly<{ name: string; group: number; access: DatabaseEntry['access'] }>;
type ProgramRow = Readonly<
  { name: string; group: number; macro: ProgramDefinition | undefined } & Pick<ProgramEntry, 'file'>
>;

export interface InstalledLibraries extends Libraries {
  readonly groups: readonly Group[];
  readonly databases: LazyMap<DatabaseRow, DatabaseEntry>;
  readonly programs: LazyMap<ProgramRow, ProgramEntry>;
  /** The files of the programs that have a PSB. */
  readonly programFiles: readonly string[];
}

/** The entries are new even if their rows are those of `last`, as that is what reloads a running MPP. */
export function librariesOf(groups: Group[], formats: MfsDefinitions, last?: InstalledLibraries): InstalledLibraries {
  const edited = last && editedNames(last.groups, groups);
  const kept = edited && last;
  const databases = kept?.databases.packed ?? firstBy('name', groups.flatMap(databaseRows));
  const programs = kept?.programs.packed ?? firstBy('name', groups.flatMap(programRows));
  const catalogs = groups.map(({ definitions, codePage }) => new Catalog(definitions.dbds, codePage));
  const homeOf = (index: number): [Group, Catalog] => [groups[index] as Group, catalogs[index] as Catalog];
  const runnableFile = ({ name, group, macro, file }: ProgramRow): string[] =>
    file && (macro?.generatedPsb || groups[group]?.definitions.psbs.has(name)) ? [file] : [];
  const systems = groups.map(({ definitions }) => definitions.system);
  const own = groups.map(({ definitions, codePage }) => ({ definitions: definitions.mfs, codePage }));
  return {
    imsId: systems.find(({ imsId }) => imsId)?.imsId ?? DEFAULT_IMS_ID,
    databases: new LazyMap(databases, (row) => databaseEntry(row, ...homeOf(row.group))),
    programs: new LazyMap(programs, (row) => programEntry(row, ...homeOf(row.group))),
    transactions: kept?.transactions ?? firstBy('code', groups.flatMap(transactionsOf)),
    lterms: systems.flatMap(({ lterms }) => lterms),
    formats: new FormatLibrary([...own, { definitions: formats, codePage: DEFAULT_CODE_PAGE }]),
    programFiles: kept?.programFiles ?? [...new Set([...programs.values()].flatMap(runnableFile))],
    edited,
    groups,
  };
}

/** Those of the manifests come before those of the stage 1, and so win. */
export function transactionsOf({ applications, definitions }: Group): TransactionDefinition[] {
  return applications.flatMap(({ transactions }) => transactions).concat(definitions.system.transactions);
}

/** The DBDs and PSBs that may differ. Undefined if the rows, the transactions or the areas may differ too. */
function editedNames(before: readonly Group[], after: readonly Group[]): string[] | undefined {
  const edits = after.map(({ applications, definitions: now }, i) => {
    const old = before[i]?.definitions;
    if (old?.system !== now.system || !isDeepStrictEqual(before[i]?.applications, applications)) return undefined;
    const [dbds, psbs] = [now.dbds.editedSince(old.dbds), now.psbs.editedSince(old.psbs)];
    const outlinesIn = (all: Definitions): unknown =>
      dbds?.map((name) => all.dbds.packed.get(name)).map((dbd) => [dbd?.organisation, dbd?.areas]);
    return dbds && psbs && isDeepStrictEqual(outlinesIn(old), outlinesIn(now)) ? [...dbds, ...psbs] : undefined;
  });
  return before.length === after.length && edits.every((names) => names !== undefined) ? edits.flat() : undefined;
}

/** Of two with one name, the first wins. */
function firstBy<Key extends string, T extends Record<Key, string>>(key: Key, all: readonly T[]): Map<string, T> {
  const table = new Map<string, T>();
  for (const each of all) if (!table.has(each[key])) table.set(each[key], each);
  return table;
}

function databaseRows({ definitions: { dbds, system } }: Group, group: number): DatabaseRow[] {
  return [...system.databases, ...Array.from(dbds.keys(), (name) => ({ name, access: 'UP' as const }))]
    .filter(({ name }) => !['LOGICAL', 'GSAM'].includes(dbds.packed.get(name)?.organisation ?? ''))
    .map(({ name, access }) => ({ name, access, group }));
}

function programRows({ applications, definitions: { psbs, system } }: Group, group: number): ProgramRow[] {
  const files = new Map(applications.toReversed().flatMap(({ programFiles }) => [...programFiles]));
  const rowOf = (name: string, macro?: ProgramDefinition) => ({ name, group, macro, file: files.get(name) });
  // A program that only a manifest names gets a generated PSB if it has no source.
  const online = applications
    .flatMap(({ transactions }) => transactions)
    .map(({ program, at }) => ({ ...defaultProgram(program, at), generatedPsb: !psbs.has(program) }));
  const rows = [...system.programs, ...online].map((macro) => rowOf(macro.name, macro));
  return rows.concat(Array.from(psbs.keys(), (name) => rowOf(name)));
}

function databaseEntry({ name, access }: DatabaseRow, group: Group, catalog: Catalog): DatabaseEntry {
  const { areas = [], digest } = group.definitions.dbds.packed.get(name) ?? {};
  const loadFiles = group.applications.flatMap(({ loadFiles }) => loadFiles.get(name) ?? []);
  return withGetter({ name, access, catalog, loadFiles, areas, digest }, 'dbd', () => catalog.dbds.get(name));
}

function programEntry(row: ProgramRow, { definitions: { psbs }, codePage }: Group, catalog: Catalog): ProgramEntry {
  const { at, digest } = psbs.packed.get(row.name) ?? {};
  // A PSB that no APPLCTN names can still run as a batch program.
  const macro = row.macro ?? { ...defaultProgram(row.name, at as Psb['at']), type: 'BATCH' };
  const entry = { macro, catalog, codePage, file: row.file, digest, psbs, defect: defectOfEntry };
  if (macro.generatedPsb) return { ...entry, digest: 'generated', psb: generatedPsbOf(macro) };
  return withGetter(entry, 'psb', psbOfEntry);
}

/** It is one function for all entries, as a getter of its own would make each a slow object. */
function psbOfEntry(this: Pick<ProgramEntry, 'macro'> & Pick<Definitions, 'psbs'>): Psb | undefined {
  return this.psbs.get(this.macro.name);
}

function defectOfEntry(this: ProgramEntry): string | undefined {
  const { macro, psb, catalog, file } = this;
  if (!psb) return `the source of PSB ${macro.name} is missing or has errors`;
  if (!file) return `the application has no program file named ${macro.name}`;
  try {
    catalog.plan(psb);
    return programDefect(file);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

function generatedPsbOf({ name, at }: ProgramDefinition): Psb {
  const alternate = { name: 'TPPCB1', listed: true, modifiable: true, express: false, response: false, at };
  return { name, pcbs: [{ type: 'TP', destination: undefined, ...alternate }], compatible: true, at };
}

/** The getter is the object's own, so that a copy made by spreading has its value. */
function withGetter<T, Key extends string, V>(entry: T, key: Key, get: (this: T) => V): T & Record<Key, V> {
  return Object.defineProperty(entry, key, { get, enumerable: true }) as T & Record<Key, V>;
}
