// The unload utility, and the unloads that save a database's data before a load or a recovery replaces it.

import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { messageOf, systemErrorCode, UserError } from '../../base/errors/index.ts';
import { KEPT_UNLOADS } from '../../base/limits/index.ts';
import { systemDisk } from '../../db/store/index.ts';
import type { OpenDatabases, Output, ProgressOptions } from '../databases/index.ts';
import {
  catalogOf,
  checkNotIndex,
  checkNotLost,
  headerLine,
  holdsData,
  isUnloadFile,
  partnersOf,
  prepareDatabase,
  segmentLine,
  trailerLine,
} from '../databases/index.ts';
import { readableLayout, scanDatabase } from './scan.ts';

/** Writes a database's segments with their layout, even after its DBD has changed or gone. Returns their number. */
export async function unloadDatabase(
  opened: OpenDatabases,
  name: string,
  output: Output,
  options: ProgressOptions = {},
): Promise<number> {
  const [layout] = await readableLayout(opened, name);
  const digest = createHash('sha256');
  const write: Output = (text) => {
    digest.update(text);
    return output(text);
  };
  await write(`${headerLine(layout)}\n`);
  const scan = { ...options, activity: `Unloading ${name}`, output: write };
  const segments = await scanDatabase(opened.store, layout, scan, (segment) => `${segmentLine(segment)}\n`);
  await output(`${trailerLine(segments, digest.digest('hex'))}\n`);
  return segments;
}

/** Unloads to a file, which appears whole and on disk or not at all. It replaces no file but an earlier unload. */
export async function unloadToFile(
  opened: OpenDatabases,
  name: string,
  path: string,
  options: ProgressOptions = {},
): Promise<number> {
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await checkReplaceable(path);
    const file = await open(temporary, 'wx');
    let segments: number;
    try {
      segments = await unloadDatabase(opened, name, (text) => file.appendFile(text), options);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
    systemDisk(true).syncFolder(dirname(path));
    return segments;
  } catch (thrown) {
    await rm(temporary, { force: true }).catch(() => {});
    const code = systemErrorCode(thrown);
    if (!code) throw thrown;
    throw new UserError(`Cannot write ${path}: ${code === 'ENOENT' ? 'there is no such folder' : messageOf(thrown)}.`);
  }
}

async function checkReplaceable(path: string): Promise<void> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && (stats.size === 0 || (await isUnloadFile(path))))) return;
  throw new UserError(`${path} exists and is not an unload. Choose another name, or leave it out for standard output.`);
}

/** The message that tells the user where the old data is. */
export function startedAfresh(name: string, unload: string): string {
  return `PROCOPT=L starts ${name} afresh. Its old data is kept in ${unload}`;
}

/**
 * Unloads any data that a database holds to a new file in the data folder, ahead of its replacement. On IMS the
 * operator would first have had to delete the data set. Here nobody is asked, so the data is kept.
 */
export async function saveOldData(opened: OpenDatabases, name: string, onSaved: (file: string) => void): Promise<void> {
  const { store, databases } = opened;
  const catalog = catalogOf(opened, name);
  checkNotIndex(catalog, name);
  checkNotLost(store, catalog, name);
  // Related databases can start from their load files only while this one has its own.
  const isNew = store.databases.state(name) === 'new';
  if (isNew && partnersOf(catalog, name).length > 1) await prepareDatabase(store, databases, name);
  if (store.databases.state(name) === 'present' && (await holdsData(store, name))) {
    onSaved(await unloadAsNewest(opened, name));
  }
}

async function unloadAsNewest(opened: OpenDatabases, name: string): Promise<string> {
  const folder = join(opened.store.folder, 'replaced');
  const stem = parse(opened.store.databases.path(name)).name;
  const fileOf = (number: number): string => join(folder, `${stem}.${number}.unload`);
  mkdirSync(folder, { recursive: true });
  const newestFirst = readdirSync(folder)
    .map((file) => /^(.+)\.([1-9]\d*)\.unload$/.exec(file))
    .flatMap((found) => (found?.[1] === stem ? Number(found[2]) : []))
    .sort((a, b) => b - a);
  const file = fileOf((newestFirst[0] ?? 0) + 1);
  await unloadToFile(opened, name, file);
  for (const number of newestFirst.slice(KEPT_UNLOADS - 1)) rmSync(fileOf(number));
  return file;
}
