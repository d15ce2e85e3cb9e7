import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, parse } from 'node:path';
import { UserError } from '../../../base/errors/user-error.ts';
import { KEPT_UNLOADS } from '../../../base/limits/limits.ts';
import { catalogOf, type OpenDatabases, ownerOf, partnersOf } from '../open-databases.ts';
import { prepareDatabase } from '../prepare-database.ts';
import { holdsData, refuseLost } from '../stored/stored-database.ts';
import { unloadToFile } from '../unload/unload-file.ts';
import { replaceDatabases } from './replace-databases.ts';

/**
 * Empties a database and its indexes for a program with PROCOPT=L. On IMS the operator would first have had to delete
 * the data set. Here nobody is asked, so any data is unloaded to a new file in the data folder, and `onSaved` is told.
 */
export async function startAfresh(opened: OpenDatabases, name: string, onSaved: (file: string) => void): Promise<void> {
  await saveOldData(opened, name, onSaved);
  await replaceDatabases(opened.store, catalogOf(opened, name), [name], () => {});
}

/** What the user is told of it. */
export function startedAfresh(name: string, unload: string): string {
  return `PROCOPT=L starts ${name} afresh. Its old data is kept in ${unload}`;
}

/** Unloads any data that a database holds to a new file in the data folder, ahead of its replacement. */
export async function saveOldData(opened: OpenDatabases, name: string, onSaved: (file: string) => void): Promise<void> {
  const { store, databases } = opened;
  const catalog = catalogOf(opened, name);
  const owner = ownerOf(catalog, name);
  if (owner !== name) throw new UserError(`${name} is an index. It is built when ${owner} is loaded.`);
  refuseLost(store, catalog, name);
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
