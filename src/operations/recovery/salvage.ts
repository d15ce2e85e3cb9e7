import { cpSync, existsSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { UserError } from '../../base/errors/index.ts';
import type { DatabaseVersion, Owner } from '../../db/store/index.ts';
import {
  checkedStamp,
  databaseFolder,
  databasePath,
  FileDamage,
  fileBatches,
  lockFolder,
  namesIn,
  Store,
} from '../../db/store/index.ts';
import type { UtilityOptions } from '../databases/index.ts';
import { restoreBatches } from './forward-recovery.ts';

interface SalvageOptions extends UtilityOptions {
  readonly from: string;
  /** A new or empty folder. */
  readonly to: string;
  readonly owner: Owner;
}

/** The files that belong to the old log, and are of no use with a new one. */
const TIED_TO_THE_LOG = /^(?:control\.json|recon\d\.json|log|archive|copies|databases|owner-.*|.*\.new)$/;

/**
 * Makes a new data folder from the database files of one whose log or control file is lost. The old folder stays as it
 * is. Returns false if a file was too damaged to use.
 */
export async function salvage(options: SalvageOptions): Promise<boolean> {
  const { from, to, owner, list } = options;
  const names = namesIn(databaseFolder(from)).filter((name) => name.endsWith('.db'));
  const paths = names.sort().map((name) => join(databaseFolder(from), name));
  if (paths.length === 0) throw new UserError(`${from} has no database files. Name the damaged folder with --data.`);
  checkTarget(from, to);
  const unlock = await lockFolder(from, owner);
  try {
    const files = paths.map((path) => ({ path, held: heldIn(from, path) }));
    const sound = files.flatMap(({ held }) => held ?? []);
    const damaged = files.flatMap(({ path, held }) => (held ? [] : [path]));
    await rebuild(sound, options);
    // With a file that its log does not know, a database counts as lost, and is not silently loaded again.
    for (const path of damaged) cpSync(path, join(databaseFolder(to), basename(path)));
    for (const name of namesIn(from)) {
      if (!TIED_TO_THE_LOG.test(name)) cpSync(join(from, name), join(to, name), { recursive: true });
    }
    for (const { name } of sound) list(`${name} is salvaged.`);
    for (const path of damaged) list(`${path} is damaged, or is not that database's file. Load the database again.`);
    return damaged.length === 0;
  } finally {
    unlock();
  }
}

function checkTarget(from: string, to: string): void {
  if ((resolve(to) + sep).startsWith(resolve(from) + sep)) {
    throw new UserError(`The new folder must lie outside ${from}.`);
  }
  const isFree = !existsSync(to) || (statSync(to).isDirectory() && namesIn(to).length === 0);
  if (!isFree) throw new UserError(`${to} exists. Name a new or empty folder.`);
}

/** Undefined if the file is damaged, or holds another database than its name says. */
function heldIn(folder: string, path: string): DatabaseVersion | undefined {
  try {
    const held = checkedStamp(path);
    return held && databasePath(folder, held.name) === path ? held : undefined;
  } catch (error) {
    if (error instanceof FileDamage) return undefined;
    throw error;
  }
}

async function rebuild(databases: readonly DatabaseVersion[], options: SalvageOptions): Promise<void> {
  const store = await Store.open({ folder: options.to, owner: options.owner });
  try {
    const load = store.databases.create(databases);
    for (const { name } of databases) {
      const batches = fileBatches(databasePath(options.from, name));
      await restoreBatches(load, name, batches, options);
    }
    load.commit();
  } catch (error) {
    // What is left would look like a new data folder, whose databases start from their load files.
    store.abandon();
    for (const name of namesIn(options.to)) rmSync(join(options.to, name), { recursive: true });
    throw error;
  }
  await store.close();
}
