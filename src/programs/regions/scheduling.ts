import { UserError } from '../../base/errors/index.ts';
import type { AlternatePcbDefinition, PcbDefinition } from '../../base/gen/index.ts';
import type { FastPathHost, Plan, ScheduledPsb } from '../../db/dli/index.ts';
import type { LockName, UnitOfWork } from '../../db/store/index.ts';
import type { RegionEvent } from '../../dc/events/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import type { ControlRegion, QueueManager } from '../../dc/tm/index.ts';
import { Abend, RunAgain } from '../port/index.ts';
import { abendFor, handleAbend } from './abend.ts';
import { CallInterface } from './calls/call-interface.ts';
import { GuardedWork } from './database-control.ts';
import { ProgramInput } from './program-input.ts';
import { ProgramOutput } from './program-output.ts';
import { isBatch, type Job, type ProgramSource, type Region } from './region.ts';
import type { Scheduler } from './scheduler.ts';
import { abendIfFailed, ProgramSyncPoint } from './sync-point.ts';

/** Without a reason, each abort would make an exception with a stack trace. */
const RETURNED = new Error('The program has ended.');
/** The longest that a pause's timer is set for. An injected clock need not keep pace with it. */
const LONGEST_TIMER_MS = 60_000;

export type Wait =
  | { readonly for: 'input' | 'command' | 'time' | 'terminal' | 'step' }
  | { readonly for: 'lock'; readonly lock: LockName };

/** One run of a program in a region, from the scheduling of its PSB to its return or abend. */
export class Scheduling {
  readonly control: ControlRegion;
  readonly queues: QueueManager;
  readonly source: ProgramSource;
  /** The program as it was defined at the start. An online change does not reach a running program. */
  readonly entry: ProgramEntry;
  readonly input: ProgramInput;
  readonly output = new ProgramOutput();
  readonly unit: UnitOfWork;
  readonly work = new GuardedWork(this);
  readonly syncPoint: ProgramSyncPoint;
  readonly pause = new Pause(this);
  /** Where the program's calls arrive, once its PSB is scheduled. A program that is run again gets a new one. */
  port: CallInterface | undefined;
  /** What the program is waiting for, if it is not running. */
  wait: Wait | undefined;
  /** Whether it is in `untimed` work, such as being compiled. */
  isLoading = false;
  /** The time that it has used on its present message. */
  busyMs = 0;
  readonly #ending = new AbortController();

  constructor(
    readonly scheduler: Scheduler,
    readonly region: Region,
    readonly job: Job,
  ) {
    this.control = scheduler.control;
    this.queues = scheduler.queues;
    this.source = job.source ?? scheduler.sourceOf(job.program);
    this.entry = job.program.definition;
    this.input = new ProgramInput(this);
    this.unit = this.control.store.begin({
      program: job.program.name,
      transaction: job.transaction?.name,
      region: region.id,
      batch: isBatch(region),
      deadlocks: this.input.inProcess?.deadlocks,
    });
    this.syncPoint = new ProgramSyncPoint(this);
  }

  get hasEnded(): boolean {
    return this.#ending.signal.aborted;
  }

  /**
   * Whether it is the only work in the system. As in IMS's batch, the operator's statuses then neither hold it up nor
   * are set by its abend, and whoever started it has made its databases ready.
   */
  get isAlone(): boolean {
    return this.region.type === 'DLI' || (this.region.type === 'BMP' && !this.scheduler.isOnline);
  }

  /** What its events say of it. */
  get identity(): RegionEvent {
    const { program, transaction } = this.job;
    const cause = this.input.inProcess?.origin;
    return { region: this.region.id, program: program.name, transaction: transaction?.name, cause };
  }

  throwIfEnded(): void {
    this.#ending.signal.throwIfAborted();
  }

  /** Undefined for the I/O PCB. */
  definitionOf(pcb: number): PcbDefinition | undefined {
    return this.entry.psb?.pcbs[pcb - 1];
  }

  /** Undefined for a PCB of any other type. */
  alternateOf(pcb: number): AlternatePcbDefinition | undefined {
    const definition = this.definitionOf(pcb);
    return definition?.type === 'TP' ? definition : undefined;
  }

  /** Runs the program to its end, and commits or backs out. Resolves with its abend, if it had one. */
  async run(): Promise<Abend | undefined> {
    const { events } = this.control;
    const { signal } = this.#ending;
    const aborted = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    if (events.isWanted('schedule')) events.emit({ kind: 'schedule', ...this.identity });
    try {
      await Promise.race([this.#execute(), aborted]);
      await this.#finish();
      return undefined;
    } catch (error) {
      const abend = abendFor(error);
      this.abort(abend);
      await this.syncPoint.decision?.catch(() => {});
      if (this.control.isUp && this.source.endedBy !== 'user') handleAbend(this, abend);
      return abend;
    } finally {
      this.#ending.abort(RETURNED);
      this.port?.psb.close();
      this.unit.end();
      this.work.release();
    }
  }

  /** Ends the program abnormally, whatever it is doing. */
  abort(abend: Abend): void {
    this.#ending.abort(abend);
    this.unit.cancelWait(abend);
    this.pause.recheck();
    this.scheduler.stepper.forget(this);
  }

  /** Ends the program from outside, and names the line that it had reached. */
  interrupt(code: string, reason: string): void {
    const place = this.port?.locate?.();
    this.abort(new Abend(code, place ? `${place}: ${reason}` : reason));
  }

  /** While it waits for `event`, the program uses no time and does not keep the system from being quiet. */
  async waitFor<T>(wait: Wait, event: Promise<T>): Promise<T> {
    this.wait = wait;
    this.control.checkQuiet();
    try {
      return await event;
    } finally {
      this.wait = undefined;
    }
  }

  /** The time that `work` takes is not the program's. */
  async untimed<T>(work: Promise<T>): Promise<T> {
    this.isLoading = true;
    try {
      return await work;
    } finally {
      this.isLoading = false;
    }
  }

  /** Counts running time against PROCLIM, which holds for each message in a message region. */
  charge(milliseconds: number): void {
    const seconds = !isBatch(this.region) && this.job.transaction?.definition.processingLimit.seconds;
    if (this.wait || this.isLoading || !seconds) return;
    this.busyMs += milliseconds;
    if (this.busyMs > seconds * 1000) this.interrupt('U0240', `It ran for more than PROCLIM's ${seconds} s`);
  }

  async #execute(): Promise<void> {
    const { psb, catalog } = this.entry;
    if (!psb) throw new UserError(this.job.program.defect);
    const plan = catalog.plan(psb);
    if (!this.isAlone) await this.scheduler.databases.allocate(plan.reads, plan.updates);
    while (!this.hasEnded) {
      this.port = new CallInterface(this, this.#schedule(plan));
      try {
        return await this.source.run(this.port, this.#ending.signal);
      } catch (error) {
        if (!(error instanceof RunAgain) || this.hasEnded) throw error;
        this.syncPoint.backOutToRunAgain();
        this.port.psb.close();
        this.busyMs = 0;
      }
    }
  }

  #schedule(plan: Plan): ScheduledPsb {
    const { region, input, job, unit, work, isAlone } = this;
    const host: FastPathHost = {
      isBatch: isBatch(region),
      get lterm() {
        return input.current?.origin.lterm;
      },
      enterArea: (area) => isAlone || work.enterArea(area),
    };
    return plan.schedule(job.loadInto?.(unit) ?? (isAlone ? unit : work), { fileOf: job.fileOf, host });
  }

  /** A normal return is a sync point, after which there is no checkpoint to restart from. */
  async #finish(): Promise<void> {
    const hasIgnoredInput = !isBatch(this.region) && this.input.count === 0;
    this.throwIfEnded();
    if (this.wait) throw new Abend('U0261', 'It returned before its last call had ended. An await is missing');
    if (hasIgnoredInput) throw new Abend('U0462', 'It returned without asking for its message');
    abendIfFailed(await this.syncPoint.commit([], 'end'));
    this.input.giveBack();
  }
}

/** A batch program's waits for the system's clock. */
class Pause {
  /** A program that pauses learns from its next pause that it is to end. */
  isUsed = false;
  #until = 0;
  #timer: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  constructor(private readonly scheduling: Scheduling) {}

  /** When the present wait is over, in milliseconds since 1970. Infinite if there is none. */
  get endsAt(): number {
    return this.#wake ? this.#until : Infinity;
  }

  /** Resolves with false as soon as the region is to stop. */
  async wait(milliseconds: number): Promise<boolean> {
    this.isUsed = true;
    this.#until = this.scheduling.control.clock.now().getTime() + milliseconds;
    const woken = new Promise<void>((wake) => (this.#wake = wake));
    this.recheck();
    if (this.#wake) await this.scheduling.waitFor({ for: 'time' }, woken);
    return !this.#isToEnd;
  }

  /** Ends the wait if the time has come, or a reason to give up. */
  recheck(): void {
    if (!this.#wake) return;
    clearTimeout(this.#timer);
    const left = this.#until - this.scheduling.control.clock.now().getTime();
    if (left > 0 && !this.#isToEnd) {
      this.#timer = setTimeout(() => this.recheck(), Math.min(left, LONGEST_TIMER_MS));
      return;
    }
    this.#wake();
    this.#wake = undefined;
  }

  get #isToEnd(): boolean {
    const { scheduler, region, hasEnded } = this.scheduling;
    return hasEnded || region.stopping || scheduler.isHalted;
  }
}
