// Loads build new database files beside the present ones, without logging, and then swap them in.

import { randomBytes } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MEGABYTE } from '../../../base/limits/index.ts';
import { compareKeys } from '../bytes.ts';
import { type Disk, namesIn, withFile } from '../disk.ts';
import type { Health } from '../errors.ts';
import type { DatabaseVersion } from '../log/records.ts';
import type { Recovered } from '../recon/recon.ts';
import type { StoreParts } from '../store.ts';
import type { Entry, Table, Write } from '../table.ts';
import { databaseFolder, databasePath, PENDING_SUFFIX, pendingPath } from './file-names.ts';
import { LmdbFile } from './lmdb-file.ts';
import { checkDataKey, decodeId, encodeId, encodeStamp, LAST_ID_KEY, STAMP_KEY } from './own-entries.ts';

/** LMDB keeps a transaction's pages in memory, so a load commits after so many bytes or writes. */
const BATCH_BYTES = 16 * MEGABYTE;
/** In a load out of key order, each write can dirty a page of its own. */
const BATCH_WRITES = 20_000;

interface LoadHooks {
  /** Throws if a database cannot be replaced now. */
  readonly release: (name: string) => void;
  readonly install: (pendingFiles: readonly PendingFile[]) => void;
  readonly onEnd: (load: Load) => void;
}

export interface NewDatabase {
  readonly name: string;
  /** Any text, such as the fingerprint of the DBD. It is stored with the database. */
  readonly description: string;
  /** For DBRC, if the new file is the work of a recovery. */
  readonly recovered?: Recovered | undefined;
}

/** New files for some databases, which take the place of the present ones all together or not at all. */
export class Load {
  readonly #files = new Map<string, PendingFile>();
  #hasEnded = false;

  constructor(
    databases: readonly NewDatabase[],
    private readonly parts: StoreParts,
    private readonly hooks: LoadHooks,
  ) {
    try {
      for (const database of databases) {
        if (!this.#files.has(database.name)) this.#files.set(database.name, new PendingFile(database, parts));
      }
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** The new, empty table of one of the databases. Its changes are not logged and cannot be backed out. */
  table(name: string): Table & Pick<PendingFile, 'restore'> {
    const pending = this.#files.get(name);
    if (!pending) throw new Error(`Database ${name} is not being loaded.`);
    return pending;
  }

  /** Deletes one of the new files, so that the commit leaves that database as it is. */
  omit(name: string): void {
    this.#files.get(name)?.discard();
    this.#files.delete(name);
  }

  /** Swaps the new files in and logs the load. It is all on disk when this returns. */
  commit(): void {
    this.parts.health.check();
    if (this.#hasEnded) throw new Error('The load has already ended.');
    for (const name of this.#files.keys()) this.hooks.release(name);
    // From here on the log may name the new files, so only a restart may decide to delete them.
    const ended = this.#end();
    try {
      if (ended.length > 0) this.hooks.install(ended);
    } finally {
      for (const pending of ended) pending.close();
    }
  }

  /** Deletes the new files. After a commit it does nothing, so it suits a `finally`. */
  discard(): void {
    for (const pending of this.#end()) pending.discard();
  }

  #end(): PendingFile[] {
    const ended = [...this.#files.values()];
    this.#hasEnded = true;
    this.#files.clear();
    this.hooks.onEnd(this);
    return ended;
  }
}

/** Gives a logged load's file its final name, unless that has been done. */
export function moveIntoPlace(disk: Disk, folder: string, version: DatabaseVersion): void {
  const pending = pendingPath(folder, version);
  if (existsSync(pending)) disk.rename(pending, databasePath(folder, version.name));
}

/** Deletes what unfinished loads have left. */
export function removePendingFiles(folder: string): void {
  for (const name of namesIn(databaseFolder(folder))) {
    if (name.replace(/-lock$/, '').endsWith(PENDING_SUFFIX)) rmSync(join(databaseFolder(folder), name));
  }
}

/** A database's next file while it is being loaded. Nothing is logged, and nothing flushed until it is finished. */
export class PendingFile implements Table {
  readonly recovered: Recovered | undefined;
  readonly #identity: Omit<DatabaseVersion, 'position'>;
  readonly #health: Health;
  readonly #path: string;
  readonly #file: LmdbFile;
  #highestKey: Buffer = Buffer.alloc(0);
  #lastId = 0;
  #batchBytes = 0;
  #batchWrites = 0;

  constructor({ name, description, recovered }: NewDatabase, { folder, health }: StoreParts) {
    this.#health = health;
    this.recovered = recovered;
    this.#identity = { name, description, loadId: randomBytes(8).toString('hex') };
    this.#path = pendingPath(folder, this.#identity);
    const onIdle = (): void => health.inBackground(() => this.#endBatch());
    this.#file = this.#writing(() => new LmdbFile(this.#path, { durable: false, onIdle }));
  }

  get(key: Buffer): Buffer | undefined {
    return key[0] ? this.#file.get(key) : undefined;
  }

  first(from: Buffer, before: Buffer): Entry | undefined {
    return this.#file.first(from, before);
  }

  last(from: Buffer, before: Buffer): Entry | undefined {
    return this.#file.last(from, before);
  }

  put(key: Buffer, value: Buffer): void {
    this.#write(key, value);
  }

  remove(key: Buffer): void {
    this.#write(key, undefined);
  }

  nextId(): number {
    return ++this.#lastId;
  }

  /** Makes a write from an image copy or the log. Those also carry the id counter. */
  restore({ key, value }: Write): void {
    if (key[0]) this.#write(key, value);
    else if (key.equals(LAST_ID_KEY)) this.#lastId = Math.max(this.#lastId, decodeId(value));
  }

  /** Closes the file and puts it on disk, as the state of the database at a log position. */
  finish(disk: Disk, position: number): DatabaseVersion {
    const version = { ...this.#identity, position };
    this.#writing(() => {
      this.#file.write(LAST_ID_KEY, encodeId(this.#lastId));
      this.#file.write(STAMP_KEY, encodeStamp(version));
      this.#file.commit();
      this.#file.close();
      withFile(disk.open(this.#path, 'update'), (file) => file.syncNow());
    });
    return version;
  }

  close(): void {
    this.#file.close();
  }

  discard(): void {
    this.close();
    rmSync(this.#path, { force: true });
  }

  #write(key: Buffer, value: Buffer | undefined): void {
    this.#health.check();
    checkDataKey(key);
    if (value && compareKeys(key, this.#highestKey) > 0) {
      this.#file.append(key, value);
      this.#highestKey = key;
    } else this.#file.write(key, value);
    this.#batchBytes += value?.length ?? 0;
    if (++this.#batchWrites >= BATCH_WRITES || this.#batchBytes >= BATCH_BYTES) this.#endBatch();
  }

  #endBatch(): void {
    this.#batchBytes = 0;
    this.#batchWrites = 0;
    this.#writing(() => this.#file.commit());
  }

  #writing<T>(action: () => T): T {
    return this.#health.writing(`the new file of database ${this.#identity.name}`, action);
  }
}
