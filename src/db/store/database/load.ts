import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Disk, namesIn } from '../disk.ts';
import type { Health } from '../health.ts';
import type { DatabaseVersion } from '../log/records.ts';
import type { Table, Write } from '../table.ts';
import { Draft, type NewDatabase } from './draft.ts';
import { DRAFT_SUFFIX, databaseFolder, databasePath, draftPath } from './file-names.ts';

/** New files for some databases, which take the place of the present ones all together or not at all. */
export interface Load {
  /** The new, empty table of one of the databases. Its changes are not logged and cannot be backed out. */
  table(name: string): Table & { restore(write: Write): void };
  /** Deletes one of the new files, so that the commit leaves that database as it is. */
  omit(name: string): void;
  /** Swaps the new files in and logs the load. It is all on disk when this returns. */
  commit(): void;
  /** Deletes the new files. After a commit it does nothing, so it suits a `finally`. */
  discard(): void;
}

export interface LoadParts {
  readonly folder: string;
  readonly health: Health;
  /** Throws if a database cannot be replaced now. */
  readonly release: (name: string) => void;
  readonly install: (drafts: readonly Draft[]) => void;
  readonly onEnd: (load: Load) => void;
}

export function startLoad(databases: readonly NewDatabase[], parts: LoadParts): Load {
  const drafts = new Map<string, Draft>();
  let hasEnded = false;
  const end = (): Draft[] => {
    const ended = [...drafts.values()];
    hasEnded = true;
    drafts.clear();
    parts.onEnd(load);
    return ended;
  };
  const load: Load = {
    table(name) {
      const draft = drafts.get(name);
      if (!draft) throw new Error(`Database ${name} is not being loaded.`);
      return draft;
    },
    omit(name) {
      drafts.get(name)?.discard();
      drafts.delete(name);
    },
    commit() {
      parts.health.check();
      if (hasEnded) throw new Error('The load has already ended.');
      for (const name of drafts.keys()) parts.release(name);
      // From here on the log may name the new files, so only a restart may decide to delete them.
      const ended = end();
      try {
        if (ended.length > 0) parts.install(ended);
      } finally {
        for (const draft of ended) draft.close();
      }
    },
    discard() {
      for (const draft of end()) draft.discard();
    },
  };
  try {
    for (const database of databases) {
      if (!drafts.has(database.name)) drafts.set(database.name, new Draft(parts.folder, database, parts.health));
    }
  } catch (error) {
    load.discard();
    throw error;
  }
  return load;
}

/** Gives a logged load's file its final name, unless that has been done. */
export function moveIntoPlace(disk: Disk, folder: string, version: DatabaseVersion): void {
  const draft = draftPath(folder, version);
  if (existsSync(draft)) disk.rename(draft, databasePath(folder, version.name));
}

/** Deletes what unfinished loads have left. */
export function removeDrafts(folder: string): void {
  for (const name of namesIn(databaseFolder(folder))) {
    if (name.replace(/-lock$/, '').endsWith(DRAFT_SUFFIX)) rmSync(join(databaseFolder(folder), name));
  }
}
