// From compiled applications to what the transaction manager runs on. This is done at each start and at each save, for
// thousands of entries, so it unpacks no DBD, PSB or format.
import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import {
  type Dbd,
  type Definitions,
  defaultProgram,
  type MfsDefinitions,
  type ProgramDefinition,
  type Psb,
  type TransactionDefinition,
} from '../../base/gen/index.ts';
import { Catalog } from '../../db/dli/index.ts';
import type { DatabaseEntry, Libraries, ProgramEntry } from '../../dc/libraries/index.ts';
import { FormatLibrary } from '../../dc/mfs/index.ts';
import { programDefect } from '../../programs/languages/index.ts';
import type { Application } from './application.ts';

const DEFAULT_IMS_ID = 'IMS1';
const NONE: readonly string[] = [];

/** Applications in one code page compile together, so that one may use the databases of another. */
export interface Group {
  readonly applications: readonly Application[];
  readonly codePage: CodePage;
  readonly definitions: Definitions;
}

/** Of two entries with one name, the first wins. */
export function librariesOf(groups: readonly Group[], systemFormats: MfsDefinitions): Libraries {
  const databases = new Map<string, DatabaseEntry>();
  const programs = new Map<string, ProgramEntry>();
  const transactions = new Map<string, TransactionDefinition>();
  for (const group of groups) {
    const catalog = new Catalog(group.definitions.dbds, group.codePage);
    addDatabases(databases, group, catalog);
    addPrograms(programs, group, catalog);
    for (const each of transactionsOf(group)) if (!transactions.has(each.code)) transactions.set(each.code, each);
  }
  const systems = groups.map(({ definitions }) => definitions.system);
  return {
    imsId: systems.find(({ imsId }) => imsId)?.imsId ?? DEFAULT_IMS_ID,
    databases,
    programs,
    transactions,
    lterms: systems.flatMap(({ lterms }) => lterms),
    formats: new FormatLibrary([
      ...groups.map(({ definitions, codePage }) => ({ definitions: definitions.mfs, codePage })),
      { definitions: systemFormats, codePage: DEFAULT_CODE_PAGE },
    ]),
  };
}

/** Those of the manifests come before those of the stage 1, and so win. */
export function transactionsOf({ applications, definitions }: Group): TransactionDefinition[] {
  return applications.flatMap(({ transactions }) => transactions).concat(definitions.system.transactions);
}

function addDatabases(entries: Map<string, DatabaseEntry>, group: Group, catalog: Catalog): void {
  const { applications, definitions } = group;
  const add = (name: string, access: DatabaseEntry['access']): void => {
    const packed = definitions.dbds.packed.get(name);
    if (entries.has(name) || packed?.organisation === 'LOGICAL' || packed?.organisation === 'GSAM') return;
    const isLoaded = applications.some(({ loadFiles }) => loadFiles.has(name));
    const loadFiles = isLoaded ? applications.flatMap(({ loadFiles }) => loadFiles.get(name) ?? []) : NONE;
    const entry = { name, access, catalog, loadFiles, areas: packed?.areas ?? NONE, digest: packed?.digest };
    entries.set(name, withGetter(entry, 'dbd', dbdOfEntry));
  };
  for (const { name, access } of definitions.system.databases) add(name, access);
  for (const name of definitions.dbds.keys()) add(name, 'UP');
}

function dbdOfEntry(this: Pick<DatabaseEntry, 'name' | 'catalog'>): Dbd | undefined {
  return this.catalog.dbds.get(this.name);
}

function addPrograms(entries: Map<string, ProgramEntry>, group: Group, catalog: Catalog): void {
  const { applications, definitions, codePage } = group;
  const { psbs, system } = definitions;
  const files = new Map(applications.toReversed().flatMap(({ programFiles }) => [...programFiles]));
  const add = (macro: ProgramDefinition): void => {
    const { name, generatedPsb } = macro;
    if (entries.has(name)) return;
    const digest = generatedPsb ? 'generated' : psbs.packed.get(name)?.digest;
    const entry = { macro, catalog, codePage, file: files.get(name), digest, psbs, defect: defectOfEntry };
    entries.set(name, generatedPsb ? { ...entry, psb: generatedPsbOf(macro) } : withGetter(entry, 'psb', psbOfEntry));
  };
  for (const macro of system.programs) add(macro);
  // A program that only a manifest names gets a generated PSB if it has no source.
  for (const { program, at } of applications.flatMap(({ transactions }) => transactions)) {
    add({ ...defaultProgram(program, at), generatedPsb: !psbs.has(program) });
  }
  // A PSB that no APPLCTN names can still run as a batch program.
  for (const { name, at } of psbs.packed.values()) {
    if (!entries.has(name)) add({ ...defaultProgram(name, at), type: 'BATCH' });
  }
}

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

/**
 * The getter is the object's own, so that a copy made by spreading has its value. It is one function for all entries,
 * because a `get` in an object literal would make each entry a slow object of its own shape.
 */
function withGetter<Entry extends object, Key extends string, Value>(
  entry: Entry,
  key: Key,
  get: (this: Entry) => Value,
): Entry & Readonly<Record<Key, Value>> {
  return Object.defineProperty(entry, key, { get, enumerable: true }) as Entry & Record<Key, Value>;
}
