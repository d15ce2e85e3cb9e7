import { lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unreadable } from '../cards/index.ts';
import { isTimeToYield, runAtOnce, type Task } from '../events/index.ts';
import { identityOf, isSettled, stampFrom } from './stamp.ts';

const IF_PRESENT = { throwIfNoEntry: false } as const;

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
  const files: FoundFile[] = [];
  /** By their paths without links. */
  const folders = new Map<string, string>();
  const failures: { path: string; thrown: unknown }[] = [];
  let hasLinks = false;

  function* visit(folder: string): Task<void> {
    const identity = realpathSync.native(folder);
    if (folders.has(identity)) return;
    folders.set(identity, folder);
    const entries = known.get(folder) ?? (yield* readFolder(folder));
    known.set(folder, entries);
    for (const entry of entries) {
      if ('file' in entry) files.push(entry);
      else yield* visitOther(entry);
    }
  }

  function* visitOther({ path, isLink, found, thrown }: OtherEntry): Task<void> {
    hasLinks ||= isLink;
    try {
      if (thrown) throw thrown;
      if (found) files.push(found);
      else yield* visit(path);
    } catch (thrown) {
      failures.push({ path, thrown });
    }
  }

  for (const path of paths) {
    try {
      const [now, stats] = [Date.now(), statSync(path)];
      if (stats.isDirectory()) yield* visit(path);
      else files.push(foundFile(path, true, stats, now));
    } catch (thrown) {
      throw unreadable(path, thrown);
    }
  }
  const distinct = hasLinks || files.some(({ named }) => named) ? yield* withoutRepeats(files) : files;
  return { files: distinct, folders: [...folders.values()], unreadable: failures, hasLinks };
}

/** The file with a fresh stamp. Undefined if it is no longer a plain file with one name. */
export function restamped({ file, named }: FoundFile): FoundFile | undefined {
  const entry = entryOf(file, Date.now());
  return entry && 'file' in entry ? { ...entry, named } : undefined;
}

/** What a folder holds, by the folder's path. */
export type KnownFolders = Map<string, readonly FolderEntry[]>;

/** A file with one name, which is by far the most common, or anything else. */
type FolderEntry = FoundFile | OtherEntry;

interface OtherEntry {
  readonly path: string;
  readonly isLink: boolean;
  /** Undefined for a folder, and for what could not be read. */
  readonly found?: FoundFile | undefined;
  readonly thrown?: unknown;
}

/** A file keeps its first place, and the name that the user gave it. */
function* withoutRepeats(files: readonly FoundFile[]): Task<FoundFile[]> {
  const distinct = new Map<string, FoundFile>();
  for (const found of files) {
    const identity = identityOf(found.file);
    if (found.named || !distinct.has(identity)) distinct.set(identity, found);
    if (isTimeToYield(distinct.size)) yield;
  }
  return [...distinct.values()];
}

function* readFolder(folder: string): Task<FolderEntry[]> {
  const now = Date.now();
  // `join` for each of thousands of names would take as long as the system calls.
  const prefix = join(folder, '_').slice(0, -1);
  const entries: FolderEntry[] = [];
  for (const name of readdirSync(folder).filter(isSearched).sort()) {
    const entry = entryOf(prefix + name, now);
    if (entry && isTimeToYield(entries.push(entry))) yield;
  }
  return entries;
}

/** Undefined for a pipe, a device and a link that leads nowhere. */
function entryOf(path: string, now: number): FolderEntry | undefined {
  try {
    const own = lstatSync(path, IF_PRESENT);
    if (own?.isFile() && own.nlink === 1) return foundFile(path, false, own, now);
    const stats = own?.isSymbolicLink() ? statSync(path, IF_PRESENT) : own;
    if (stats?.isFile()) return { path, isLink: true, found: foundFile(path, false, stats, now) };
    return stats?.isDirectory() ? { path, isLink: stats !== own } : undefined;
  } catch (thrown) {
    return { path, isLink: false, thrown };
  }
}

function foundFile(file: string, named: boolean, stats: Stats, now: number): FoundFile {
  return { file, named, stamp: stats.isFile() && isSettled(stats, now) ? stampFrom(stats) : '' };
}
