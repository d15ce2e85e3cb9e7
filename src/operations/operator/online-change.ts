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
  #staged: (Staged & { readonly differences: readonly Difference[] }) | undefined;
  #lastPrepare: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly system: OnlineSystem,
    private readonly stage: (changed?: ReadonlySet<string>) => Promise<Staged>,
  ) {}

  /** What a commit would change, each with the work that is in its way. Undefined unless a change is prepared. */
  get pending(): PendingChange[] | undefined {
    return this.#staged?.differences.map((each) => ({ ...each, blockers: blockersOf(this.system, each) }));
  }

  /**
   * Compiles the files as they are now, in place of any earlier change. Resolves with the errors; with any, none is
   * prepared. A watcher may give the paths that have `changed` since its last call.
   */
  prepare(changed?: ReadonlySet<string>): Promise<readonly string[]> {
    const prepared = this.#lastPrepare.then(() => this.#prepare(changed));
    this.#lastPrepare = prepared.catch(() => undefined);
    return this.system.control.track(prepared);
  }

  /**
   * Switches to the prepared change, unless work is in its way. Then it returns what is blocked, and stays prepared.
   */
  commit(): PendingChange[] {
    const [staged, pending] = [this.#staged, this.pending];
    if (!staged || !pending) throw new UserError('No change is prepared. /MODIFY PREPARE comes first.');
    const blocked = pending.filter(({ blockers }) => blockers.length > 0);
    if (blocked.length > 0) return blocked;

    const { resources, control, scheduler } = this.system;
    // Each file is checked against its new DBD when it is next used.
    for (const { name } of pending.filter(({ kind }) => kind === 'DATABASE')) {
      const database = resources.databases.get(name);
      control.store.databases.close(name);
      if (database) database.allocated = false;
    }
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
      const staged = await this.stage(changed);
      if (staged.errors.length > 0) return staged.errors;
      this.#staged = { ...staged, differences: differencesBetween(this.system.resources.libraries, staged.libraries) };
      return [];
    } catch (error) {
      if (error instanceof UserError) return [error.message];
      throw error;
    }
  }

  /** A program that finds its entry replaced gets no more messages. That reloads an MPP, but would end a BMP. */
  #sparingBatchPrograms(libraries: Libraries): Libraries {
    const kept = this.system.scheduler.schedulings
      .filter(({ region, job }) => region.type === 'BMP' && libraries.programs.has(job.program.name))
      .map(({ job, entry }) => [job.program.name, entry] as const);
    return kept.length === 0 ? libraries : { ...libraries, programs: new Map([...libraries.programs, ...kept]) };
  }

  /** A transaction in a class that no region serves gets a region, as it would at start-up. */
  #serve(code: string): void {
    const { resources, scheduler } = this.system;
    const transaction = resources.transactions.get(code);
    if (!transaction || resources.programOf(transaction)?.definition.macro.type !== 'TP') return;
    const { class: wanted } = transaction.definition;
    const isServed = [...scheduler.regions.values()].some(({ classes }) => classes.includes(wanted));
    if (!isServed && scheduler.regions.size < MAX_REGIONS) scheduler.startMessageRegion([wanted]);
  }
}

/** The work that keeps a definition from being replaced now, in the words of /DISPLAY MODIFY. */
function blockersOf({ scheduler, resources, tm }: OnlineSystem, difference: Difference): string[] {
  if (difference.how === 'ADDED') return [];
  const running = scheduler.schedulings.filter((scheduling) => dependsOn(scheduling, difference));
  const blockers = running.map(({ region }) => `SCHEDULED IN REGION ${region.id}`);
  const transaction = difference.kind === 'TRAN' && resources.transactions.get(difference.name);
  if (!transaction) return blockers;
  if (transaction.depth > 0) blockers.push(`QUEUING ${transaction.depth}`);
  const conversations = tm.conversations.filter((conversation) => conversation.transaction === transaction.name);
  return [...blockers, ...conversations.map(({ lterm }) => `CONVERSATION AT ${lterm}`)];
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
    ...compare('DATABASE', before.databases, after.databases, isSameDatabase, after.edited),
    ...compare('PROGRAM', before.programs, after.programs, isSameProgram, after.edited),
    ...compare('TRAN', before.transactions, after.transactions, isSameDefinition, after.edited),
  ];
}

const isSameDatabase = (a: DatabaseEntry, b: DatabaseEntry): boolean => a.digest === b.digest && a.access === b.access;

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
  names: readonly string[] = [...before.keys(), ...after.keys()],
): Difference[] {
  return [...new Set(names)].sort().flatMap((name): Difference[] => {
    const [old, entry] = [before.get(name), after.get(name)];
    if (old && entry) return isSame(old, entry) ? [] : [{ kind, name, how: 'CHANGED' }];
    return old || entry ? [{ kind, name, how: old ? 'DELETED' : 'ADDED' }] : [];
  });
}
