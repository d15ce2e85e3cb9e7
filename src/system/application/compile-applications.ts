import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { CODE_PAGE_NAMES, type CodePageName } from '../../base/codec/code-page.ts';
import type { Cache } from '../../base/files/cache.ts';
import { packagePath } from '../../base/files/package-folder.ts';
import { compileSources, type Definitions } from '../../base/gen/compile-sources.ts';
import type { MfsDefinitions } from '../../base/gen/mfs/definition.ts';
import { type Application, isSample, readApplication } from './application.ts';
import { withManifestTransactions } from './manifest-transactions.ts';

/** All that is read from the applications' folders, as plain data. */
export interface CompiledApplications<Group = Definitions> {
  readonly applications: readonly (Omit<Application, 'codePage'> & { readonly codePage: CodePageName })[];
  readonly definitions: ReadonlyMap<CodePageName, Group>;
  readonly systemFormats: MfsDefinitions;
}

/** The formats are two thirds of the bytes, and the first screen needs none of them, so they are read on first use. */
type Packed = Omit<Definitions, 'mfs'> & { readonly mfs: Buffer };

const systemFormatFolder = (): string => packagePath('mfs', 'system');

/** The samples take most of a start to compile and seldom change, so they come from the cache if they can. */
export function compileApplications(
  folders: readonly string[],
  overrides: string | undefined,
  cache: Cache | undefined,
): CompiledApplications {
  if (!cache || !folders.every(isSample)) return compile(folders, overrides);
  const overriding = overrides === undefined ? [] : overrideFoldersAt(overrides);
  const name = JSON.stringify([...folders, ...overriding].map((folder) => [folder, resolve(folder)]));
  const cached = cache.get<CompiledApplications<Packed>>(name);
  if (cached) return withEachGroup(cached, unpacked);
  const readAt = Date.now();
  const compiled = compile(folders, overrides);
  cache.set(name, withEachGroup(compiled, packed), sourcesOf(compiled, overriding), readAt);
  return compiled;
}

/** Applications in another code page than the first's compile apart, and so have overrides of their own. */
export function overrideFolder(overrides: string, codePage: CodePageName, first: CodePageName | undefined): string {
  return codePage === first ? overrides : `${overrides}-${codePage}`;
}

function overrideFoldersAt(overrides: string): string[] {
  return [overrides, ...CODE_PAGE_NAMES.map((name) => overrideFolder(overrides, name, undefined))].filter(existsSync);
}

function compile(folders: readonly string[], overrides: string | undefined): CompiledApplications {
  const applications = folders.map(readApplication);
  const codePages = [...new Set(applications.map(({ codePage }) => codePage.name))];
  const definitionsIn = (name: CodePageName): Definitions => {
    const group = applications.filter(({ codePage }) => codePage.name === name);
    const overriding = overrides && overrideFolder(overrides, name, codePages[0]);
    return compileGroup(group, overriding && existsSync(overriding) ? overriding : undefined);
  };
  return {
    applications: applications.map((application) => ({ ...application, codePage: application.codePage.name })),
    definitions: new Map(codePages.map((name) => [name, definitionsIn(name)])),
    systemFormats: compileSources([systemFormatFolder()]).mfs,
  };
}

function compileGroup(applications: readonly Application[], overrides: string | undefined): Definitions {
  const compiled = compileSources(
    applications.flatMap(({ sourceFolders }) => sourceFolders),
    overrides,
  );
  const system = withManifestTransactions(compiled.system, applications, (name) => compiled.psbs.has(name));
  return { ...compiled, system };
}

function withEachGroup<From, To>(
  all: CompiledApplications<From>,
  convert: (group: From) => To,
): CompiledApplications<To> {
  return { ...all, definitions: new Map(Array.from(all.definitions, ([name, group]) => [name, convert(group)])) };
}

function packed(definitions: Definitions): Packed {
  return { ...definitions, mfs: serialize(definitions.mfs) };
}

function unpacked({ mfs, ...rest }: Packed): Definitions {
  return {
    ...rest,
    get mfs() {
      return deserialize(mfs);
    },
  };
}

/** Of a file that a manifest names outside the source folders, all that counts is that it is there. */
function sourcesOf({ applications }: CompiledApplications, overriding: readonly string[]): string[] {
  const folders = [...applications.flatMap(({ sourceFolders }) => sourceFolders), ...overriding, systemFormatFolder()];
  const named = applications.flatMap(({ programFiles, loadFiles }) => [
    ...programFiles.values(),
    ...[...loadFiles.values()].flat(),
  ]);
  return [...folders, ...folders.flatMap(pathsBelow), ...named.map(dirname)];
}

function pathsBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
}
