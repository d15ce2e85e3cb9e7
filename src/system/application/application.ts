import { readdirSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { type CodePage, codePageNamed } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { runAtOnce, type Task } from '../../base/events/index.ts';
import { isInPackage, packagePath, SourceFiles } from '../../base/files/index.ts';
import type { TransactionDefinition } from '../../base/gen/index.ts';
import { byProgramName, findPrograms, languageOf, programAt } from '../../programs/languages/index.ts';
import { hasManifest, MANIFEST_FILE, type Manifest, manifestTransactions, readManifest } from './manifest.ts';

/** A folder of source and programs, before anything is compiled. */
export interface Application {
  readonly title: string;
  readonly folder: string;
  /** Its folder belongs to the installed package, and so is neither written to nor watched. */
  readonly isInPackage: boolean;
  readonly manifest: Manifest;
  /** Those that its manifest defines. */
  readonly transactions: readonly TransactionDefinition[];
  readonly codePage: CodePage;
  /** The folder itself, then those that its manifest includes. */
  readonly sourceFolders: readonly string[];
  /** By program name. */
  readonly programFiles: ReadonlyMap<string, string>;
  /** By DBD name. */
  readonly loadFiles: ReadonlyMap<string, readonly string[]>;
}

/** Throws a `UserError` if the folder is missing, or its manifest is faulty or names something that is. */
export function readApplication(folder: string, files = new SourceFiles()): Application {
  return runAtOnce(findApplication(files, folder));
}

/** The same as a task. */
export function* findApplication(files: SourceFiles, folder: string): Task<Application> {
  requirePath(folder, 'folder', 'The application');
  const manifest = readManifest(folder);
  const { include = [], programs = {}, load = {} } = manifest;
  const named = (path: string, kind: 'file' | 'folder'): string =>
    requirePath(isAbsolute(path) ? path : join(folder, path), kind, `${join(folder, MANIFEST_FILE)}: the ${kind}`);

  const sourceFolders = [folder, ...include.map((path) => named(path, 'folder'))];
  const found = byProgramName(yield* findPrograms(files, sourceFolders));
  for (const [psb, file] of Object.entries(programs)) found.set(psb, programAt(named(file, 'file')));
  const languages = Array.from(found.values(), languageOf);
  const loads = Object.entries(load).map(
    ([dbd, paths]) => [dbd, [paths].flat().map((file) => named(file, 'file'))] as const,
  );
  return {
    title: manifest.title ?? basename(resolve(folder)),
    folder,
    isInPackage: isInPackage(folder),
    manifest,
    transactions: manifestTransactions(folder, manifest),
    codePage: codePageNamed(manifest.codePage ?? languages.find(({ codePage }) => codePage)?.codePage ?? '037'),
    sourceFolders,
    programFiles: new Map(Array.from(found, ([name, { file }]) => [name, file])),
    loadFiles: new Map(loads),
  };
}

/** The folders of the applications that come with imslab, by name. */
export function sampleFolders(): string[] {
  return readdirSync(packagePath('samples'))
    .sort()
    .map((name) => packagePath('samples', name))
    .filter(hasManifest);
}

function requirePath(path: string, kind: 'file' | 'folder', what: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && found.isDirectory() === (kind === 'folder')) return path;
  throw new UserError(`${what} ${path} ${found ? `is not a ${kind}` : 'does not exist'}.`);
}
