import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf, systemErrorCode, UserError } from '../../base/errors/index.ts';
import { type Clock, systemClock } from '../../base/events/index.ts';
import { ControlFile, readControl } from './control-file.ts';
import { Databases } from './database/databases.ts';
import { databaseFolder, databasePath } from './database/file-names.ts';
import { Inspector } from './database/inspect.ts';
import { LmdbFile } from './database/lmdb-file.ts';
import { moveIntoPlace, removePendingFiles } from './database/load.ts';
import { encodeStamp, STAMP_KEY } from './database/own-entries.ts';
import { type Disk, systemDisk } from './disk.ts';
import { Health, LogDamagedError, SALVAGE_ADVICE, StoreClosedError, type StoreFailure } from './errors.ts';
import { type DatabaseHistory, type History, type Restart, readHistory } from './history.ts';
import { DEFAULT_LIMITS, type StoreLimits } from './limits.ts';
import { LockManager } from './locks/lock-manager.ts';
import type { Frame } from './log/frame.ts';
import { Log, type SystemLog } from './log/log.ts';
import type { FrameContent, LogRecord } from './log/records.ts';
import { lockFolder, type Owner } from './owner-lock.ts';
import { Recon } from './recon/recon.ts';
import { type InDoubtLog, type OutcomeFinders, type Participant, resolveInDoubt, SyncPoint } from './sync-point.ts';
import { UnitOfWork, type UnitOptions } from './unit-of-work.ts';

export type { LogRecord, Owner, UnitOfWork };

export interface StoreOptions {
  readonly folder: string;
  /** False for temporary data, which need not outlast a power loss. Default: true. */
  readonly durable?: boolean | undefined;
  readonly clock?: Clock | undefined;
  /** Who this process is, for the message that a second one gets. */
  readonly owner: Owner;
  /** Called once if a write fails. The store then refuses all work, and should be closed. */
  readonly onFailure?: ((failure: StoreFailure) => void) | undefined;
  /** Called after each checkpoint that the store takes by itself because of the log's volume. */
  readonly onCheckpoint?: ((checkpoint: Checkpoint) => void) | undefined;
  /** Needed only if a unit with an outside participant was in doubt when the system ended. */
  readonly outcomeFinders?: OutcomeFinders;
  readonly limits?: Partial<StoreLimits>;
  readonly disk?: Disk;
}

/** What the log, the databases and the registry of one store share. */
export interface StoreParts {
  readonly folder: string;
  readonly disk: Disk;
  readonly durable: boolean;
  readonly clock: Clock;
  readonly health: Health;
  readonly control: ControlFile;
  readonly limits: StoreLimits;
  readonly inspector: Inspector;
}

export interface Checkpoint {
  readonly kind: string;
  readonly time: Date;
  readonly position: number;
}

/** A data folder: the log, the databases, and the locks and units of work on them. */
export class Store {
  readonly recon: Recon;
  readonly databases: Databases;
  readonly locks: LockManager;
  readonly disk: Disk;
  readonly limits: StoreLimits;
  readonly #parts: StoreParts;
  readonly #log: Log;
  readonly #units = new Set<UnitOfWork>();
  readonly #inDoubt: InDoubtLog = {
    units: new Map(),
    append: (records) => this.append(records),
    flush: () => this.flush(),
    fail: (what, cause) => this.#parts.health.fail(what, cause),
  };
  #restart: Restart;
  #nextUnit: number;
  /** The source of snapshots, or until there is one, the records that stand in for a snapshot. */
  #snapshot: (() => readonly LogRecord[]) | LogRecord[];
  #checkpointDueAt = 0;
  #hasStarted = false;
  #isOpen = true;

  /** Takes the folder, creating it if need be, and restarts from its log. */
  static async open(options: StoreOptions): Promise<Store> {
    const folder = resolve(options.folder);
    let unlock: (() => void) | undefined;
    try {
      // A folder of a newer format is refused before even a lock is written to it.
      readControl(folder);
      mkdirSync(folder, { recursive: true });
      unlock = await lockFolder(folder, options.owner);
      const store = new Store(folder, options, unlock);
      unlock = () => store.abandon();
      await store.#resolveInDoubt();
      return store;
    } catch (error) {
      unlock?.();
      if (error instanceof LogDamagedError) throw new LogDamagedError(`${error.message}\n${SALVAGE_ADVICE}`);
      if (!systemErrorCode(error)) throw error;
      const cause = systemErrorCode(error) === 'EEXIST' ? 'it is a file.' : messageOf(error);
      throw new UserError(`Cannot use ${folder} as a data folder: ${cause}`, { cause: error });
    }
  }

  private constructor(
    readonly folder: string,
    private readonly options: StoreOptions,
    private readonly unlock: () => void,
  ) {
    const { durable = true, clock = systemClock, disk = systemDisk(durable) } = options;
    const limits = { ...DEFAULT_LIMITS, ...options.limits };
    const control = new ControlFile(folder, disk);
    // A failure during the start is thrown to the caller instead.
    const health = new Health(folder, (failure) => this.#hasStarted && options.onFailure?.(failure));
    const history = readHistory(folder, control);
    this.#parts = { folder, disk, durable, clock, health, control, limits, inspector: new Inspector(limits) };
    this.disk = disk;
    this.limits = limits;
    this.recon = new Recon(this.#parts);
    this.recon.refuseOldLog(history);
    this.#restart = { kind: history.kind, records: history.records };
    this.#nextUnit = history.nextUnit;
    this.#snapshot = [...history.records];
    this.locks = new LockManager(limits);
    this.#log = health.writing('the log', () => {
      if (history.kind === 'cold') layOut(this.#parts);
      return new Log(this.#parts, history.tail);
    });
    const versions = history.databases.map(({ version }) => version);
    this.databases = new Databases({ ...this.#parts, log: this.#log, recon: this.recon, units: this.#units }, versions);
    this.#start(history);
  }

  get restart(): Restart {
    return this.#restart;
  }

  get log(): SystemLog {
    return this.#log;
  }

  /**
   * Registers the source of each checkpoint's snapshot, which replaces all records logged before it. A checkpoint can
   * come at any `await`, so the source must reflect a record before the code that logs it next awaits anything.
   */
  snapshotWith(source: () => readonly LogRecord[]): void {
    this.#snapshot = source;
  }

  /** Adds records to the log as one frame, without waiting for the disk. */
  append(records: readonly LogRecord[]): void {
    if (records.length > 0) this.#append({ records });
  }

  /** Resolves when everything appended or committed before the call is on disk. */
  flush(): Promise<void> {
    return this.#log.flush();
  }

  begin(options: UnitOptions): UnitOfWork {
    this.#parts.health.check();
    const unit = new UnitOfWork(options, {
      databases: this.databases,
      locks: this.locks,
      health: this.#parts.health,
      limits: this.limits,
      newId: () => this.#nextUnit++,
      append: (content) => this.#append(content),
      onEnd: (ended) => this.#units.delete(ended),
    });
    this.#units.add(unit);
    return unit;
  }

  /** The sync point of a unit whose work is not all in databases. `participants` prepare in the order given. */
  syncPointOf(unit: UnitOfWork, participants: readonly Participant[]): SyncPoint {
    return new SyncPoint(unit, this.#inDoubt, participants);
  }

  /** Brings the database files up to date, so that a restart begins here. It is all on disk when this returns. */
  checkpoint(kind = 'simple'): Checkpoint {
    return this.#checkpoint(kind, false);
  }

  /** Takes a shutdown checkpoint and gives up the folder. Uncommitted work is dropped. */
  async close(kind = 'freeze'): Promise<void> {
    try {
      if (this.#parts.health.isRunning) this.#checkpoint(kind, true);
    } finally {
      this.abandon();
    }
  }

  /** Gives up the folder as a crash would: all that is not flushed is lost, and the next start is an emergency one. */
  abandon(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#parts.health.stop();
    this.locks.cancelAll(new StoreClosedError('The system stopped while this unit of work was waiting for a lock.'));
    this.databases.dropAll();
    this.#log.close();
    this.unlock();
  }

  #start(history: History): void {
    try {
      this.#parts.health.writing('the databases', () => redo(this.#parts, history));
      this.recon.agreeWith(history);
      // The start record keeps a crash from looking like the shutdown before it.
      this.#log.append({ start: history.kind });
      if (history.kind === 'warm') this.#log.force();
      else this.checkpoint('restart');
    } catch (error) {
      this.abandon();
      throw error;
    }
    this.#checkpointDueAt = this.#log.end + this.limits.checkpointBytes;
    this.#hasStarted = true;
  }

  async #resolveInDoubt(): Promise<void> {
    await resolveInDoubt(this, this.#restart.records, this.options.outcomeFinders ?? {});
    if (Array.isArray(this.#snapshot)) this.#restart = { ...this.#restart, records: [...this.#snapshot] };
  }

  #append(content: FrameContent): void {
    this.#log.append(content);
    if (Array.isArray(this.#snapshot)) for (const record of content.records ?? []) this.#snapshot.push(record);
    if (this.#log.end < this.#checkpointDueAt) return;
    this.#checkpointDueAt = Number.POSITIVE_INFINITY;
    // The caller has yet to bring its own state in line with the records it has just logged.
    queueMicrotask(() => this.#checkpointByVolume());
  }

  #checkpointByVolume(): void {
    if (!this.#parts.health.isRunning || Number.isFinite(this.#checkpointDueAt)) return;
    const taken = this.#parts.health.inBackground(() => this.checkpoint());
    if (taken) this.options.onCheckpoint?.(taken);
  }

  #checkpoint(kind: string, isShutdown: boolean): Checkpoint {
    const records = Array.isArray(this.#snapshot)
      ? this.#snapshot
      : [...this.#snapshot(), ...this.#inDoubt.units.values()];
    const position = this.#log.end;
    const checkpoint = { kind, isShutdown, nextUnit: this.#nextUnit, databases: this.databases.versions };
    this.#log.append({ checkpoint, records });
    this.#log.force();
    this.databases.saveAll();
    this.#log.restartFrom(position, this.recon.keepFrom);
    this.#checkpointDueAt = this.#log.end + this.limits.checkpointBytes;
    return { kind, time: this.#parts.clock.now(), position };
  }
}

/** The control file comes first, since a log without one is taken for a damaged folder. */
function layOut({ folder, disk, control }: StoreParts): void {
  mkdirSync(join(folder, 'log'), { recursive: true });
  mkdirSync(databaseFolder(folder), { recursive: true });
  control.update();
  disk.syncFolder(dirname(folder));
}

/** Brings the files up to the end of the log. Each changes in one step, so a crash here only means doing it again. */
function redo(parts: StoreParts, history: History): void {
  for (const database of history.databases) {
    moveIntoPlace(parts.disk, parts.folder, database.version);
    if (database.oldest < database.version.position) redoDatabase(parts, database, history.frames);
  }
  removePendingFiles(parts.folder);
}

/** A file that cannot be used is left alone. Its database is lost, and the others can go on. */
function redoDatabase(parts: StoreParts, { version, oldest }: DatabaseHistory, frames: readonly Frame[]): void {
  const { folder, durable, inspector } = parts;
  const path = databasePath(folder, version.name);
  const { held, fault, mayBeSound } = inspector.inspect(path, version, oldest);
  // The cause may be only a wrong permission, and going on would leave a good file behind the log for good.
  if (mayBeSound) throw new Error(`${version.name} needs redo, but ${fault}`);
  if (!held || held.position === version.position) return;
  const file = new LmdbFile(path, { durable });
  try {
    for (const { changes } of frames.filter((frame) => frame.end > held.position)) {
      for (const { database, key, after } of changes) if (database === version.name) file.write(key, after);
    }
    file.write(STAMP_KEY, encodeStamp(version));
    file.commit();
  } finally {
    file.close();
  }
  inspector.noteWritten(path);
}
