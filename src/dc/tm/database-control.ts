import { messageOf, UserError } from '../../base/errors/user-error.ts';
import type { Scheduling } from '../../programs/regions/scheduling.ts';
import type { Area } from './resources/area.ts';
import type { Database } from './resources/database.ts';
import type { Transaction } from './resources/transaction.ts';
import type { TransactionManager } from './transaction-manager.ts';

/** Puts databases in and out of service. */
export class DatabaseControl {
  readonly #tm: TransactionManager;
  /** One at a time, since loading a new database also builds those related to it. */
  #allocations: Promise<unknown> = Promise.resolve();
  #waiters: (() => void)[] = [];

  constructor(tm: TransactionManager) {
    this.#tm = tm;
  }

  /** Why a program cannot use a database now, if it cannot. */
  obstacle(name: string, purpose: 'read' | 'update', inFlight = false): string | undefined {
    const database = this.#tm.resources.databases.get(name);
    return database ? database.obstacle(purpose, inFlight) : 'is not defined';
  }

  /**
   * Readies the databases of a PSB that is being scheduled. One that fails is unavailable, and the master is told why.
   */
  async allocate(...groups: readonly Iterable<string>[]): Promise<void> {
    for (const name of groups.flatMap((names) => [...names])) {
      const database = this.#tm.resources.databases.get(name);
      if (!database || database.allocated || database.has('STOPPED') || database.isBeingReplaced) continue;
      const failure = await this.#allocate(database);
      if (failure) this.#tm.console.post(failure);
    }
  }

  /** Starts a database and resumes the work that waits for it. Resolves with the reason if it cannot be started. */
  async start(database: Database): Promise<string | undefined> {
    if (database.isBeingReplaced) return `${database.name} is being recovered or loaded. Start it when that has ended.`;
    const failure = await this.#allocate(database);
    if (failure) return failure;
    this.#tm.resources.change(database, { clear: ['STOPPED', 'INQONLY'] });
    this.resumeUsersOf(database);
    return undefined;
  }

  /** Gives the transactions that use a database another try: their suspended messages, and their USTOPPED status. */
  resumeUsersOf(database: Database): void {
    for (const transaction of this.#tm.resources.transactions.values()) {
      if (this.#uses(transaction, database)) this.resume(transaction);
    }
  }

  resume(transaction: Transaction): void {
    transaction.unavailableCount = 0;
    if (transaction.has('USTOPPED')) this.#tm.resources.change(transaction, { clear: ['USTOPPED'] });
    this.#tm.queues.resume(transaction);
  }

  /** The programs whose present unit of work has used a database. */
  usersOf(database: Database): Scheduling[] {
    return this.#tm.scheduler.schedulings.filter(({ work }) => work.useOf(database.name));
  }

  /**
   * Waits until the work in flight on a stopped database has reached its sync point, then brings the file up to date
   * and closes it. Resolves with false if the database was started again in the meantime.
   */
  async close(database: Database): Promise<boolean> {
    const isWanted = (): boolean => database.has('STOPPED') !== undefined;
    await this.#tm.activity.track(this.#allocations);
    while (isWanted() && this.usersOf(database).length > 0) await new Promise<void>((wake) => this.#waiters.push(wake));
    if (!isWanted()) return false;
    if (this.#tm.store.databases.isOpen(database.name)) this.#tm.store.databases.close(database.name);
    database.allocated = false;
    return true;
  }

  updatersOf(database: Database): Scheduling[] {
    return this.usersOf(database).filter(({ work }) => work.useOf(database.name) === 'update');
  }

  /** Waits for the updates in flight on a read-only database. Resolves with false if it was started in the meantime. */
  async endUpdates(database: Database): Promise<boolean> {
    const isWanted = (): boolean => database.has('INQONLY') !== undefined;
    while (isWanted() && this.updatersOf(database).length > 0)
      await new Promise<void>((wake) => this.#waiters.push(wake));
    return isWanted();
  }

  usersOfArea({ name }: Area): Scheduling[] {
    return this.#tm.scheduler.schedulings.filter(({ work }) => work.usesArea(name));
  }

  /** Waits for the work in flight on a stopped area. Resolves with false if it was started in the meantime. */
  async vacate(area: Area): Promise<boolean> {
    const isWanted = (): boolean => area.has('STOPPED') !== undefined;
    while (isWanted() && this.usersOfArea(area).length > 0) await new Promise<void>((wake) => this.#waiters.push(wake));
    return isWanted();
  }

  /** A unit of work has ended, or a status has changed. */
  released(): void {
    if (this.#waiters.length > 0) for (const wake of this.#waiters.splice(0)) wake();
  }

  #allocate(database: Database): Promise<string | undefined> {
    const done = this.#allocations.then(() => this.#prepare(database));
    this.#allocations = done;
    return this.#tm.activity.track(done);
  }

  async #prepare(database: Database): Promise<string | undefined> {
    if (database.allocated) return undefined;
    try {
      await this.#tm.services.prepareDatabase(database.definition);
      database.allocated = true;
      database.allocationFailure = undefined;
    } catch (error) {
      const cause = messageOf(error);
      database.allocationFailure = error instanceof UserError ? cause : `Database ${database.name} failed: ${cause}`;
    }
    return database.allocationFailure;
  }

  #uses(transaction: Transaction, { name }: Database): boolean {
    const program = this.#tm.resources.programOf(transaction);
    const psb = program?.defect === undefined && program?.definition.psb;
    const plan = psb && program.definition.catalog.plan(psb);
    return Boolean(plan && (plan.reads.has(name) || plan.updates.has(name)));
  }
}
