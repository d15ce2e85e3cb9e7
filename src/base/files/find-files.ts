import { type Dirent, lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unreadable } from '../cards/text-file.ts';
import { isTimeToYield, runAtOnce, type Task } from '../events/task.ts';
import { isSettled, stampFrom } from './stamp.ts';

export interface FoundFile {
  readonly file: string;
  /** The user named it, rather than its folder. */
  readonly named: boolean;
  /** Empty where a stamp proves nothing: for a pipe, and for a file that has only just changed. */
  readonly stamp: string;
}

/** The files at and below some paths, each once and in a stable order. */
export interface Listing {
  readonly files: readonly FoundFile[];
  readonly folders: readonly string[];
  readonly unreadable: readonly { readonly path: string; readonly thrown: unknown }[];
  /** Whether a file has a second name, by which it can change without its folder's watcher noticing. */
  readonly hasLinks: boolean;
}

/** The name that the file would have in a library: `dir/payroll.cbl.txt` is PAYROLL. */
export const memberName = (path: string): string => basename(path).replace(/\..*/s, '').toUpperCase();

/** Hidden files and folders are passed over, as are an editor's backups and npm's packages. */
export function isSearched(name: string): boolean {
  return !name.startsWith('.') && !name.endsWith('~') && name !== 'node_modules';
}

/** Links are followed. Throws a UserError if one of `paths` cannot be read. */
export function findFiles(
  paths: readonly string[],
  onUnreadable: (path: string, thrown: unknown) => void,
): readonly FoundFile[] {
  const listing = runAtOnce(listFiles(paths));
  for (const { path, thrown } of listing.unreadable) onUnreadable(path, thrown);
  return listing.files;
}

/** The same as `findFiles`. A folder that is among the `known` is not read again, and any other is added to them. */
export function* listFiles(paths: readonly string[], known: KnownFolders = new Map()): Task<Listing> {
  const walk = new Walk(known);
  for (const path of paths) {
    try {
      yield* walk.start(path);
    } catch (thrown) {
      throw unreadable(path, thrown);
    }
  }
  return walk.listing;
}

/** The file with a fresh stamp. Undefined if it is no longer a plain file with one name. */
export function restamped({ file, named }: FoundFile): FoundFile | undefined {
  const now = Date.now();
  try {
    const stats = lstatSync(file);
    return stats.isFile() && stats.nlink === 1 ? foundFile(file, named, stats, now) : undefined;
  } catch {
    return undefined;
  }
}

/** What a folder holds, by the folder's path. */
export type KnownFolders = Map<string, readonly FolderEntry[]>;

interface FolderEntry {
  readonly path: string;
  /** The path without links. */
  readonly identity: string;
  readonly isLink: boolean;
  /** Undefined for a folder, and for what could not be read. */
  readonly found?: FoundFile | undefined;
  readonly thrown?: unknown;
}

class Walk {
  readonly #known: KnownFolders;
  /** Both by identity. */
  readonly #files = new Map<string, FoundFile>();
  readonly #folders = new Map<string, string>();
  readonly #unreadable: { path: string; thrown: unknown }[] = [];
  #hasLinks = false;

  constructor(known: KnownFolders) {
    this.#known = known;
  }

  get listing(): Listing {
    const [files, folders] = [[...this.#files.values()], [...this.#folders.values()]];
    return { files, folders, unreadable: this.#unreadable, hasLinks: this.#hasLinks };
  }

  *start(path: string): Task<void> {
    const now = Date.now();
    const stats = statSync(path);
    if (stats.isDirectory()) yield* this.#visit(path, realpathSync(path));
    else this.#files.set(stats.isFile() ? realpathSync(path) : path, foundFile(path, true, stats, now));
  }

  *#visit(folder: string, identity: string): Task<void> {
    if (this.#folders.has(identity)) return;
    this.#folders.set(identity, folder);
    const entries = this.#known.get(folder) ?? (yield* readFolder(folder, identity));
    this.#known.set(folder, entries);
    for (const entry of entries) {
      this.#hasLinks ||= entry.isLink;
      try {
        if (entry.thrown) throw entry.thrown;
        if (!entry.found) yield* this.#visit(entry.path, entry.identity);
        else if (!this.#files.has(entry.identity)) this.#files.set(entry.identity, entry.found);
      } catch (thrown) {
        this.#unreadable.push({ path: entry.path, thrown });
      }
    }
  }
}

function* readFolder(folder: string, identity: string): Task<FolderEntry[]> {
  const now = Date.now();
  // `join` for each of thousands of names would take as long as the system calls.
  const [prefix, realPrefix] = [join(folder, '_').slice(0, -1), join(identity, '_').slice(0, -1)];
  const children = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => isSearched(name));
  const entries: FolderEntry[] = [];
  for (const child of children.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const entry = entryOf(child, prefix + child.name, realPrefix + child.name, now);
    if (entry && isTimeToYield(entries.push(entry))) yield;
  }
  return entries;
}

/** Undefined for a pipe, a device and a link that leads nowhere. */
function entryOf(child: Dirent, path: string, realPath: string, now: number): FolderEntry | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() && !stats?.isDirectory()) return undefined;
    const found = stats.isFile() ? foundFile(path, false, stats, now) : undefined;
    if (child.isSymbolicLink()) return { path, identity: realpathSync(path), isLink: true, found };
    return { path, identity: realPath, isLink: stats.isFile() && stats.nlink > 1, found };
  } catch (thrown) {
    return { path, identity: realPath, isLink: false, thrown };
  }
}

function foundFile(file: string, named: boolean, stats: Stats, now: number): FoundFile {
  return { file, named, stamp: stats.isFile() && isSettled(stats, now) ? stampFrom(stats) : '' };
}
