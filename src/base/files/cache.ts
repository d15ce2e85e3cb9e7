import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { KEPT_CACHE_BYTES, KEPT_CACHE_ENTRIES } from '../limits/index.ts';
import { digestOf, isSettled, stampFrom, stampOf, statsOf } from './stamp.ts';

const CHECKSUM_BYTES = 4;
/** Pruning looks at every entry, so it is done at a run's first write, and then only after this much more. */
const PRUNE_AFTER = { entries: KEPT_CACHE_ENTRIES / 10, bytes: KEPT_CACHE_BYTES / 10 };

interface Source {
  readonly path: string;
  readonly stamp: string;
  readonly digest: string;
}

interface Entry<T> {
  readonly key: string;
  readonly makerStamp: string;
  readonly sources: readonly Source[];
  readonly value: T;
}

/** Everything in it can be made again. */
export const userCacheFolder = (): string => join(homedir(), '.cache', 'imslab');

/**
 * The user's cache, for the bundle that is running. Unbundled source has none, as no one file stands for its code. Nor
 * has a bundle that was built again after it was loaded.
 */
export function userCache(): Cache | undefined {
  const bundle = fileURLToPath(import.meta.url);
  const isUsable = !bundle.endsWith('.ts') && isSettled(statsOf(bundle), performance.timeOrigin);
  return isUsable ? new Cache(join(userCacheFolder(), 'start'), bundle) : undefined;
}

/**
 * Plain data that is slow to make, kept from one run to the next for as long as the files that it was made from keep
 * their content. An entry that is damaged or cannot be written counts as missing. Processes may share the folder.
 */
export class Cache {
  readonly #makerStamp: string;
  #writtenSincePruning: typeof PRUNE_AFTER | undefined;

  /** `maker` is the file of the code that makes the values. Another build of it starts afresh. */
  constructor(
    private readonly folder: string,
    private readonly maker: string,
  ) {
    this.#makerStamp = stampOf(maker);
  }

  /** Whether this run has written an entry. */
  get hasGrown(): boolean {
    return this.#writtenSincePruning !== undefined;
  }

  get<T>(name: string): T | undefined {
    const { key, file } = this.#placeOf(name);
    try {
      const bytes = readFileSync(file);
      const content = bytes.subarray(CHECKSUM_BYTES);
      if (bytes.readUInt32BE() !== crc32(content)) return undefined;
      const entry: Entry<T> = deserialize(content);
      if (entry.key !== key || entry.makerStamp !== this.#makerStamp) return undefined;
      const readAt = Date.now();
      const touched = entry.sources.filter(({ path, stamp }) => stampOf(path) !== stamp);
      if (touched.some(({ path, digest }) => digestOfPath(path) !== digest)) return undefined;
      const paths = entry.sources.map(({ path }) => path);
      if (touched.length > 0) this.set(name, entry.value, paths, readAt);
      return entry.value;
    } catch {
      return undefined;
    }
  }

  /**
   * `sources` are the paths that the value was made from, none of them read before the time `readAt`. A folder stands
   * for the names in it, and a missing path for its absence. Nothing is kept if one may have changed since.
   */
  set(name: string, value: unknown, sources: readonly string[] = [], readAt = Date.now()): void {
    const { key, file } = this.#placeOf(name);
    try {
      const found = [...new Set(sources.map((path) => resolve(path)))].map((path) => sourceAt(path, readAt));
      if (!found.every((source) => source !== undefined)) return;
      const entry: Entry<unknown> = { key, makerStamp: this.#makerStamp, sources: found, value };
      this.#write(file, serialize(entry));
    } catch {
      // The next run makes the value again.
    }
  }

  /** The value that is kept under `name`, or else the one that `make` gives, which is then kept. */
  async through<T>(name: string, make: () => Promise<T>, sourcesOf: (value: T) => readonly string[]): Promise<T> {
    const kept = this.get<T>(name);
    if (kept !== undefined) return kept;
    const readAt = Date.now();
    const value = await make();
    this.set(name, value, sourcesOf(value), readAt);
    return value;
  }

  /** Two keys may share a path, so an entry holds its key. */
  #placeOf(name: string): { key: string; file: string } {
    const key = [this.maker, process.version, process.arch, name].join('\n');
    return { key, file: join(this.folder, crc32(key).toString(16)) };
  }

  /** An entry appears under its name only when it is whole. */
  #write(path: string, content: Buffer): void {
    const draft = `${path}.${process.pid}`;
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(content));
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    writeFileSync(draft, Buffer.concat([checksum, content]));
    renameSync(draft, path);
    const { entries, bytes } = this.#writtenSincePruning ?? PRUNE_AFTER;
    const written = { entries: entries + 1, bytes: bytes + content.length };
    const isDue = written.entries > PRUNE_AFTER.entries || written.bytes > PRUNE_AFTER.bytes;
    this.#writtenSincePruning = isDue ? { entries: 0, bytes: 0 } : written;
    if (isDue) removeOldest(this.folder);
  }
}

/** The digest is taken first, so that an edit at any time after `readAt` shows in the file's times. */
function sourceAt(path: string, readAt: number): Source | undefined {
  const digest = digestOfPath(path);
  const stats = statsOf(path);
  return isSettled(stats, readAt) ? { path, stamp: stampFrom(stats), digest } : undefined;
}

function digestOfPath(path: string): string {
  const stats = statsOf(path);
  if (stats?.isDirectory()) return digestOf(readdirSync(path).sort().join('/'));
  return stats?.isFile() ? digestOf(readFileSync(path)) : '';
}

function removeOldest(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statsOf(join(folder, name));
    return stats ? { name, stats } : [];
  });
  let bytes = 0;
  for (const [newer, { name, stats }] of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs).entries()) {
    bytes += stats.size;
    if (newer >= KEPT_CACHE_ENTRIES || bytes > KEPT_CACHE_BYTES) rmSync(join(folder, name), { force: true });
  }
}
