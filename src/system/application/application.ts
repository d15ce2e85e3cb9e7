import { readdirSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { type CodePage, codePageNamed } from '../../base/codec/code-page.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { isInside, packagePath } from '../../base/files/package-folder.ts';
import { findProgramFiles, isCobolFile } from '../../programs/languages/program-files.ts';
import { hasManifest, MANIFEST_FILE, readManifest } from './manifest.ts';
import type { Manifest } from './manifest-schema.ts';

/** A folder of source and programs, before anything is compiled. */
export interface Application {
  readonly title: string;
  readonly folder: string;
  /** One of the samples that come with imslab. */
  readonly isBundled: boolean;
  readonly manifest: Manifest;
  readonly codePage: CodePage;
  /** The folder itself, then those that its manifest includes. */
  readonly sourceFolders: readonly string[];
  /** By program name. */
  readonly programFiles: ReadonlyMap<string, string>;
  /** By DBD name. */
  readonly loadFiles: ReadonlyMap<string, readonly string[]>;
}

/** Throws a `UserError` if the folder is missing, or its manifest is faulty or names something that is. */
export function readApplication(folder: string): Application {
  requirePath(folder, 'folder', 'The application');
  const manifest = readManifest(folder);
  const { include = [], programs = {}, load = {} } = manifest;
  const named = (path: string, kind: 'file' | 'folder'): string =>
    requirePath(isAbsolute(path) ? path : join(folder, path), kind, `${join(folder, MANIFEST_FILE)}: the ${kind}`);

  const sourceFolders = [folder, ...include.map((path) => named(path, 'folder'))];
  const programFiles = findProgramFiles(sourceFolders);
  for (const [psb, file] of Object.entries(programs)) programFiles.set(psb, named(file, 'file'));
  const loads = Object.entries(load).map(
    ([dbd, files]) => [dbd, [files].flat().map((file) => named(file, 'file'))] as const,
  );
  return {
    title: manifest.title ?? basename(resolve(folder)),
    folder,
    isBundled: isSample(folder),
    manifest,
    codePage: codePageNamed(manifest.codePage ?? ([...programFiles.values()].some(isCobolFile) ? 'ascii' : '037')),
    sourceFolders,
    programFiles,
    loadFiles: new Map(loads),
  };
}

export function isSample(folder: string): boolean {
  return isInside(packagePath('samples'), folder);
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
