import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { MEGABYTE } from '../../../base/limits/limits.ts';
import { compareKeys } from '../bytes.ts';
import { type Disk, withFile } from '../disk.ts';
import type { Health } from '../health.ts';
import type { DatabaseVersion } from '../log/records.ts';
import type { Recovered } from '../recon/records.ts';
import type { Entry, Table, Write } from '../table.ts';
import { draftPath } from './file-names.ts';
import { LmdbFile } from './lmdb-file.ts';
import { checkDataKey, decodeId, encodeId, encodeStamp, LAST_ID_KEY, STAMP_KEY } from './own-entries.ts';

export interface NewDatabase {
  readonly name: string;
  /** Any text, such as the fingerprint of the DBD. It is stored with the database. */
  readonly description: string;
  /** For DBRC, if the new file is the work of a recovery. */
  readonly recovered?: Recovered | undefined;
}

/** LMDB keeps a transaction's pages in memory, so a load commits after so many bytes or writes. */
const BATCH_BYTES = 16 * MEGABYTE;
/** In a load out of key order, each write can dirty a page of its own. */
const BATCH_WRITES = 20_000;

/** A database's next file while it is being loaded. Nothing is logged, and nothing flushed until it is finished. */
export class Draft implements Table {
  readonly recovered: Recovered | undefined;
  readonly #identity: Omit<DatabaseVersion, 'position'>;
  readonly #path: string;
  readonly #file: LmdbFile;
  #highestKey: Buffer = Buffer.alloc(0);
  #lastId = 0;
  #batchBytes = 0;
  #batchWrites = 0;

  constructor(
    folder: string,
    { name, description, recovered }: NewDatabase,
    private readonly health: Health,
  ) {
    this.recovered = recovered;
    this.#identity = { name, description, loadId: randomBytes(8).toString('hex') };
    this.#path = draftPath(folder, this.#identity);
    const onIdle = (): void =>
      health.inBackground(
        () => this.#endBatch(),
        () => this.#file.abort(),
      );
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
    this.health.check();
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
    return this.health.writing(`the new file of database ${this.#identity.name}`, action);
  }
}
