import { UserError } from '../../base/errors/index.ts';
import type { TransactionDefinition } from '../../base/gen/index.ts';
import { MAX_REGIONS } from '../../base/limits/index.ts';
import { zeroPadded } from '../../base/text/index.ts';
import type { ControlRegion, Program, QueueManager, Resources, Transaction } from '../../dc/tm/index.ts';
import { batchStartRecord } from '../../dc/tm/index.ts';
import type { Abend } from '../port/index.ts';
import { DatabaseControl } from './database-control.ts';
import { compareAge, isExclusive, isExpedited, nextExpedited, wantsRegion } from './eligibility.ts';
import type { BatchType, Job, ProgramSource, Region, RegionServices, RegionType } from './region.ts';
import { isBatch, MAX_REGION_CLASSES } from './region.ts';
import { Scheduling } from './scheduling.ts';
import { Stepper } from './stepper.ts';

const WATCHDOG_MS = 100;
const DRAIN_MS = 2000;
const REGIONS_FOR_FIRST_CLASSES = 4;
const TIME_SLICE_MS = 5;
/** Reading the clock at every call would slow calls down. */
const CALLS_BETWEEN_CLOCK_READS = 32;

/** Keeps the regions, and gives each idle message region the transaction that is most urgent. */
export class Scheduler {
  readonly regions = new Map<number, Region>();
  readonly databases = new DatabaseControl(this);
  readonly stepper = new Stepper();
  readonly resources: Resources;
  /** False in a system that was started for one batch job, and has no message regions and no operator. */
  isOnline = false;
  readonly #withInput = new Set<Transaction>();
  readonly #watchdog = setInterval(() => {
    for (const scheduling of this.schedulings) scheduling.charge(WATCHDOG_MS);
  }, WATCHDOG_MS).unref();
  readonly #releaseWaiters: (() => void)[] = [];
  readonly #halting = new AbortController();
  #isDue = false;
  #calls = 0;
  #sliceEnd = 0;

  constructor(
    readonly control: ControlRegion,
    readonly queues: QueueManager,
    readonly services: RegionServices,
  ) {
    this.resources = control.resources;
    control.areRegionsIdle = () => this.schedulings.every(({ wait, source }) => wait || source.endedBy === 'operator');
    queues.changes.listen((transaction) => {
      if (transaction.queue.length === 0) this.#withInput.delete(transaction);
      else this.#withInput.add(transaction);
      this.wake();
    });
    control.resources.changes.listen(() => this.released());
    control.resources.changes.listen(() => this.wake());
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

  /** The classes of those transactions that message regions run, and class 1, in order. */
  classesOf(transactions: Iterable<TransactionDefinition>): number[] {
    const classes = [...transactions].filter((each) => this.#isForMessageRegions(each)).map((each) => each.class);
    return [...new Set([1, ...classes])].sort((a, b) => a - b);
  }

  /**
   * Starts message regions for every class that the source uses: four for the lowest four classes, and one for each
   * four after them. A Fast Path program gets an IFP region if nothing else can process its transactions.
   */
  startDefaultRegions(): void {
    const defined = [...this.resources.libraries.transactions.values()];
    const classes = this.classesOf(defined);
    this.isOnline = true;
    for (let first = 0; first < classes.length; first += MAX_REGION_CLASSES) {
      const count = first === 0 ? REGIONS_FOR_FIRST_CLASSES : 1;
      for (let i = 0; i < count; i++) this.startMessageRegion(classes.slice(first, first + MAX_REGION_CLASSES));
    }
    const exclusive = defined.filter((each) => isExclusive(each) && this.#isForMessageRegions(each));
    const names = new Set(exclusive.map(({ program }) => program));
    for (const program of this.resources.programs.values()) if (names.has(program.name)) this.startIfpRegion(program);
  }

  startMessageRegion(classes: readonly number[], jobName?: string): Region {
    return this.#addRegion('MPP', classes, jobName);
  }

  /** Its Fast Path program is scheduled for the first message, and then stays. */
  startIfpRegion({ name }: Program): Region {
    return this.#addRegion('IFP', [], name, name);
  }

  /** Starts a batch program in its own region, or throws a `UserError`. `ended` gives its abend, if it had one. */
  startBatch(type: BatchType, job: Job, name?: string): { region: Region; ended: Promise<Abend | undefined> } {
    const { program, source, checkpointId } = job;
    const refusal = this.isHalted ? 'IMS is shutting down.' : refusalToStart(program, source);
    if (refusal) throw new UserError(refusal);
    const region = this.#addRegion(type, [], name ?? program.name);
    const continues = checkpointId !== undefined || program.regions > 0;
    // A user who only looks must not count as the program's last run.
    if (source?.endedBy !== 'user') this.control.log(batchStartRecord({ program: program.name, continues }));
    return { region, ended: this.#run(region, job) };
  }

  /** A program's file, run by the runtime of its language. */
  sourceOf(program: Program): ProgramSource {
    const { file } = program.definition;
    const run: ProgramSource['run'] = (port, signal) => {
      if (!file) throw new UserError(program.defect);
      return this.services.runtime.run(file, port, signal);
    };
    return { run, endedBy: 'itself' };
  }

  /** Ends a region once its program has. With `cancel`, the program is ended at once and backed out. */
  stopRegion(region: Region, cancel = false): void {
    region.stopping = true;
    if (!region.scheduling) this.regions.delete(region.id);
    else if (cancel) region.scheduling.interrupt('U0474', 'The operator cancelled the region');
    this.wake();
  }

  /** For a region that has been told to stop. */
  async whenEnded(region: Region): Promise<void> {
    while (this.regions.get(region.id) === region) await this.nextRelease();
  }

  /** For whoever waits for work in flight: resolves when a unit of work or a region ends, or a status changes. */
  nextRelease(): Promise<void> {
    return new Promise((resolve) => this.#releaseWaiters.push(resolve));
  }

  /** Resolves every `nextRelease`. */
  released(): void {
    if (this.#releaseWaiters.length > 0) for (const resolve of this.#releaseWaiters.splice(0)) resolve();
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
    this.halt();
    const timer = setTimeout(() => this.cancelAll(), DRAIN_MS);
    await this.control.whenQuiet();
    clearTimeout(timer);
    this.cancelAll();
    await this.control.whenQuiet();
  }

  /** Ends every region at once, and backs its program out. */
  cancelAll(): void {
    for (const region of this.regions.values()) this.stopRegion(region, true);
  }

  /**
   * Programs share the thread with the terminals. Every few milliseconds this returns a promise to await before a call,
   * so that keys and commands are answered however busy the programs are.
   */
  yieldIfDue(): Promise<void> | undefined {
    if (++this.#calls % CALLS_BETWEEN_CLOCK_READS !== 0 || performance.now() < this.#sliceEnd) return undefined;
    return new Promise((resolve) => {
      setImmediate(() => {
        this.#sliceEnd = performance.now() + TIME_SLICE_MS;
        resolve();
      });
    });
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

  /** Whether other work of the same or a higher class and priority waits for the region that `transaction` has. */
  isWantedElsewhere(region: Region, transaction: Transaction): boolean {
    const rival = this.#choose(region, transaction);
    return rival !== undefined && compareUrgency(region, rival, transaction) <= 0;
  }

  #isForMessageRegions({ program }: TransactionDefinition): boolean {
    return this.resources.programs.get(program)?.definition.macro.type === 'TP';
  }

  #addRegion(type: RegionType, classes: readonly number[], jobName: string | undefined, program?: string): Region {
    let id = 1;
    while (this.regions.has(id)) id++;
    if (id > MAX_REGIONS) throw new UserError(`All ${MAX_REGIONS} regions are in use.`);
    jobName ??= `MPP${zeroPadded(id, 2)}`;
    const region = { id, jobName, type, program, classes, scheduling: undefined, stopping: false };
    this.regions.set(id, region);
    this.wake();
    return region;
  }

  #dispatch(region: Region): void {
    region.scheduling?.input.recheck();
    region.scheduling?.pause.recheck();
    if (region.scheduling || this.isHalted) return;
    const transaction = region.type === 'IFP' ? nextExpedited(this, region) : this.#choose(region);
    const program = transaction && this.resources.programs.get(region.program ?? transaction.definition.program);
    if (program) this.#run(region, { program, transaction }).catch(this.control.fail);
  }

  /** By the region's order of classes, then by priority, then by the age of the first message. */
  #choose(region: Region, except?: Transaction): Transaction | undefined {
    let best: Transaction | undefined;
    for (const transaction of this.#withInput) {
      if (transaction === except || !region.classes.includes(transaction.definition.class)) continue;
      const isBetter = !best || (compareUrgency(region, transaction, best) || compareAge(transaction, best)) < 0;
      if (isBetter && wantsRegion(this.resources, transaction) && !isExpedited(this, transaction)) best = transaction;
    }
    return best;
  }

  async #run(region: Region, job: Job): Promise<Abend | undefined> {
    const users = [job.program, job.transaction].filter((resource) => resource !== undefined);
    for (const resource of users) resource.regions++;
    try {
      region.scheduling = new Scheduling(this, region, job);
      return await region.scheduling.run();
    } finally {
      for (const resource of users) resource.regions--;
      region.scheduling = undefined;
      if (region.stopping || isBatch(region)) this.regions.delete(region.id);
      if (region.stopping) this.released();
      this.wake();
      this.control.checkQuiet();
    }
  }
}

/** Why a batch program cannot start now, if it cannot. With a `source`, it needs no file. */
export function refusalToStart(program: Program, source?: ProgramSource): string | undefined {
  const status = program.has('STOPPED', 'LOCKED');
  const isTaken = program.regions > 0 && !program.definition.macro.parallel;
  const defect = source ? undefined : program.defect;
  const reason = defect ?? (status && `it is ${status}`) ?? (isTaken ? 'it is running already' : undefined);
  return reason && `Program ${program.name} cannot start: ${reason}.`;
}

/** Negative if `a` comes before `b` in this region. */
function compareUrgency({ classes }: Region, a: Transaction, b: Transaction): number {
  return classes.indexOf(a.definition.class) - classes.indexOf(b.definition.class) || b.priority - a.priority;
}
