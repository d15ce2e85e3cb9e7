import { type LockMode, type Table, WHOLE_DATABASE, type Work } from '../../store/index.ts';
import type { Database } from '../schema/database.ts';
import type { Segment } from './layout.ts';

/** The tables without locks, which is all that a utility needs when it has the databases to itself. */
export type Tables = Pick<Work, 'table'>;

/** Thrown to abandon a call that must wait for a lock. The call runs again once the lock is granted. */
export class LockWait {
  constructor(readonly granted: Promise<void>) {}
}

/** Called with the root key of each record that a call reaches. It may throw to deny the call that record. */
export type RecordGuard = (database: Database, key: Buffer) => void;

/** A PCB's or a utility's access to the tables. It takes the record locks that the current call needs. */
export class Access {
  /** How the current call locks the records that it reads. Undefined to read without locks. */
  #readMode: LockMode | undefined;

  /** The `owned` databases are locked whole, and so their records need no locks. */
  constructor(
    private readonly tables: Tables,
    private readonly locks?: Pick<Work, 'lock'>,
    private readonly owned: readonly string[] = [],
    private readonly guard?: RecordGuard,
  ) {}

  beginCall(readMode: LockMode | undefined): void {
    this.#readMode = readMode;
    for (const database of this.owned) this.#lock(database, WHOLE_DATABASE, 'exclusive');
  }

  read(database: Database): Table {
    return this.tables.table(database.name, 'read');
  }

  write(database: Database): Table {
    return this.tables.table(database.name, 'update');
  }

  /** Locks the record that a segment is in, and returns its table for update. */
  change(segment: Segment): Table {
    this.lockRecord(segment, 'exclusive');
    return this.write(segment.type.database);
  }

  /** Locks the record with this root key, whether or not there is one. */
  lockKey(database: Database, key: Buffer, mode = this.#readMode): void {
    this.guard?.(database, key);
    if (mode && !this.owned.includes(database.name)) this.#lock(database.name, key, mode);
  }

  /** Locks the record that a segment is in. */
  lockRecord(segment: Segment, mode = this.#readMode): void {
    if (!this.guard && (!mode || !this.locks)) return;
    let root = segment;
    while (root.parent) root = root.parent;
    this.lockKey(root.type.database, root.key.length > 0 ? root.key : root.entryKey, mode);
  }

  #lock(database: string, key: Buffer, mode: LockMode): void {
    const granted = this.locks?.lock({ database, key }, mode);
    if (granted) throw new LockWait(granted);
  }
}
