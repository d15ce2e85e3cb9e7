import type { DatabaseHandle } from './database/databases.ts';
import type { LmdbFile } from './database/lmdb-file.ts';
import { checkDataKey } from './database/own-entries.ts';
import type { Change } from './log/records.ts';
import type { Entry, Table } from './table.ts';

interface TableOwner {
  /** Opens the database, and counts the unit among its users. */
  attach(name: string): DatabaseHandle;
  /** Makes a change and remembers it, or throws and does neither. */
  apply(file: LmdbFile, change: Change): void;
}

/** A database as one unit of work sees it. It stays valid over sync points, and over a close of the database. */
export class UnitTable implements Table {
  #database: DatabaseHandle | undefined;

  constructor(
    private readonly name: string,
    private readonly owner: TableOwner,
  ) {}

  get(key: Buffer): Buffer | undefined {
    return key[0] ? this.attached().file.get(key) : undefined;
  }

  first(from: Buffer, before: Buffer): Entry | undefined {
    return this.attached().file.first(from, before);
  }

  last(from: Buffer, before: Buffer): Entry | undefined {
    return this.attached().file.last(from, before);
  }

  put(key: Buffer, value: Buffer): void {
    this.#change(key, value);
  }

  remove(key: Buffer): void {
    this.#change(key, undefined);
  }

  nextId(): number {
    return this.attached().nextId();
  }

  attached(): DatabaseHandle {
    if (!this.#database?.file.isOpen) this.#database = this.owner.attach(this.name);
    return this.#database;
  }

  detach(): void {
    this.#database = undefined;
  }

  #change(key: Buffer, after: Buffer | undefined): void {
    checkDataKey(key);
    const { file } = this.attached();
    const before = file.get(key);
    if (before || after) this.owner.apply(file, { database: this.name, key, before, after });
  }
}
