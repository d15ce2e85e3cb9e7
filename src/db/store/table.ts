export interface Entry {
  readonly key: Buffer;
  readonly value: Buffer;
}

/** Puts an entry, or with no value removes it. */
export interface Write {
  readonly key: Buffer;
  readonly value: Buffer | undefined;
}

/** One database's bytes, in key order. Buffers that go in or come out stay valid for good and must not be changed. */
export interface Table {
  get(key: Buffer): Buffer | undefined;
  /** The lowest entry with `from <= key < before`. */
  first(from: Buffer, before: Buffer): Entry | undefined;
  /** The highest entry with `from <= key < before`. */
  last(from: Buffer, before: Buffer): Entry | undefined;
  put(key: Buffer, value: Buffer): void;
  remove(key: Buffer): void;
  /** A number from 1 up that no stored entry was given before. A backout leaves a gap. */
  nextId(): number;
}

export type LockMode = 'shared' | 'exclusive';

/** The key of a lock on a whole database. */
export const WHOLE_DATABASE = Buffer.alloc(0);

/** A database record, named by its root's key, or the whole database. */
export interface LockName {
  readonly database: string;
  readonly key: Buffer;
}

/** The databases as one program sees them from one sync point to the next. Changes apply in place, at once. */
export interface Work {
  /** Opens the database if need be. Throws if the operator or a fault has made it unavailable for that purpose. */
  table(database: string, purpose: 'read' | 'update'): Table;
  /**
   * Takes a lock until the next sync point. Returns undefined if it is granted at once, or else a promise that
   * resolves when it is, and rejects if this work is chosen to end a deadlock or is cancelled.
   */
  lock(name: LockName, mode: LockMode): Promise<void> | undefined;
  /** Marks the changes made so far. The mark holds until the next sync point. */
  savepoint(): number;
  /** Undoes the changes made since a savepoint. Locks are kept. */
  rollBackTo(savepoint: number): void;
}
