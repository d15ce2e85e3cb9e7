import { UserError } from '../../base/errors/index.ts';
import { isSameDefinition } from '../../base/gen/index.ts';
import { MAX_REGIONS } from '../../base/limits/index.ts';
import type { DatabaseEntry, Libraries, ProgramEntry } from '../../dc/libraries/index.ts';
import { noteRecord } from '../../dc/tm/index.ts';
import type { OnlineSystem, Scheduling } from '../../programs/regions/index.ts';

/** The applications, compiled from their files as they are now. */
export interface Staged {
  readonly libraries: Libraries;
  /** Each names its file and line. */
  readonly errors: readonly string[];
  /** Switches all but the libraries: the programs' code, and the menu. */
  install(): void;
}

interface Difference {
  readonly kind: 'DATABASE' | 'PROGRAM' | 'TRAN';
  readonly name: string;
  readonly how: 'ADDED' | 'CHANGED' | 'DELETED';
}

export interface PendingChange extends Difference {
  readonly blockers: readonly string[];
}

/** Replaces definitions, formats and programs in a running system, all together or not at all. */
export class OnlineChange {
  readonly #system: OnlineSystem;
  readonly #stage: (changed?: ReadonlySet<string>) => Promise<Staged>;
  #staged: (Staged & { readonly differences: readonly Difference[] }) | undefined;
  #lastPrepare: Promise<unknown> = Promise.resolve();

  constructor(system: OnlineSystem, stage: (changed?: ReadonlySet<string>) => Promise<Staged>) {
    this.#system = system;
    this.#stage = stage;
  }

  /** What a commit would change, each with the work that is in its way. Undefined unless a change is prepared. */
  get pending(): PendingChange[] | undefined {
    return this.#staged?.differences.map((difference) => ({
      ...difference,
      blockers: blockersOf(this.#system, difference),
    }));
  }

  /**
   * Compiles the files as they are now, in place of any earlier change. Resolves with the errors; with any, none is
   * prepared. A watcher may give the paths that have `changed` since its last call.
   */
  prepare(changed?: ReadonlySet<string>): Promise<readonly string[]> {
    const prepared = this.#lastPrepare.then(() => this.#prepare(changed));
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

  async #prepare(changed: ReadonlySet<string> | undefined): Promise<readonly string[]> {
    this.#staged = undefined;
    try {
      const staged = await this.#stage(changed);
      if (staged.errors.length > 0) return staged.errors;
      this.#staged = { ...staged, differences: differencesBetween(this.#system.resources.libraries, staged.libraries) };
      return [];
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
    if (batch.length === 0) return libraries;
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

/** The work that keeps a definition from being replaced now, in the words of /DISPLAY MODIFY. */
function blockersOf({ scheduler, resources, tm }: OnlineSystem, difference: Difference): string[] {
  if (difference.how === 'ADDED') return [];
  const running = scheduler.schedulings.filter((scheduling) => dependsOn(scheduling, difference));
  const scheduled = running.map(({ region }) => `SCHEDULED IN REGION ${region.id}`);
  const transaction = difference.kind === 'TRAN' && resources.transactions.get(difference.name);
  if (!transaction) return scheduled;
  const queued = transaction.queue.length + transaction.suspended.length;
  const conversations = tm.conversations.filter((conversation) => conversation.transaction === transaction.name);
  return [
    ...scheduled,
    ...(queued > 0 ? [`QUEUING ${queued}`] : []),
    ...conversations.map(({ lterm }) => `CONVERSATION AT ${lterm}`),
  ];
}

/** An MPP that only waits for input is not in the way: it is ended with QC, and scheduled afresh. */
function dependsOn({ region, wait, job, entry, work }: Scheduling, { kind, name }: Difference): boolean {
  if (region.type !== 'BMP' && wait?.for === 'input') return kind === 'DATABASE' && work.useOf(name) !== undefined;
  if (kind !== 'DATABASE') return (kind === 'TRAN' ? job.transaction : job.program)?.name === name;
  const plan = entry.psb && entry.catalog.plan(entry.psb);
  return Boolean(plan?.reads.has(name) || plan?.updates.has(name));
}

/** The definitions that differ. Formats and the code of programs are not compared, since any can change at any time. */
function differencesBetween(before: Libraries, after: Libraries): Difference[] {
  return [
    ...compare('DATABASE', before.databases, after.databases, isSameDatabase),
    ...compare('PROGRAM', before.programs, after.programs, isSameProgram),
    ...compare('TRAN', before.transactions, after.transactions, isSameDefinition),
  ];
}

function isSameDatabase(a: DatabaseEntry, b: DatabaseEntry): boolean {
  return a.digest === b.digest && a.access === b.access;
}

function isSameProgram(a: ProgramEntry, b: ProgramEntry): boolean {
  const isSamePsb = a.digest === b.digest && a.codePage.name === b.codePage.name;
  return isSamePsb && a.file === b.file && isSameDefinition(a.macro, b.macro);
}

/** In the order of their names. */
function compare<Entry>(
  kind: Difference['kind'],
  before: ReadonlyMap<string, Entry>,
  after: ReadonlyMap<string, Entry>,
  isSame: (a: Entry, b: Entry) => boolean,
): Difference[] {
  const differences: Difference[] = [];
  let kept = 0;
  after.forEach((entry, name) => {
    const old = before.get(name);
    if (old) kept++;
    if (!old || !isSame(old, entry)) differences.push({ kind, name, how: old ? 'CHANGED' : 'ADDED' });
  });
  for (const name of kept < before.size ? before.keys() : []) {
    if (!after.has(name)) differences.push({ kind, name, how: 'DELETED' });
  }
  return differences.sort((a, b) => (a.name < b.name ? -1 : 1));
}
