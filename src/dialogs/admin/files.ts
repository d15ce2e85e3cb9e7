// Names and writes the files that the dialogs save.

import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { type Disk, replaceFile } from '../../db/store/disk.ts';
import { confinedFiles, DEVICE_NAME, type FileFinder } from '../../operations/jcl/job-files.ts';
import type { Panels } from '../panels/panels.ts';
import type { AdminHost } from './admin-host.ts';

/** Resolves the file names that users type or put in jobs. It allows only the data and application folders. */
export function fileFinderOf(host: AdminHost): FileFinder {
  const folders = host.installedSource().roots.map(({ folder }) => folder);
  return confinedFiles(host.dataFolder, folders);
}

/** The file for an IMS name. It is never a path or a device. */
export function fileNameFor(name: string, extension: string): string {
  const stem = name.toLowerCase().replace(/[^a-z0-9@#$-]/g, '_');
  return `${stem}${DEVICE_NAME.test(stem) ? '_' : ''}.${extension}`;
}

/** Whether a path, which need not exist, lies in a folder once all links are followed. */
export function resolvesInto(path: string, folder: string): boolean {
  const fromFolder = relative(realPath(folder), realPath(path));
  return fromFolder !== '' && fromFolder.split(sep)[0] !== '..' && !isAbsolute(fromFolder);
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

/** Saves a file, but over an existing one only if the user agrees. False if nothing was written. */
export async function replaceAfterAsking(panels: Panels, disk: Disk, path: string, content: string): Promise<boolean> {
  const mayWrite = !existsSync(path) || (await panels.confirm('Replace a file', [`This replaces ${path}.`]));
  if (mayWrite) saveFile(disk, path, content);
  return mayWrite;
}
