import { CHANGE_OVERHEAD, MEGABYTE } from '../../base/limits/index.ts';
import type { DatabaseHandle, Databases } from './database/databases.ts';
import type { LmdbFile } from './database/lmdb-file.ts';
import { checkDataKey } from './database/own-entries.ts';
import { UnitTooLargeError } from './errors.ts';
import type { Locker, LockWait, UnitSummary } from './locks/lock.ts';
import { describeWait, type LockManager } from './locks/lock-manager.ts';
import type { Change, FrameContent, LogRecord, UnitIdentity } from './log/records.ts';
import type { StoreParts } from './store.ts';
import type { Entry, LockMode, LockName, Table, Work } from './table.ts';

export interface UnitOptions extends UnitIdentity {
  /** When work is run again in a new unit, the `deadlocks` of the last one, so that it cannot lose for ever. */
  readonly deadlocks?: number | undefined;
}

interface UnitParts extends Pick<StoreParts, 'health' | 'limits'> {
  readonly databases: Databases;
  readonly locks: LockManager;
  readonly newId: () => number;
  readonly append: (content: FrameContent) => void;
  readonly onEnd: (unit: UnitOfWork) => void;
}

const sizeOf = ({ key, before, after }: Change): number =>
  CHANGE_OVERHEAD + key.length + (before?.length ?? 0) + (after?.length ?? 0);

/** One program's work. Each commit or backout starts the next unit, with a new id, until `end`. */
export class UnitOfWork implements Work {
  readonly identity: UnitIdentity;
  readonly #locker: Locker;
  readonly #tables = new Map<string, UnitTable>();
  readonly #used = new Map<string, DatabaseHandle>();
  #id: number;
  #changes: Change[] = [];
  #bytes = 0;
  #hasEnded = false;

  constructor(
    { program, transaction, region, batch, deadlocks = 0 }: UnitOptions,
    private readonly parts: UnitParts,
  ) {
    this.identity = { program, transaction, region, batch };
    this.#id = parts.newId();
    this.#locker = { summary: () => this.summary(), held: new Map(), request: undefined, victimCount: deadlocks };
  }

  /** No two commits in a data folder's log have the same id. */
  get id(): number {
    return this.#id;
  }

  /** The deadlocks that it has lost since it last committed work. */
  get deadlocks(): number {
    return this.#locker.victimCount;
  }

  get changes(): readonly Change[] {
    return this.#changes;
  }

  get hasChanges(): boolean {
    return this.#changes.length > 0;
  }

  summary(): UnitSummary {
    return { id: this.#id, ...this.identity, changes: this.#changes.length };
  }

  /** Throws a DatabaseLostError if the database's file cannot be used. */
  table(database: string, _purpose?: 'read' | 'update'): Table {
    let table = this.#tables.get(database);
    if (!table) {
      table = new UnitTable(database, this.#attach.bind(this), this.#apply.bind(this));
      this.#tables.set(database, table);
    }
    table.attached();
    return table;
  }

  lock(name: LockName, mode: LockMode): Promise<void> | undefined {
    this.#checkActive();
    return this.parts.locks.acquire(this.#locker, name, mode);
  }

  /** The lock that it waits for, and who is in the way. */
  waitingFor(): LockWait | undefined {
    return this.#locker.request && describeWait(this.#locker.request.waiting);
  }

  /** Rejects the lock wait with this error, if there is one. */
  cancelWait(error: Error): void {
    this.parts.locks.cancel(this.#locker, error);
  }

  savepoint(): number {
    return this.#changes.length;
  }

  rollBackTo(savepoint: number): void {
    for (const change of this.#changes.slice(savepoint).reverse()) {
      // A store that has stopped never saves its files again, so there is nothing to undo in them.
      if (this.parts.health.isRunning) this.#used.get(change.database)?.file.write(change.key, change.before);
      this.#changes.pop();
      this.#bytes -= sizeOf(change);
    }
  }

  /**
   * Appends the changes, the records and a sync point as one frame, and releases the locks. The work is durable once
   * `store.flush()` has resolved. Whoever sees it sooner commits later in the log, and so cannot outlast it.
   */
  commit(records: readonly LogRecord[] = []): void {
    this.#checkActive();
    if (this.hasChanges) this.#log(this.#id, this.#changes, records);
    else if (records.length > 0) this.parts.append({ records, sync: { unit: this.#id, ...this.identity } });
    if (this.#locker.held.size > 0) this.#locker.victimCount = 0;
    this.#startNext();
  }

  /** Logs records and the ids that this unit has drawn, so that restart could repeat its changes. It commits none. */
  logAhead(records: readonly LogRecord[]): void {
    this.#checkActive();
    this.#log(this.parts.newId(), [], records);
  }

  backOut(): void {
    this.rollBackTo(0);
    this.#startNext();
  }

  /** Backs out whatever is not committed. The object cannot be used afterwards. */
  end(): void {
    this.backOut();
    this.#hasEnded = true;
    this.parts.onEnd(this);
  }

  /** Whether it has read, changed or locked a database since its last sync point. */
  uses(database: string): boolean {
    return this.#used.has(database) || this.#locker.held.has(database);
  }

  changesIn(database: string): Change[] {
    return this.#used.has(database) ? this.#changes.filter((change) => change.database === database) : [];
  }

  #log(unit: number, own: readonly Change[], records: readonly LogRecord[]): void {
    const idChanges: Change[] = [];
    for (const [name, database] of this.#used) {
      if (!database.file.isOpen) continue;
      // After a checkpoint, this puts the changes back while they still count as uncommitted.
      database.file.begin();
      const idChange = database.idChange(name);
      if (idChange) idChanges.push(idChange);
    }
    const changes = own.concat(idChanges);
    this.parts.append({ changes, records, sync: { unit, ...this.identity } });
    for (const change of idChanges) this.#used.get(change.database)?.noteIdLogged(change);
    for (const name of new Set(changes.map((change) => change.database))) this.parts.databases.noteCommit(name);
  }

  #startNext(): void {
    this.#changes = [];
    this.#bytes = 0;
    for (const name of this.#used.keys()) this.#tables.get(name)?.detach();
    this.#used.clear();
    this.parts.locks.releaseAll(this.#locker);
    this.#id = this.parts.newId();
  }

  /** Opens a database, and counts this unit among its users. */
  #attach(name: string): DatabaseHandle {
    this.#checkActive();
    const database = this.parts.databases.open(name);
    this.#used.set(name, database);
    return database;
  }

  /** Makes a change and remembers it, or throws and does neither. */
  #apply(file: LmdbFile, change: Change): void {
    const bytes = this.#bytes + sizeOf(change);
    if (bytes > this.parts.limits.unitBytes) {
      throw new UnitTooLargeError(
        `Program ${this.identity.program} has made ${this.#changes.length} changes since its last sync point, and ` +
          `a unit of work is limited to ${Math.ceil(this.parts.limits.unitBytes / MEGABYTE)} MB. ` +
          'Take checkpoints (CHKP) more often.',
      );
    }
    file.write(change.key, change.after);
    this.#changes.push(change);
    this.#bytes = bytes;
  }

  #checkActive(): void {
    this.parts.health.check();
    if (this.#hasEnded) throw new Error(`The unit of work of ${this.identity.program} has ended.`);
  }
}

/** A database as one unit of work sees it. It stays valid over sync points, and over a close of the database. */
class UnitTable implements Table {
  #database: DatabaseHandle | undefined;

  constructor(
    private readonly name: string,
    private readonly attach: (name: string) => DatabaseHandle,
    private readonly apply: (file: LmdbFile, change: Change) => void,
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
    if (!this.#database?.file.isOpen) this.#database = this.attach(this.name);
    return this.#database;
  }

  detach(): void {
    this.#database = undefined;
  }

  #change(key: Buffer, after: Buffer | undefined): void {
    checkDataKey(key);
    const { file } = this.attached();
    const before = file.get(key);
    if (before || after) this.apply(file, { database: this.name, key, before, after });
  }
}
