import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/code-page.ts';
import type { Definitions } from '../../base/gen/compile-sources.ts';
import type { MfsDefinitions } from '../../base/gen/mfs/definition.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import { defaultProgram, type ProgramDefinition } from '../../base/gen/stage1/definition.ts';
import { Catalog } from '../../db/dli/catalog.ts';
import { FormatLibrary } from '../../dc/mfs/format-library.ts';
import type { DatabaseEntry, Libraries, ProgramEntry } from '../../dc/libraries/libraries.ts';
import type { Application } from './application.ts';

const DEFAULT_IMS_ID = 'IMS1';

/** Applications in one code page compile together, so that one may use the databases of another. */
export interface Group {
  readonly applications: readonly Application[];
  readonly codePage: CodePage;
  readonly definitions: Definitions;
}

export function librariesOf(groups: readonly Group[], systemFormats: MfsDefinitions): Libraries {
  const systems = groups.map(({ definitions }) => definitions.system);
  const entries = groups.map((group) => {
    const catalog = new Catalog(group.definitions.dbds, group.codePage);
    return { databases: databasesOf(group, catalog), programs: programsOf(group, catalog) };
  });
  let formats: FormatLibrary | undefined;
  return {
    imsId: systems.find(({ imsId }) => imsId)?.imsId ?? DEFAULT_IMS_ID,
    databases: byName(
      entries.flatMap(({ databases }) => databases),
      ({ name }) => name,
    ),
    programs: byName(
      entries.flatMap(({ programs }) => programs),
      ({ macro }) => macro.name,
    ),
    transactions: byName(
      systems.flatMap(({ transactions }) => transactions),
      ({ code }) => code,
    ),
    lterms: systems.flatMap(({ lterms }) => lterms),
    get formats() {
      formats ??= new FormatLibrary([
        ...groups.map(({ definitions, codePage }) => ({ definitions: definitions.mfs, codePage })),
        { definitions: systemFormats, codePage: DEFAULT_CODE_PAGE },
      ]);
      return formats;
    },
  };
}

/** The first of a name wins. */
function byName<T>(items: readonly T[], nameOf: (item: T) => string): Map<string, T> {
  const map = new Map<string, T>();
  for (const item of items) if (!map.has(nameOf(item))) map.set(nameOf(item), item);
  return map;
}

function databasesOf({ applications, definitions: { dbds, system } }: Group, catalog: Catalog): DatabaseEntry[] {
  const access = new Map(system.databases.map((database) => [database.name, database.access]));
  return [...new Set([...access.keys(), ...dbds.keys()])]
    .map((name) => ({
      name,
      access: access.get(name) ?? 'UP',
      dbd: dbds.get(name),
      catalog,
      loadFiles: applications.flatMap(({ loadFiles }) => loadFiles.get(name) ?? []),
    }))
    .filter(({ dbd }) => dbd?.organisation !== 'LOGICAL' && dbd?.organisation !== 'GSAM');
}

function programsOf(
  { applications, definitions: { psbs, system }, codePage }: Group,
  catalog: Catalog,
): ProgramEntry[] {
  return [...system.programs, ...Array.from(psbs.values(), batchProgramOf)].map((macro) => ({
    macro,
    psb: macro.generatedPsb ? generatedPsbOf(macro) : psbs.get(macro.name),
    catalog,
    codePage,
    file: applications.map(({ programFiles }) => programFiles.get(macro.name)).find(Boolean),
  }));
}

/** A PSB that no APPLCTN names can still run as a batch program. */
function batchProgramOf({ name, at }: Psb): ProgramDefinition {
  return { ...defaultProgram(name, at), type: 'BATCH' };
}

function generatedPsbOf({ name, at }: ProgramDefinition): Psb {
  const alternate = { name: 'TPPCB1', listed: true, modifiable: true, express: false, response: false, at };
  return { name, pcbs: [{ type: 'TP', destination: undefined, ...alternate }], compatible: true, at };
}
