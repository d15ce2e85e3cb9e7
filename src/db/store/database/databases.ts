import { existsSync } from 'node:fs';
import { makeFolder } from '../disk.ts';
import { DatabaseLostError } from '../errors.ts';
import type { Log } from '../log/log.ts';
import type { Change, DatabaseVersion } from '../log/records.ts';
import type { Recon } from '../recon/recon.ts';
import type { StoreParts } from '../store.ts';
import type { Write } from '../table.ts';
import type { UnitOfWork } from '../unit-of-work.ts';
import { databaseFolder, databasePath } from './file-names.ts';
import type { Inspection } from './inspect.ts';
import { committedBatches, fileBatches, LmdbFile, type LmdbFileOptions } from './lmdb-file.ts';
import { Load, moveIntoPlace, type NewDatabase, type PendingFile } from './load.ts';
import { decodeId, encodeId, encodeStamp, LAST_ID_KEY, STAMP_KEY } from './own-entries.ts';

/** `new`: no file and no history. `lost`: its file is missing, damaged or not the one that the log expects. */
type DatabaseState = 'new' | 'present' | 'lost';

interface DatabaseParts extends StoreParts {
  readonly recon: Recon;
  readonly log: Log;
  readonly units: ReadonlySet<UnitOfWork>;
}

/** The databases of a data folder. */
export class Databases {
  readonly #versions: Map<string, DatabaseVersion>;
  readonly #open = new Map<string, DatabaseHandle>();
  readonly #loads = new Set<Load>();

  constructor(
    private readonly parts: DatabaseParts,
    versions: readonly DatabaseVersion[],
  ) {
    this.#versions = new Map(versions.map((version) => [version.name, version]));
  }

  get versions(): DatabaseVersion[] {
    return [...this.#versions.values()];
  }

  /** Every database with a history, lost or not. */
  names(): string[] {
    return [...this.#versions.keys()].sort();
  }

  /** A database that is not open has its file checked at each call, so one that is put back is seen at once. */
  state(name: string): DatabaseState {
    if (this.fault(name) !== undefined) return 'lost';
    return this.#versions.has(name) ? 'present' : 'new';
  }

  /** Why a database is lost, in words that follow "Database X cannot be used: ". */
  fault(name: string): string | undefined {
    return this.#inspect(name)?.fault;
  }

  /** Whether it is lost because its file holds commits that the log lacks. */
  isAheadOfLog(name: string): boolean {
    return this.#inspect(name)?.isAheadOfLog ?? false;
  }

  /** The text given at the last load. */
  description(name: string): string | undefined {
    return this.#versions.get(name)?.description;
  }

  version(name: string): DatabaseVersion | undefined {
    return this.#versions.get(name);
  }

  path(name: string): string {
    return databasePath(this.parts.folder, name);
  }

  isOpen(name: string): boolean {
    return this.#open.has(name);
  }

  /** A new database is created empty. A lost one throws a DatabaseLostError. */
  open(name: string): DatabaseHandle {
    this.parts.health.check();
    return this.#open.get(name) ?? this.#openFile(name);
  }

  /** Brings the file up to date and closes it. Throws if a unit of work has uncommitted changes in it. */
  close(name: string): void {
    const database = this.#open.get(name);
    if (!database) return;
    if (this.#uncommitted(name).length > 0) throw new Error(`Database ${name} has uncommitted changes.`);
    this.#save(name);
    database.file.close();
    this.#open.delete(name);
    this.parts.inspector.noteWritten(this.path(name));
  }

  /** The units of work that have read, changed or locked it since their last sync point. */
  users(name: string): UnitOfWork[] {
    return [...this.parts.units].filter((unit) => unit.uses(name));
  }

  /** Its committed entries, for an image copy. Each batch shows a range of keys as it is when that batch is read. */
  batches(name: string): Iterable<Write[]> {
    return committedBatches(() => ({ file: this.open(name).file, uncommitted: this.#uncommitted(name) }));
  }

  /** The file of a closed database, even one that is lost for being behind the log, and the position that it has. */
  survivingFile(name: string): { position: number; batches(): Iterable<Write[]> } | undefined {
    const expected = this.#versions.get(name);
    if (!expected || this.isOpen(name)) return undefined;
    const { held } = this.parts.inspector.inspect(this.path(name), expected, 0);
    return held && { position: held.position, batches: () => fileBatches(this.path(name)) };
  }

  /** Starts a bulk load, which may replace databases in any state. */
  create(databases: readonly NewDatabase[]): Load {
    const { health, disk, folder } = this.parts;
    health.writing('the databases', () => makeFolder(disk, databaseFolder(folder)));
    const load = new Load(databases, this.parts, {
      release: (name) => this.close(name),
      install: (pendingFiles) => this.#install(pendingFiles),
      onEnd: (ended) => this.#loads.delete(ended),
    });
    this.#loads.add(load);
    return load;
  }

  /** Notes that the frame just appended changed a database. */
  noteCommit(name: string): void {
    const version = this.#versions.get(name);
    if (version) this.#versions.set(name, { ...version, position: this.parts.log.end });
  }

  saveAll(): void {
    for (const name of this.#open.keys()) this.#save(name);
  }

  /** Closes every file as it stands, and discards unfinished loads. */
  dropAll(): void {
    for (const database of this.#open.values()) database.file.close();
    this.#open.clear();
    for (const load of this.#loads) load.discard();
  }

  /** Undefined for a database that is open or new. */
  #inspect(name: string): Inspection | undefined {
    if (this.isOpen(name)) return undefined;
    const path = this.path(name);
    const expected = this.#versions.get(name);
    if (expected) return this.parts.inspector.inspect(path, expected);
    return existsSync(path) ? { fault: `its file ${path} is unknown to this data folder's log` } : undefined;
  }

  #openFile(name: string): DatabaseHandle {
    const found = this.#inspect(name);
    if (!found) {
      this.create([{ name, description: '' }]).commit();
      return this.#openFile(name);
    }
    if (!found.held) throw new DatabaseLostError(name, found.fault);
    const { durable, health } = this.parts;
    const onIdle = (): void => health.inBackground(() => this.#save(name));
    const uncommitted = (): Change[] => this.#uncommitted(name);
    const database = new DatabaseHandle(this.path(name), found.held, uncommitted, { durable, onIdle });
    this.#open.set(name, database);
    return database;
  }

  #uncommitted(name: string): Change[] {
    return [...this.parts.units].flatMap((unit) => unit.changesIn(name));
  }

  #save(name: string): void {
    const database = this.#open.get(name);
    const version = this.#versions.get(name);
    if (!database || !version) return;
    if (database.isBehind(version)) this.parts.log.force();
    this.parts.health.writing(`database ${name}`, () => database.save(version));
  }

  /** The log record is the commit: before it a crash discards the new files, and after it restart swaps them in. */
  #install(pendingFiles: readonly PendingFile[]): void {
    const { disk, folder, log, health, recon, clock } = this.parts;
    const loads = pendingFiles.map((pending) => pending.finish(disk, log.end));
    const time = clock.now().getTime();
    const records = loads.map(({ name, loadId, position }) => ({ database: name, loadId, position, time }));
    recon.addLoads(records.map((record, i) => ({ ...record, recovered: pendingFiles[i]?.recovered })));
    health.writing('a loaded database', () => {
      disk.syncFolder(databaseFolder(folder));
      log.append({ loads });
      log.force();
      for (const version of loads) moveIntoPlace(disk, folder, version);
    });
    for (const version of loads) {
      this.#versions.set(version.name, version);
      this.parts.inspector.noteMade(this.path(version.name));
    }
  }
}

/** A database in use. Its LMDB transaction holds all changes, and its file only ever committed ones. */
export class DatabaseHandle {
  readonly file: LmdbFile;
  #savedPosition: number;
  #lastId: number | undefined;
  #hasUnloggedId = false;

  /** `uncommitted` gives the changes that units of work have made in it and not yet committed, oldest first. */
  constructor(
    path: string,
    held: DatabaseVersion,
    private readonly uncommitted: () => readonly Change[],
    options: LmdbFileOptions,
  ) {
    this.#savedPosition = held.position;
    this.file = new LmdbFile(path, { ...options, onBegin: () => this.#putBack() });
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
    for (const { key, before } of this.uncommitted().toReversed()) this.file.write(key, before);
    this.file.write(STAMP_KEY, encodeStamp(version));
    this.file.commit();
    this.#savedPosition = version.position;
  }

  #putBack(): void {
    for (const { key, after } of this.uncommitted()) this.file.write(key, after);
  }
}
