import { Buffer } from 'node:buffer';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { RootDatabase } from 'lmdb';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/index.ts';
import { compareKeys } from '../bytes.ts';
import type { Change } from '../log/records.ts';
import type { Entry, Write } from '../table.ts';
import { FIRST_DATA_KEY, LAST_ID_KEY } from './own-entries.ts';
import { ReadAhead } from './read-ahead.ts';

const IDLE_MS = 1000;
const LOCK_FILE_SIZE = 12_288;
const MOST_SCAN_BYTES = 2 ** 17;
const APPEND = { append: true };
const BATCH_ENTRIES = 2000;

/** LMDB would give each value memory of its own, which takes longer than finding it. Node's pool is shared. */
const POOLED_VALUES = {
  encode: (value: Buffer): Buffer => value,
  /** `shared` is LMDB's own buffer, which is longer than its `length` says. */
  decode(shared: Uint8Array): Buffer {
    const value = Buffer.allocUnsafe(shared.length);
    value.set(shared.subarray(0, value.length));
    return value;
  },
};

export interface LmdbFileOptions {
  readonly durable: boolean;
  /** Called when a transaction has begun, before anything else is done in it. */
  readonly onBegin?: () => void;
  /** Called when the open transaction has not been used for a while. What it does not commit is aborted. */
  readonly onIdle?: () => void;
}

/** Loading LMDB takes longer than all the rest of a start, so it waits until a database is opened. */
const lmdb = (): typeof import('lmdb') => createRequire(import.meta.url)('lmdb');

/**
 * An LMDB file with one long write transaction, which begins at the first use after a commit or abort.
 *
 * A process that runs out of work with such a transaction open would hang in LMDB's clean-up. So a timer keeps the
 * process alive while one is open, and ends it once it is no longer used.
 */
export class LmdbFile {
  readonly #database: RootDatabase<Buffer, Buffer>;
  readonly #readAhead = new ReadAhead((from, count) => this.scan(from, count));
  #finish: ((outcome: unknown) => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #wasUsed = false;
  #isOpen = true;

  constructor(
    private readonly path: string,
    private readonly options: LmdbFileOptions,
  ) {
    // LMDB would map this file without giving it any blocks, and on a full disk be killed at its first write to it.
    writeFileSync(`${path}-lock`, Buffer.alloc(LOCK_FILE_SIZE));
    this.#database = lmdb().open<Buffer, Buffer>({
      path,
      noSubdir: true,
      keyEncoding: 'binary',
      encoding: 'binary',
      encoder: POOLED_VALUES,
      overlappingSync: false,
      noSync: !options.durable,
    });
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  get(key: Buffer): Buffer | undefined {
    return this.begin().get(key);
  }

  first(from: Buffer, before: Buffer): Entry | undefined {
    const entry = this.#readAhead.from(from[0] ? from : FIRST_DATA_KEY);
    return entry && compareKeys(entry.key, before) < 0 ? entry : undefined;
  }

  last(from: Buffer, before: Buffer): Entry | undefined {
    const entry = this.#readAhead.knownBelow(before) ?? this.#below(before);
    return entry?.key[0] && compareKeys(entry.key, from) >= 0 ? entry : undefined;
  }

  /** Up to `count` entries from a key on, the store's own included. */
  scan(from: Buffer, count: number): { entries: Entry[]; isLast: boolean } {
    const entries: Entry[] = [];
    let bytes = 0;
    // LMDB refuses a bound that is longer than any key can be.
    const range = { start: from.subarray(0, MAX_STORED_KEY_BYTES), exclusiveStart: from.length > MAX_STORED_KEY_BYTES };
    for (const entry of this.begin().getRange(range)) {
      entries.push(entry);
      bytes += entry.value.length;
      if (entries.length === count || bytes > MOST_SCAN_BYTES) return { entries, isLast: false };
    }
    return { entries, isLast: true };
  }

  /** Puts an entry, or with no value removes it. */
  write(key: Buffer, value: Buffer | undefined): void {
    if (value) this.begin().putSync(key, value);
    else this.begin().removeSync(key);
    this.#readAhead.noteWrite(key, value);
  }

  /** As `write`, but faster for a key above all others, since LMDB then makes no search. */
  append(key: Buffer, value: Buffer): void {
    // putSync says whether it has put the entry, though its type does not.
    const isPut: unknown = this.begin().putSync(key, value, APPEND);
    if (isPut) this.#readAhead.noteWrite(key, value);
    else this.write(key, value);
  }

  /** Begins a transaction unless one is open. */
  begin(): RootDatabase<Buffer, Buffer> {
    this.#wasUsed = true;
    if (this.#finish) return this.#database;
    // Given a thenable, LMDB holds the transaction until the callback is called, and then ends it synchronously.
    this.#database.transactionSync(() => ({
      // biome-ignore lint/suspicious/noThenProperty: a real promise would end the transaction a turn too late
      then: (finish: (outcome: unknown) => void) => {
        this.#finish = finish;
      },
    }));
    this.#timer = setInterval(() => this.#checkIdle(), IDLE_MS);
    this.options.onBegin?.();
    return this.#database;
  }

  commit(): void {
    this.#end(undefined);
  }

  abort(): void {
    this.#end(lmdb().ABORT);
  }

  /** Drops what is not committed. */
  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.abort();
    // With no asynchronous reads or writes ever made, the file is closed by the time this returns.
    void this.#database.close();
    rmSync(`${this.path}-lock`, { force: true });
  }

  #end(outcome: unknown): void {
    const finish = this.#finish;
    this.#finish = undefined;
    clearInterval(this.#timer);
    this.#readAhead.clear();
    finish?.(outcome);
  }

  #checkIdle(): void {
    if (!this.#wasUsed) {
      this.options.onIdle?.();
      this.abort();
    }
    this.#wasUsed = false;
  }

  #below(before: Buffer): Entry | undefined {
    if (!before[0]) return undefined;
    for (const entry of this.begin().getRange({ start: before.subarray(0, MAX_STORED_KEY_BYTES), reverse: true })) {
      if (compareKeys(entry.key, before) < 0) return entry;
    }
    return undefined;
  }
}

/**
 * Writes that would rebuild a database, its id counter included. Each batch gives what was committed in one range of
 * keys at the moment it was read, so the database may change, or be closed, between batches. `currentState` gives
 * the file as it is now, and its uncommitted changes, oldest first.
 */
export function* committedBatches(currentState: () => { file: LmdbFile; uncommitted: Change[] }): Generator<Write[]> {
  for (let next: Buffer | undefined = LAST_ID_KEY; next; ) {
    const from: Buffer = next;
    const { file, uncommitted } = currentState();
    const { entries, isLast } = file.scan(from, BATCH_ENTRIES);
    const last = isLast ? undefined : entries.at(-1)?.key;
    const undoing = uncommitted
      .filter(({ key }) => compareKeys(key, from) >= 0 && (!last || compareKeys(key, last) <= 0))
      .map(({ key, before }) => ({ key, value: before }));
    next = last && Buffer.concat([last, Buffer.of(0)]);
    yield [...entries, ...undoing.reverse()];
  }
}

/** Like `committedBatches`, for a file that has been inspected and is not open. */
export function* fileBatches(path: string): Generator<Write[]> {
  const file = new LmdbFile(path, { durable: false });
  try {
    yield* committedBatches(() => ({ file, uncommitted: [] }));
  } finally {
    file.close();
  }
}
