import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unreadable } from '../cards/text-file.ts';
import { UserError } from '../errors/user-error.ts';

export interface FoundFile {
  readonly file: string;
  /** The user named it, rather than its folder. */
  readonly named: boolean;
}

const SKIPPED_FOLDERS = ['node_modules'];

/**
 * The files at and below `paths`, each once and in a stable order. Links are followed; hidden files and folders are
 * passed over, as are an editor's backups. Throws a UserError if one of `paths` cannot be read.
 */
export function findFiles(
  paths: readonly string[],
  onUnreadable: (path: string, thrown: unknown) => void,
): FoundFile[] {
  const files = new Map<string, FoundFile>();
  const folders = new Set<string>();

  const visit = (path: string, named: boolean): void => {
    const stats = statSync(path, { throwIfNoEntry: named });
    if (stats?.isDirectory()) visitFolder(path);
    else if (named || stats?.isFile()) addFile(stats?.isFile() ? realpathSync(path) : path, { file: path, named });
  };
  const addFile = (identity: string, found: FoundFile): void => {
    if (found.named || !files.has(identity)) files.set(identity, found);
  };
  const visitFolder = (path: string): void => {
    const identity = realpathSync(path);
    if (folders.has(identity)) return;
    folders.add(identity);
    for (const name of readdirSync(path).filter(isSearched).sort()) attempt(join(path, name));
  };
  const attempt = (path: string): void => {
    try {
      visit(path, false);
    } catch (thrown) {
      onUnreadable(path, thrown);
    }
  };

  for (const path of paths) {
    try {
      visit(path, true);
    } catch (thrown) {
      throw thrown instanceof UserError ? thrown : unreadable(path, thrown);
    }
  }
  return [...files.values()];
}

function isSearched(name: string): boolean {
  return !name.startsWith('.') && !name.endsWith('~') && !SKIPPED_FOLDERS.includes(name);
}
