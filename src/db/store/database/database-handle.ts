import type { Change, DatabaseVersion } from '../log/records.ts';
import { LmdbFile } from './lmdb-file.ts';
import { decodeId, encodeId, encodeStamp, LAST_ID_KEY, STAMP_KEY } from './own-entries.ts';

export interface DatabaseHandleParts {
  readonly durable: boolean;
  /** The changes that units of work have made in this database and not yet committed, oldest first. */
  readonly uncommitted: () => readonly Change[];
  readonly onIdle: () => void;
}

/** A database in use. Its LMDB transaction holds all changes, and its file only ever committed ones. */
export class DatabaseHandle {
  readonly file: LmdbFile;
  #savedPosition: number;
  #lastId: number | undefined;
  #hasUnloggedId = false;

  constructor(
    path: string,
    held: DatabaseVersion,
    private readonly parts: DatabaseHandleParts,
  ) {
    this.#savedPosition = held.position;
    this.file = new LmdbFile(path, { durable: parts.durable, onIdle: parts.onIdle, onBegin: () => this.#putBack() });
  }

  nextId(): number {
    this.#lastId = (this.#lastId ?? decodeId(this.file.get(LAST_ID_KEY))) + 1;
    this.#hasUnloggedId = true;
    return this.#lastId;
  }

  /** The change that brings the logged id counter up to date, if it is behind. */
  idChange(database: string): Change | undefined {
    if (!this.#hasUnloggedId || this.#lastId === undefined) return undefined;
    return { database, key: LAST_ID_KEY, before: this.file.get(LAST_ID_KEY), after: encodeId(this.#lastId) };
  }

  noteIdLogged({ key, after }: Change): void {
    this.file.write(key, after);
    this.#hasUnloggedId = false;
  }

  isBehind(version: DatabaseVersion): boolean {
    return version.position > this.#savedPosition;
  }

  /** Writes all committed work to the file, and ends the transaction. The log must be on disk up to that version. */
  save(version: DatabaseVersion): void {
    if (!this.isBehind(version)) {
      this.file.abort();
      return;
    }
    for (const { key, before } of this.parts.uncommitted().toReversed()) this.file.write(key, before);
    this.file.write(STAMP_KEY, encodeStamp(version));
    this.file.commit();
    this.#savedPosition = version.position;
  }

  #putBack(): void {
    for (const { key, after } of this.parts.uncommitted()) this.file.write(key, after);
  }
}
