import { resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Task } from '../events/index.ts';
import type { Cache } from './cache.ts';
import { type FoundFile, type KnownFolders, type Listing, listFiles, restamped } from './find-files.ts';
import { statsOf } from './stamp.ts';

/** The rows are stored in batches, so that reading them can be interrupted. */
const ROWS_IN_BATCH = 100;

/** Something that is worked out from all the files below some paths, by way of a row of plain data for each file. */
export interface Derivation<Row, Result, Stored> {
  readonly name: string;
  readonly paths: readonly string[];
  /** Further paths, which may come and go without costing the other files their rows. */
  readonly extraPaths?: readonly string[];
  /** `rows` holds what earlier runs left there, by file. It is for this function to check and renew them. */
  make(listing: Listing, rows: Map<string, Row>, last?: LastRun<Result>): Task<Result>;
  /** The plain data that the cache holds for a result. Undefined if it may differ next time though no file does. */
  toCache(result: Result): Stored | undefined;
  fromCache(stored: Stored): Result;
}

export interface LastRun<Result> {
  readonly result: Result;
  /** Set if this one file is all that may differ since, as after a save. */
  readonly edited: FoundFile | undefined;
}

interface Derived {
  readonly listing: Listing;
  readonly result: unknown;
  /** Undefined while the result is the one that the cache had. */
  readonly rows: Map<string, unknown> | undefined;
  /** Writes it to the cache. Undefined once that is done. */
  save: (() => void) | undefined;
}

/**
 * The user's files as they stand at one time, and what has been worked out from them. Each folder is read once. The
 * cache has two entries for each derivation: its result, which is all that a start reads if no stamp has changed, and
 * its rows.
 */
export class SourceFiles {
  /** The files that may differ from the last state. Undefined if that is not known, or if any has come or gone. */
  edited: ReadonlySet<string> | undefined;
  readonly #folders: KnownFolders = new Map();
  readonly #listings = new Map<string, Listing>();
  /** Shared with the later states of the same files. */
  #derived = new Map<string, Derived>();
  #isFirst = true;

  constructor(private readonly cache?: Cache) {}

  /** The files as they stand now. With `changed`, the paths that a watcher has reported, only those are looked at. */
  after(changed?: ReadonlySet<string>): SourceFiles {
    const next = new SourceFiles(this.cache);
    next.#derived = this.#derived;
    next.#isFirst = false;
    if (!changed) return next;
    const unlisted = new Set(changed);
    for (const [key, listing] of this.#listings) {
      const updated = updatedListing(listing, changed, unlisted);
      if (updated) next.#listings.set(key, updated);
    }
    // What is neither listed nor there was an editor's temporary file.
    if ([...unlisted].some((path) => statsOf(path))) next.#listings.clear();
    if (next.#listings.size > 0 && next.#listings.size === this.#listings.size)
      next.edited = new Set([...changed].filter((path) => !unlisted.has(path)));
    return next;
  }

  /** Throws a UserError if one of `paths` cannot be read. */
  *list(paths: readonly string[]): Task<Listing> {
    const key = paths.join('\0');
    const listing = this.#listings.get(key) ?? (yield* listFiles(paths, this.#folders));
    this.#listings.set(key, listing);
    return listing;
  }

  *derive<Row, Result, Stored>(derivation: Derivation<Row, Result, Stored>): Task<Result> {
    const { name, paths, extraPaths = [] } = derivation;
    const [rowsKey, resultKey] = [keyOf(`rows of ${name}`, paths), keyOf(name, paths, extraPaths)];
    const listing = yield* this.list([...paths, ...extraPaths]);
    const known = this.#derived.get(resultKey);
    // A later state loads the rows even if nothing has changed, so that the first save finds them ready.
    if (known?.listing === listing && (known.rows || this.#isFirst)) return known.result as Result;
    const cached = this.#isFirst ? this.cache?.get<{ stamps: string; stored: Stored }>(resultKey) : undefined;
    if (cached && cached.stamps === stampsOf(listing)) {
      const result = derivation.fromCache(cached.stored);
      this.#derived.set(resultKey, { listing, result, rows: undefined, save: undefined });
      return result;
    }

    const rows = known?.rows ?? this.#derived.get(keyOf(name, paths, []))?.rows ?? (yield* this.#readRows(rowsKey));
    const edits = known && editsBetween(known.listing, listing);
    const last = known?.rows && { result: known.result as Result, edited: edits?.length === 1 ? edits[0] : undefined };
    const result = yield* derivation.make(listing, rows as Map<string, Row>, last);
    const save = (): void => {
      const [stamps, stored] = [stampsOf(listing), derivation.toCache(result)];
      if (stamps !== undefined && stored !== undefined) this.cache?.set(resultKey, { stamps, stored });
      this.cache?.set(rowsKey, batchesOf(listing, rows));
    };
    const isSaved = known && !known.save && edits?.length === 0;
    this.#derived.set(resultKey, { listing, result, rows, save: isSaved ? undefined : save });
    return result;
  }

  /** Writes what is new to the cache. For a large application that takes too long to do at each change. */
  save(): void {
    for (const derived of this.#derived.values()) {
      if (this.cache) derived.save?.();
      derived.save = undefined;
    }
  }

  *#readRows(key: string): Task<Map<string, unknown>> {
    const rows = new Map<string, unknown>();
    for (const batch of this.cache?.get<Uint8Array[]>(key) ?? []) {
      yield;
      for (const [file, row] of deserialize(batch) as [string, unknown][]) rows.set(file, row);
    }
    return rows;
  }
}

/** The paths count as they are written too, since diagnostics repeat them. */
function keyOf(name: string, ...lists: (readonly string[])[]): string {
  return JSON.stringify([name, ...lists.map((paths) => paths.map((path) => [path, resolve(path)]))]);
}

/** Undefined if the stamps cannot vouch for the files. */
function stampsOf({ files, unreadable }: Listing): string | undefined {
  if (unreadable.length > 0 || files.some(({ stamp }) => !stamp)) return undefined;
  return files.map(({ file, stamp }) => `${file}\0${stamp}`).join('\0');
}

/** The files whose stamps differ or prove nothing. Undefined if a file has come or gone. */
function editsBetween({ files: before }: Listing, { files: after }: Listing): FoundFile[] | undefined {
  if (before.length !== after.length) return undefined;
  const edits: FoundFile[] = [];
  for (let i = 0; i < after.length; i++) {
    // After a save all but one are the same objects, which need not be looked into.
    if (before[i] === after[i]) continue;
    const [old, found] = [before[i], after[i]];
    if (!found || found.file !== old?.file) return undefined;
    if (!found.stamp || found.stamp !== old.stamp) edits.push(found);
  }
  return edits;
}

/** Undefined if the folders must be read again. Takes the listing's files out of `unlisted`. */
function updatedListing(listing: Listing, changed: ReadonlySet<string>, unlisted: Set<string>): Listing | undefined {
  const { files, folders, unreadable, hasLinks } = listing;
  if (hasLinks || unreadable.length > 0 || folders.some((folder) => changed.has(folder))) return undefined;
  const stale = files.filter(({ file, stamp }) => !stamp || changed.has(file));
  if (stale.length === 0) return listing;
  const updated = [...files];
  for (const found of stale) {
    const fresh = restamped(found);
    if (!fresh) return undefined;
    updated[files.indexOf(found)] = fresh;
    unlisted.delete(found.file);
  }
  return { ...listing, files: updated };
}

/** The rows of files that have gone are dropped. */
function batchesOf({ files }: Listing, rows: ReadonlyMap<string, unknown>): Uint8Array[] {
  const kept = files.filter(({ file }) => rows.has(file)).map(({ file }) => [file, rows.get(file)]);
  const count = Math.ceil(kept.length / ROWS_IN_BATCH);
  return Array.from({ length: count }, (_, i) => serialize(kept.slice(i * ROWS_IN_BATCH, (i + 1) * ROWS_IN_BATCH)));
}
