import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { KEPT_CACHE_ENTRIES } from '../limits/limits.ts';

const CHECKSUM_BYTES = 4;
/** A file's times move in steps: the kernel's ticks, or up to two seconds where they have no fraction. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

interface Entry<T> {
  readonly key: string;
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
  readonly value: T;
}

/** Everything in it can be made again. */
export const userCacheFolder = (): string => join(homedir(), '.cache', 'imslab');

/**
 * Plain data that is slow to make, kept from one run to the next for as long as the files that it was made from stay
 * as they were. An entry that is damaged or cannot be written counts as missing.
 */
export class Cache {
  #hasGrown = false;

  /** `maker` is the file of the code that makes the values, and `startedAt` a time before it read any file. */
  constructor(
    private readonly folder: string,
    private readonly maker: string,
    private readonly startedAt: number,
  ) {}

  /** Whether this run has made an entry. */
  get hasGrown(): boolean {
    return this.#hasGrown;
  }

  get<T>(name: string): T | undefined {
    const key = this.#keyOf(name);
    try {
      const bytes = readFileSync(this.#pathOf(key));
      const content = bytes.subarray(CHECKSUM_BYTES);
      if (bytes.readUInt32BE() !== crc32(content)) return undefined;
      const entry: Entry<T> = deserialize(content);
      const isCurrent = entry.key === key && entry.stamps.every(([path, stamp]) => stampOf(path) === stamp);
      return isCurrent ? entry.value : undefined;
    } catch {
      return undefined;
    }
  }

  /** A folder among the `sources` stands for the names in it, and not for what those files hold. */
  set(name: string, value: unknown, sources: () => readonly string[] = () => []): void {
    const key = this.#keyOf(name);
    try {
      const paths = [this.maker, ...new Set(sources().map((path) => resolve(path)))];
      const stamps = paths.map((path) => [path, stampOf(path)] as const);
      if (paths.some((path) => mayHaveChangedSince(path, this.startedAt))) return;
      this.#write(this.#pathOf(key), serialize({ key, stamps, value } satisfies Entry<unknown>));
      this.#hasGrown = true;
    } catch {
      // The next run makes the value again.
    }
  }

  #keyOf(name: string): string {
    return [this.maker, process.version, process.arch, name].join('\n');
  }

  #pathOf(key: string): string {
    return join(this.folder, crc32(key).toString(16));
  }

  #write(path: string, content: Buffer): void {
    const draft = `${path}.${process.pid}`;
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(content));
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    writeFileSync(draft, Buffer.concat([checksum, content]));
    renameSync(draft, path);
    removeOldest(this.folder);
  }
}

function stampOf(path: string): string {
  const { ino, size, mtimeMs, ctimeMs } = statSync(path);
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

function mayHaveChangedSince(path: string, time: number): boolean {
  const { ctimeMs } = statSync(path);
  return ctimeMs + (ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS) > time;
}

function removeOldest(folder: string): void {
  const files = readdirSync(folder).map((name) => join(folder, name));
  if (files.length <= KEPT_CACHE_ENTRIES) return;
  const newestFirst = files.map((file) => ({ file, time: statSync(file).mtimeMs })).sort((a, b) => b.time - a.time);
  for (const { file } of newestFirst.slice(KEPT_CACHE_ENTRIES)) rmSync(file, { force: true });
}
