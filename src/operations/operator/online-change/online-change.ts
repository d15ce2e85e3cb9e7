import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_REGIONS } from '../../../base/limits/limits.ts';
import type { Libraries } from '../../../dc/libraries/libraries.ts';
import { noteRecord } from '../../../dc/tm/log-records.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import { blockersOf } from './blockers.ts';
import { type Difference, differencesBetween } from './differences.ts';

/** The applications, compiled from their files as they are now. */
export interface Staged {
  readonly libraries: Libraries;
  /** Each names its file and line. */
  readonly errors: readonly string[];
  /** Switches all but the libraries: the programs' code, and the menu. */
  install(): void;
}

export interface PendingChange extends Difference {
  readonly blockers: readonly string[];
}

/** Replaces definitions, formats and programs in a running system, all together or not at all. */
export class OnlineChange {
  readonly #system: OnlineSystem;
  readonly #stage: () => Promise<Staged>;
  #staged: Staged | undefined;
  #lastPrepare: Promise<unknown> = Promise.resolve();

  constructor(system: OnlineSystem, stage: () => Promise<Staged>) {
    this.#system = system;
    this.#stage = stage;
  }

  /** What a commit would change, each with the work that is in its way. Undefined unless a change is prepared. */
  get pending(): PendingChange[] | undefined {
    const differences = this.#staged && differencesBetween(this.#system.resources.libraries, this.#staged.libraries);
    return differences?.map((difference) => ({ ...difference, blockers: blockersOf(this.#system, difference) }));
  }

  /**
   * Compiles everything afresh, in place of any earlier change. Resolves with the errors; with any, none is prepared.
   */
  prepare(): Promise<readonly string[]> {
    const prepared = this.#lastPrepare.then(() => this.#prepare());
    this.#lastPrepare = prepared.catch(() => undefined);
    return this.#system.control.track(prepared);
  }

  /**
   * Switches to the prepared change, unless work is in its way. Then it returns what is blocked, and stays prepared.
   */
  commit(): PendingChange[] {
    const staged = this.#staged;
    const { pending } = this;
    if (!staged || !pending) throw new UserError('No change is prepared. /MODIFY PREPARE comes first.');
    const blocked = pending.filter(({ blockers }) => blockers.length > 0);
    if (blocked.length > 0) return blocked;

    const { resources, control, scheduler } = this.#system;
    for (const { kind, name } of pending) if (kind === 'DATABASE') this.#deallocate(name);
    resources.install(this.#sparingBatchPrograms(staged.libraries));
    staged.install();
    this.#staged = undefined;
    for (const { kind, name } of pending) if (kind === 'TRAN') this.#serve(name);
    const summary = pending.map(({ kind, name, how }) => `${kind} ${name} ${how}`).join(', ');
    control.log(noteRecord('onlineChange', '', summary));
    scheduler.wake();
    return [];
  }

  /** Returns false if there was nothing to abort. */
  abort(): boolean {
    const wasPrepared = this.#staged !== undefined;
    this.#staged = undefined;
    return wasPrepared;
  }

  async #prepare(): Promise<readonly string[]> {
    this.#staged = undefined;
    try {
      const staged = await this.#stage();
      if (staged.errors.length === 0) this.#staged = staged;
      return staged.errors;
    } catch (error) {
      if (error instanceof UserError) return [error.message];
      throw error;
    }
  }

  /** Its file is checked against the new DBD when it is next used. */
  #deallocate(name: string): void {
    const database = this.#system.resources.databases.get(name);
    this.#system.control.store.databases.close(name);
    if (database) database.allocated = false;
  }

  /** A program that finds its entry replaced gets no more messages. That reloads an MPP, but would end a BMP. */
  #sparingBatchPrograms(libraries: Libraries): Libraries {
    const batch = this.#system.scheduler.schedulings.filter(({ region }) => region.type === 'BMP');
    const kept = batch.map(({ job, entry }) => [job.program.name, entry] as const);
    return { ...libraries, programs: new Map([...libraries.programs, ...kept]) };
  }

  /** A transaction in a class that no region serves gets a region, as it would at start-up. */
  #serve(code: string): void {
    const { resources, scheduler } = this.#system;
    const transaction = resources.transactions.get(code);
    if (!transaction || resources.programOf(transaction)?.definition.macro.type !== 'TP') return;
    const isServed = [...scheduler.regions.values()].some(({ classes }) =>
      classes.includes(transaction.definition.class),
    );
    if (!isServed && scheduler.regions.size < MAX_REGIONS) scheduler.startMessageRegion([transaction.definition.class]);
  }
}
