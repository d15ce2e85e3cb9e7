import type { Table, Work } from '../../db/store/table.ts';

/**
 * The work of a program that loads databases into new files, and has the system to itself. Those files need neither
 * log nor locks, and only the call in progress can be undone in them, so a load of any size takes constant memory.
 */
export class LoadWork implements Work {
  readonly #unit: Work;
  readonly #tables: ReadonlyMap<string, Table>;
  #undo: (() => void)[] = [];

  /** Any database that is not among `tables` is the unit's. */
  constructor(unit: Work, tables: ReadonlyMap<string, Table>, onWrite: (database: string) => void) {
    this.#unit = unit;
    this.#tables = new Map(Array.from(tables, ([name, table]) => [name, this.#undoable(table, () => onWrite(name))]));
  }

  table(database: string, purpose: 'read' | 'update'): Table {
    return this.#tables.get(database) ?? this.#unit.table(database, purpose);
  }

  lock(): undefined {
    return undefined;
  }

  savepoint(): number {
    this.#undo = [];
    return this.#unit.savepoint();
  }

  rollBackTo(savepoint: number): void {
    for (const undo of this.#undo.splice(0).reverse()) undo();
    this.#unit.rollBackTo(savepoint);
  }

  #undoable(table: Table, onWrite: () => void): Table {
    const write = (key: Buffer, value: Buffer | undefined): void => (value ? table.put(key, value) : table.remove(key));
    const change = (key: Buffer, value?: Buffer): void => {
      const before = table.get(key);
      write(key, value);
      onWrite();
      this.#undo.push(() => write(key, before));
    };
    return {
      get: (key) => table.get(key),
      first: (from, before) => table.first(from, before),
      last: (from, before) => table.last(from, before),
      nextId: () => table.nextId(),
      put: change,
      remove: change,
    };
  }
}
