import type { Entry, LockMode, LockName, Table, Work } from '../../../src/db/store/table.ts';

const MAX_KEY_BYTES = 1978;

/** A sorted array of entries. */
export class MemoryTable implements Table {
  readonly entries: Entry[] = [];
  reads = 0;
  #lastId = 0;
  readonly #undo: (() => void)[];

  constructor(undo: (() => void)[]) {
    this.#undo = undo;
  }

  get(key: Buffer) {
    this.reads++;
    const entry = this.entries[this.#indexOf(key)];
    return entry?.key.equals(key) ? entry.value : undefined;
  }

  first(from: Buffer, before: Buffer) {
    this.reads++;
    const entry = this.entries[this.#indexOf(from)];
    return entry && entry.key.compare(before) < 0 ? entry : undefined;
  }

  last(from: Buffer, before: Buffer) {
    this.reads++;
    const entry = this.entries[this.#indexOf(before) - 1];
    return entry && entry.key.compare(from) >= 0 ? entry : undefined;
  }

  put(key: Buffer, value: Buffer) {
    if (key.length > MAX_KEY_BYTES || key[0] === 0) throw new Error(`The store refuses the key ${key.toString('hex')}`);
    this.#change(key, value);
  }

  remove(key: Buffer) {
    this.#change(key, undefined);
  }

  nextId() {
    return ++this.#lastId;
  }

  #change(key: Buffer, value: Buffer | undefined) {
    const index = this.#indexOf(key);
    const added = value ? [{ key, value }] : [];
    const removed = this.entries.splice(index, this.entries[index]?.key.equals(key) ? 1 : 0, ...added);
    this.#undo.push(() => this.entries.splice(index, added.length, ...removed));
  }

  #indexOf(key: Buffer) {
    let [low, high] = [0, this.entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.entries[middle].key.compare(key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** A unit of work in memory. It notes the locks asked for, and grants all that `onLock` does not hold up. */
export class MemoryWork implements Work {
  readonly tables = new Map<string, MemoryTable>();
  readonly locks: { name: LockName; mode: LockMode }[] = [];
  onLock: (name: LockName, mode: LockMode) => Promise<void> | undefined = () => undefined;
  onTable: (database: string, purpose: 'read' | 'update') => void = () => undefined;
  readonly #undo: (() => void)[] = [];

  get reads() {
    return [...this.tables.values()].reduce((sum, table) => sum + table.reads, 0);
  }

  table(database: string, purpose: 'read' | 'update' = 'read') {
    this.onTable(database, purpose);
    const table = this.tables.get(database) ?? new MemoryTable(this.#undo);
    this.tables.set(database, table);
    return table;
  }

  lock(name: LockName, mode: LockMode) {
    this.locks.push({ name, mode });
    return this.onLock(name, mode);
  }

  savepoint() {
    return this.#undo.length;
  }

  rollBackTo(savepoint: number) {
    for (const undo of this.#undo.splice(savepoint).reverse()) undo();
  }
}
