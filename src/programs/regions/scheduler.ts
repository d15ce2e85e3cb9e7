import { UserError } from '../../base/errors/user-error.ts';
import { MAX_REGIONS } from '../../base/limits/limits.ts';
import { batchStartRecord } from '../../dc/tm/log-records.ts';
import type { Program } from '../../dc/tm/resources/program.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { Abend } from '../port/call-port.ts';
import { wantsRegion } from './eligibility.ts';
import { isExpedited, nextFor } from './fast-path/expedited.ts';
import type { Region } from './region.ts';
import { type Job, Scheduling } from './scheduling.ts';

const WATCHDOG_MS = 100;
const DRAIN_MS = 2000;

/** Keeps the regions, and gives each idle message region the transaction that most deserves it. */
export class Scheduler {
  readonly regions = new Map<number, Region>();
  readonly #tm: TransactionManager;
  readonly #withInput = new Set<Transaction>();
  readonly #watchdog = setInterval(() => this.#chargeTime(), WATCHDOG_MS).unref();
  readonly #endWaiters: (() => void)[] = [];
  #isDue = false;
  readonly #halting = new AbortController();

  constructor(tm: TransactionManager) {
    this.#tm = tm;
  }

  get schedulings(): Scheduling[] {
    return [...this.regions.values()].flatMap(({ scheduling }) => scheduling ?? []);
  }

  /** After `halt`, no program gets another message. */
  get isHalted(): boolean {
    return this.#halting.signal.aborted;
  }

  get halted(): AbortSignal {
    return this.#halting.signal;
  }

  startMessageRegion(classes: readonly number[], jobName?: string): Region {
    const region = this.#addRegion('TP', classes, jobName);
    this.wake();
    return region;
  }

  /** Its Fast Path program is scheduled for the first message, and then stays. */
  startIfpRegion({ name }: Program): Region {
    const region = this.#addRegion('IFP', [], name, name);
    this.wake();
    return region;
  }

  /** Starts a batch program in a region of its own. `ended` gives its abend, if it had one. */
  startBmp(job: Job, jobName = job.program.name): { region: Region; ended: Promise<Abend | undefined> } {
    const refusal = job.main ? undefined : refusalToStart(job.program);
    if (refusal) throw new UserError(refusal);
    const region = this.#addRegion('BMP', [], jobName);
    const continues = job.checkpointId !== undefined || job.program.regions > 0;
    this.#tm.store.append([batchStartRecord({ program: job.program.name, continues })]);
    return { region, ended: this.#run(region, job) };
  }

  /** Ends a region once its program has. With `cancel`, the program is ended at once and backed out. */
  stopRegion(region: Region, cancel = false): void {
    region.stopping = true;
    if (!region.scheduling) this.regions.delete(region.id);
    else if (cancel) region.scheduling.interrupt('U0474', 'The operator cancelled the region');
    this.wake();
  }

  /** Starts a batch region for a job that is `interactive`. Resolves when it has ended. */
  startInteractive(job: Job, jobName: string): Promise<Abend | undefined> {
    if (this.isHalted) throw new UserError('IMS is shutting down.');
    return this.#run(this.#addRegion('BMP', [], jobName), job);
  }

  /** For a region that has been told to stop. */
  async whenEnded(region: Region): Promise<void> {
    while (this.regions.get(region.id) === region) await new Promise<void>((wake) => this.#endWaiters.push(wake));
  }

  /** Stops all scheduling for good. */
  halt(): void {
    this.#halting.abort();
    clearInterval(this.#watchdog);
    this.wake();
  }

  /**
   * Halts, and lets each program finish its message. What is still running or waiting after a moment is backed out, and
   * its input stays queued.
   */
  async drain(): Promise<void> {
    const { activity } = this.#tm;
    this.halt();
    const cancelAll = (): void => {
      for (const region of this.regions.values()) this.stopRegion(region, true);
    };
    const timer = setTimeout(cancelAll, DRAIN_MS);
    await activity.whenQuiet();
    clearTimeout(timer);
    cancelAll();
    await activity.whenQuiet();
  }

  queueChanged(transaction: Transaction): void {
    transaction.queueChanged();
    if (transaction.queue.length === 0) this.#withInput.delete(transaction);
    else this.#withInput.add(transaction);
    this.wake();
  }

  /** Something has changed that may let a program run. It is looked at once the caller has finished. */
  wake(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      for (const region of this.regions.values()) this.#dispatch(region);
    });
  }

  /** Whether other work of the same or higher standing waits for the region that `transaction` has. */
  isWantedElsewhere(region: Region, transaction: Transaction): boolean {
    const rival = this.#choose(region, transaction);
    return rival !== undefined && compareStanding(region, rival, transaction) <= 0;
  }

  #addRegion(type: Region['type'], classes: readonly number[], jobName: string | undefined, program?: string): Region {
    let id = 1;
    while (this.regions.has(id)) id++;
    if (id > MAX_REGIONS) throw new UserError(`All ${MAX_REGIONS} regions are in use.`);
    jobName ??= `MPP${String(id).padStart(2, '0')}`;
    const region = { id, jobName, type, program, classes, scheduling: undefined, stopping: false };
    this.regions.set(id, region);
    return region;
  }

  #dispatch(region: Region): void {
    region.scheduling?.input.recheck();
    region.scheduling?.pause.recheck();
    if (region.scheduling || this.isHalted) return;
    const transaction = region.type === 'IFP' ? nextFor(this.#tm, region) : this.#choose(region);
    const program = transaction && this.#tm.resources.programs.get(region.program ?? transaction.definition.program);
    if (program) this.#run(region, { program, transaction }).catch(this.#tm.fail);
  }

  /** By the region's order of classes, then by priority, then by the age of the first message. */
  #choose(region: Region, except?: Transaction): Transaction | undefined {
    const age = ({ queue }: Transaction): number => queue.first?.id ?? 0;
    let best: Transaction | undefined;
    for (const transaction of this.#withInput) {
      if (transaction === except || !region.classes.includes(transaction.definition.class)) continue;
      const isBetter = !best || (compareStanding(region, transaction, best) || age(transaction) - age(best)) < 0;
      if (isBetter && wantsRegion(this.#tm.resources, transaction) && !isExpedited(this.#tm, transaction))
        best = transaction;
    }
    return best;
  }

  async #run(region: Region, job: Job): Promise<Abend | undefined> {
    const users = [job.program, job.transaction].filter((resource) => resource !== undefined);
    for (const resource of users) resource.regions++;
    try {
      region.scheduling = new Scheduling(this.#tm, region, job);
      return await region.scheduling.run();
    } finally {
      for (const resource of users) resource.regions--;
      region.scheduling = undefined;
      if (region.stopping || region.type === 'BMP') this.regions.delete(region.id);
      if (region.stopping) for (const wake of this.#endWaiters.splice(0)) wake();
      this.wake();
      this.#tm.activity.changed();
    }
  }

  #chargeTime(): void {
    for (const scheduling of this.schedulings) scheduling.charge(WATCHDOG_MS);
  }
}

/** Why a batch program cannot start now, if it cannot. */
export function refusalToStart(program: Program): string | undefined {
  const status = program.has('STOPPED', 'LOCKED');
  const isTaken = program.regions > 0 && !program.definition.macro.parallel;
  const reason = program.defect ?? (status && `it is ${status}`) ?? (isTaken ? 'it is running already' : undefined);
  return reason && `Program ${program.name} cannot start: ${reason}.`;
}

/** Negative if `a` comes before `b` in this region. */
function compareStanding({ classes }: Region, a: Transaction, b: Transaction): number {
  return classes.indexOf(a.definition.class) - classes.indexOf(b.definition.class) || b.priority - a.priority;
}
