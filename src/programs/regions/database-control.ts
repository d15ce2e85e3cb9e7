import { messageOf, UserError } from '../../base/errors/index.ts';
import type { LockMode, LockName, Table, Work } from '../../db/store/index.ts';
import type { Area, Database } from '../../dc/tm/index.ts';
import type { Scheduler } from './scheduler.ts';
import type { Scheduling } from './scheduling.ts';

/** Puts databases in and out of service. */
export class DatabaseControl {
  /** One at a time, since loading a new database also builds those related to it. */
  #allocations: Promise<unknown> = Promise.resolve();

  constructor(private readonly scheduler: Scheduler) {}

  /** Why a program cannot use a database now, if it cannot. */
  obstacle(name: string, purpose: 'read' | 'update', inFlight = false): string | undefined {
    const database = this.scheduler.resources.databases.get(name);
    return database ? database.obstacle(purpose, inFlight) : 'is not defined';
  }

  /** Readies the databases of a PSB that is being scheduled. If one fails, the master is told why. */
  async allocate(...groups: readonly Iterable<string>[]): Promise<void> {
    for (const name of groups.flatMap((names) => [...names])) {
      const database = this.scheduler.resources.databases.get(name);
      if (!database || database.allocated || database.has('STOPPED') || database.isBeingReplaced) continue;
      const failure = await this.#allocate(database);
      if (failure) this.scheduler.control.console.post(failure);
    }
  }

  /** Starts a database and resumes the work that waits for it. Resolves with the reason if it cannot be started. */
  async start(database: Database): Promise<string | undefined> {
    if (database.isBeingReplaced) return `${database.name} is being recovered or loaded. Start it when that has ended.`;
    const failure = await this.#allocate(database);
    if (failure) return failure;
    this.scheduler.resources.change(database, { clear: ['STOPPED', 'INQONLY'] });
    this.resumeUsersOf(database);
    return undefined;
  }

  /** Gives the transactions that use a database another try: their suspended messages, and their USTOPPED status. */
  resumeUsersOf({ name }: Database): void {
    const { resources, queues } = this.scheduler;
    for (const transaction of resources.transactions.values()) {
      const program = resources.programOf(transaction);
      const psb = program?.defect === undefined && program?.definition.psb;
      const plan = psb && program.definition.catalog.plan(psb);
      if (plan && (plan.reads.has(name) || plan.updates.has(name))) queues.resume(transaction);
    }
  }

  /** The programs whose present unit of work has used a database or an area. With `purpose`, those that updated it. */
  usersOf({ kind, name }: Database | Area, purpose?: 'update'): Scheduling[] {
    return this.scheduler.schedulings.filter(({ work }) => {
      if (kind === 'AREA') return work.areas.has(name);
      return purpose ? work.useOf(name) === purpose : work.useOf(name);
    });
  }

  /**
   * Waits for the work in flight on a stopped database or area, or with `purpose` for the updates on a read-only
   * database. Resolves with false if it was started in the meantime.
   */
  async waitForUsers(target: Database | Area, purpose?: 'update'): Promise<boolean> {
    const status = purpose ? 'INQONLY' : 'STOPPED';
    while (target.has(status) && this.usersOf(target, purpose).length > 0) await this.scheduler.nextRelease();
    return target.has(status) !== undefined;
  }

  /** Waits for the users of a stopped database, and closes its file. Resolves with false if it was started again. */
  async close(database: Database): Promise<boolean> {
    const { control } = this.scheduler;
    await control.track(this.#allocations);
    await this.waitForUsers(database);
    if (!database.has('STOPPED')) return false;
    if (control.store.databases.isOpen(database.name)) control.store.databases.close(database.name);
    database.allocated = false;
    return true;
  }

  #allocate(database: Database): Promise<string | undefined> {
    const done = this.#allocations.then(() => this.#prepare(database));
    this.#allocations = done;
    return this.scheduler.control.track(done);
  }

  async #prepare(database: Database): Promise<string | undefined> {
    if (database.allocated) return undefined;
    try {
      await this.scheduler.services.prepareDatabase(database.name);
      database.allocated = true;
      database.allocationFailure = undefined;
    } catch (error) {
      const cause = messageOf(error);
      database.allocationFailure = error instanceof UserError ? cause : `Database ${database.name} failed: ${cause}`;
    }
    return database.allocationFailure;
  }
}

/** A call needed a database that the operator, or a fault, has taken out of service. */
export class DatabaseUnavailable extends Error {
  constructor(
    readonly database: string,
    readonly purpose: 'read' | 'update',
    readonly obstacle: string,
  ) {
    super(`database ${database} ${obstacle}`);
  }
}

/**
 * A program's unit of work, under the operator's control. Work that has begun on a database may finish after the
 * database is stopped, which is what /DBRECOVERY waits for.
 */
export class GuardedWork implements Work {
  /** The areas that it has used since the last sync point. */
  readonly areas = new Set<string>();
  readonly #inUse = new Map<string, 'read' | 'update'>();

  constructor(private readonly scheduling: Scheduling) {}

  /** How it has used a database since the last sync point, if at all. */
  useOf(database: string): 'read' | 'update' | undefined {
    return this.#inUse.get(database);
  }

  /** False if a DEDB's area was stopped before this work began on it. */
  enterArea(area: string): boolean {
    if (this.scheduling.control.resources.areas.get(area)?.has('STOPPED')) return this.areas.has(area);
    this.areas.add(area);
    return true;
  }

  /** Call it at each sync point and backout. */
  release(): void {
    if (this.#inUse.size + this.areas.size === 0) return;
    this.#inUse.clear();
    this.areas.clear();
    this.scheduling.scheduler.released();
  }

  table(database: string, purpose: 'read' | 'update'): Table {
    const use = this.#inUse.get(database);
    if (use !== purpose && use !== 'update') {
      const obstacle = this.scheduling.scheduler.databases.obstacle(database, purpose, use !== undefined);
      if (obstacle) throw new DatabaseUnavailable(database, purpose, obstacle);
      this.#inUse.set(database, purpose);
    }
    return this.scheduling.unit.table(database, purpose);
  }

  lock(name: LockName, mode: LockMode): Promise<void> | undefined {
    const { scheduling } = this;
    const granted = scheduling.unit.lock(name, mode);
    const { events } = scheduling.control;
    if (!granted) {
      if (events.isWanted('lock')) events.emit({ kind: 'lock', name, mode, ...scheduling.identity });
      return undefined;
    }
    const blockers = scheduling.unit.waitingFor()?.blockers ?? [];
    events.emit({ kind: 'lock-wait', name, mode, blockers, ...scheduling.identity });
    return scheduling.waitFor({ for: 'lock', lock: name }, granted);
  }

  savepoint(): number {
    return this.scheduling.unit.savepoint();
  }

  rollBackTo(savepoint: number): void {
    this.scheduling.unit.rollBackTo(savepoint);
  }
}
