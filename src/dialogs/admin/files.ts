// Names and writes the files that the dialogs save.

import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, UserError } from '../../base/errors/index.ts';
import { isInside } from '../../base/files/index.ts';
import { type Disk, replaceFile } from '../../db/store/index.ts';
import { confinedFiles, DEVICE_NAME, type FileFinder } from '../../operations/jcl/index.ts';
import type { Panels } from '../panels/index.ts';
import type { AdminHost } from './admin-host.ts';

/** Resolves the file names that users type or put in jobs. It allows only the data and application folders. */
export function fileFinderOf(host: AdminHost): FileFinder {
  const folders = host.installedSource().roots.map(({ folder }) => folder);
  return confinedFiles(host.dataFolder, folders);
}

/** A safe file name for an IMS name: never a path, nor a Windows device such as CON. */
export function fileNameFor(name: string, extension: string): string {
  const stem = name.toLowerCase().replace(/[^a-z0-9@#$-]/g, '_');
  return `${stem}${DEVICE_NAME.test(stem) ? '_' : ''}.${extension}`;
}

/** Whether a path, which need not exist, lies in a folder once all links are followed. */
export function resolvesInto(path: string, folder: string): boolean {
  return isInside(realPath(folder), realPath(path));
}

function realPath(path: string): string {
  const whole = resolve(path);
  if (existsSync(whole)) return realpathSync(whole);
  return dirname(whole) === whole ? whole : join(realPath(dirname(whole)), basename(whole));
}

/** Writes all of the content or none, and makes the folder if need be. */
export function saveFile(disk: Disk, path: string, content: string | Buffer): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(disk, path, Buffer.from(content));
  } catch (thrown) {
    throw new UserError(`Cannot write ${path}: ${messageOf(thrown)}.`);
  }
}

/** The first of `candidate(1)`, `candidate(2)` and so on that names no file. */
export function firstFreePath(candidate: (attempt: number) => string): string {
  let attempt = 1;
  while (existsSync(candidate(attempt))) attempt++;
  return candidate(attempt);
}

/** Saves a file that the user has named, and gives its path. Undefined if the user keeps an older file. */
export async function saveAs(panels: Panels, host: AdminHost, name: string, text: string): Promise<string | undefined> {
  const path = fileFinderOf(host)(name, 'write');
  if (!(await mayReplace(panels, path))) return undefined;
  saveFile(host.disk, path, text);
  return path;
}

/** True if the file does not exist, or the user agrees to replace it. */
export async function mayReplace(panels: Panels, path: string): Promise<boolean> {
  return !existsSync(path) || panels.confirm('Replace a file', [`This replaces ${path}.`]);
}
