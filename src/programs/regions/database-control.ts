import { messageOf, UserError } from '../../base/errors/user-error.ts';
import type { ControlRegion } from '../../dc/tm/control-region.ts';
import type { QueueManager } from '../../dc/tm/queue-manager.ts';
import type { Area, Database, Resource, ResourceStatus, Transaction } from '../../dc/tm/resource.ts';
import type { Scheduler } from './scheduler.ts';
import type { Scheduling } from './scheduling.ts';

/** Puts databases in and out of service. */
export class DatabaseControl {
  /** One at a time, since loading a new database also builds those related to it. */
  #allocations: Promise<unknown> = Promise.resolve();
  #waiters: (() => void)[] = [];

  constructor(
    private readonly control: ControlRegion,
    private readonly queues: QueueManager,
    private readonly scheduler: Scheduler,
    private readonly prepareFile: (name: string) => Promise<void>,
  ) {
    control.resources.changes.listen(() => this.recheck());
  }

  /** Why a program cannot use a database now, if it cannot. */
  obstacle(name: string, purpose: 'read' | 'update', inFlight = false): string | undefined {
    const database = this.control.resources.databases.get(name);
    return database ? database.obstacle(purpose, inFlight) : 'is not defined';
  }

  /**
   * Readies the databases of a PSB that is being scheduled. One that fails is unavailable, and the master is told why.
   */
  async allocate(...groups: readonly Iterable<string>[]): Promise<void> {
    for (const name of groups.flatMap((names) => [...names])) {
      const database = this.control.resources.databases.get(name);
      if (!database || database.allocated || database.has('STOPPED') || database.isBeingReplaced) continue;
      const failure = await this.#allocate(database);
      if (failure) this.control.console.post(failure);
    }
  }

  /** Starts a database and resumes the work that waits for it. Resolves with the reason if it cannot be started. */
  async start(database: Database): Promise<string | undefined> {
    if (database.isBeingReplaced) return `${database.name} is being recovered or loaded. Start it when that has ended.`;
    const failure = await this.#allocate(database);
    if (failure) return failure;
    this.control.resources.change(database, { clear: ['STOPPED', 'INQONLY'] });
    this.resumeUsersOf(database);
    return undefined;
  }

  /** Gives the transactions that use a database another try: their suspended messages, and their USTOPPED status. */
  resumeUsersOf(database: Database): void {
    for (const transaction of this.control.resources.transactions.values()) {
      if (this.#uses(transaction, database)) this.queues.resume(transaction);
    }
  }

  /** The programs whose present unit of work has used a database. */
  usersOf(database: Database): Scheduling[] {
    return this.scheduler.schedulings.filter(({ work }) => work.useOf(database.name));
  }

  /**
   * Waits until the work in flight on a stopped database has reached its sync point, then brings the file up to date
   * and closes it. Resolves with false if the database was started again in the meantime.
   */
  async close(database: Database): Promise<boolean> {
    await this.control.track(this.#allocations);
    await this.#waitForWork(database, 'STOPPED', () => this.usersOf(database));
    if (!database.has('STOPPED')) return false;
    if (this.control.store.databases.isOpen(database.name)) this.control.store.databases.close(database.name);
    database.allocated = false;
    return true;
  }

  updatersOf(database: Database): Scheduling[] {
    return this.usersOf(database).filter(({ work }) => work.useOf(database.name) === 'update');
  }

  /** Waits for the updates in flight on a read-only database. Resolves with false if it was started in the meantime. */
  endUpdates(database: Database): Promise<boolean> {
    return this.#waitForWork(database, 'INQONLY', () => this.updatersOf(database));
  }

  usersOfArea({ name }: Area): Scheduling[] {
    return this.scheduler.schedulings.filter(({ work }) => work.usesArea(name));
  }

  /** Waits for the work in flight on a stopped area. Resolves with false if it was started in the meantime. */
  vacate(area: Area): Promise<boolean> {
    return this.#waitForWork(area, 'STOPPED', () => this.usersOfArea(area));
  }

  /** Lets those who wait for work in flight look again. Call it when a unit of work has ended. */
  recheck(): void {
    if (this.#waiters.length > 0) for (const wake of this.#waiters.splice(0)) wake();
  }

  /** Waits until nobody is `inFlight`, or the resource has lost the status. Resolves with whether it still has it. */
  async #waitForWork(
    resource: Resource,
    status: ResourceStatus,
    inFlight: () => readonly Scheduling[],
  ): Promise<boolean> {
    while (resource.has(status) && inFlight().length > 0) await new Promise<void>((wake) => this.#waiters.push(wake));
    return resource.has(status) !== undefined;
  }

  #allocate(database: Database): Promise<string | undefined> {
    const done = this.#allocations.then(() => this.#prepare(database));
    this.#allocations = done;
    return this.control.track(done);
  }

  async #prepare(database: Database): Promise<string | undefined> {
    if (database.allocated) return undefined;
    try {
      await this.prepareFile(database.name);
      database.allocated = true;
      database.allocationFailure = undefined;
    } catch (error) {
      const cause = messageOf(error);
      database.allocationFailure = error instanceof UserError ? cause : `Database ${database.name} failed: ${cause}`;
    }
    return database.allocationFailure;
  }

  #uses(transaction: Transaction, { name }: Database): boolean {
    const program = this.control.resources.programOf(transaction);
    const psb = program?.defect === undefined && program?.definition.psb;
    const plan = psb && program.definition.catalog.plan(psb);
    return Boolean(plan && (plan.reads.has(name) || plan.updates.has(name)));
  }
}
