import { UserError } from '../../base/errors/user-error.ts';
import type { PcbDefinition } from '../../base/gen/psb/definition.ts';
import type { ScheduledPsb } from '../../db/dli/plan.ts';
import type { LockName, Work } from '../../db/store/table.ts';
import type { UnitOfWork } from '../../db/store/unit-of-work.ts';
import type { Site } from '../../dc/tm/events.ts';
import type { ProgramEntry } from '../../dc/tm/libraries.ts';
import { programEndRecord } from '../../dc/tm/log-records.ts';
import type { Program } from '../../dc/tm/resources/program.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { Abend, type CallPort } from '../port/call-port.ts';
import { RunAgain } from '../port/region-port.ts';
import { handleAbend } from './abend.ts';
import { abendFor, CallInterface } from './calls/call-interface.ts';
import { settleFieldsOrAbend } from './fast-path/field-commit.ts';
import { hostOf } from './fast-path/region-host.ts';
import { GuardedWork } from './guarded-work.ts';
import { Pause } from './pause.ts';
import { ProgramInput } from './program-input.ts';
import { type OutputMark, ProgramOutput } from './program-output.ts';
import type { Region } from './region.ts';
import { backOut, syncPoint } from './sync-point.ts';

/** Without a reason, each abort would make an exception with a stack trace. */
const RETURNED = new Error('The program has ended.');

/** What a region is to run. */
export interface Job {
  readonly program: Program;
  /** Whose messages it reads. Undefined for a batch program that reads none. */
  readonly transaction?: Transaction | undefined;
  readonly parameter?: string | undefined;
  /** The checkpoint for XRST to restart from: its id, or LAST. */
  readonly checkpointId?: string | undefined;
  /** The file that a DD name stands for. */
  readonly fileOf?: ((ddName: string) => string | undefined) | undefined;
  /** Told a COBOL program's RETURN-CODE when it ends normally. */
  readonly onReturnCode?: ((code: number) => void) | undefined;
  /** For a drill's looping program, which must not keep the system from being quiet. */
  readonly isEndless?: boolean | undefined;
  /** For the DL/I workbench, which makes its calls in place of a program and ends the run with `abort`. */
  readonly interactive?: ((scheduling: Scheduling) => void) | undefined;
  /** Runs in place of the program's file, as a DFSDDLT0 script does. */
  readonly main?: ((port: CallPort) => Promise<void>) | undefined;
  /** For a batch job that has the system to itself. Its caller readies the databases, and an abend stops nothing. */
  readonly alone?: { workOn(unit: Work): Work; print(line: string): void } | undefined;
}

export type Wait =
  | { readonly for: 'input' | 'command' | 'time' | 'terminal' | 'step' }
  | { readonly for: 'lock'; readonly lock: LockName };

/** What a SETS call marks. */
export interface BackoutPoint {
  readonly token: string;
  readonly data: Buffer;
  readonly databases: number;
  readonly fieldCalls: number;
  readonly output: OutputMark;
}

/** One run of a program in a region, from the scheduling of its PSB to its return or abend. */
export class Scheduling {
  readonly tm: TransactionManager;
  readonly region: Region;
  readonly job: Job;
  /** The program as it was defined at the start. An online change does not reach a running program. */
  readonly entry: ProgramEntry;
  readonly input: ProgramInput;
  readonly output = new ProgramOutput();
  readonly unit: UnitOfWork;
  readonly work = new GuardedWork(this);
  readonly pause = new Pause(this);
  readonly backoutPoints: BackoutPoint[] = [];
  /** INIT STATUS: A gives BA for unavailable data, and B also gives BC for a deadlock. */
  statusGroup: 'A' | 'B' | undefined;
  /** XRST has been issued, so CHKP is symbolic. */
  isRestartable = false;
  /** Reply segments that GCMD and RCMD have yet to return. Undefined before any command. */
  commandReply: string[] | undefined;
  /** Gives the `FILE:LINE` that the program has reached. */
  locate: (() => string | undefined) | undefined;
  hasCommitted = false;
  #wait: Wait | undefined;
  #psb: ScheduledPsb | undefined;
  #busyMs = 0;
  #isTimed = true;
  readonly #ending = new AbortController();

  constructor(tm: TransactionManager, region: Region, job: Job) {
    this.tm = tm;
    this.region = region;
    this.job = job;
    this.entry = job.program.definition;
    this.input = new ProgramInput(this);
    this.unit = tm.store.begin({
      program: job.program.name,
      transaction: job.transaction?.name,
      region: region.id,
      batch: region.type === 'BMP',
      deadlocks: this.input.inProcess?.deadlocks,
    });
  }

  /** What the program is waiting for, if it is not running. */
  get wait(): Wait | undefined {
    return this.#wait;
  }

  get hasEnded(): boolean {
    return this.#ending.signal.aborted;
  }

  get canRunAgain(): boolean {
    const loads = this.entry.psb?.pcbs.some((pcb) => pcb.type === 'DB' && pcb.procopt.includes('L'));
    return this.region.type !== 'BMP' || !(this.hasCommitted || loads);
  }

  get site(): Site {
    const { program, transaction } = this.job;
    const cause = this.input.inProcess?.origin;
    return { region: this.region.id, program: program.name, transaction: transaction?.name, cause };
  }

  /** The database PCBs, by index in the PCB list, where the I/O PCB is 0. */
  get databasePcbs(): ScheduledPsb['pcbs'] {
    return [undefined, ...(this.#psb?.pcbs ?? [])];
  }

  /** The FLD calls that wait for the sync point. Undefined if there are none. */
  get fields(): ScheduledPsb['fields'] | undefined {
    return this.#psb?.fields.count ? this.#psb.fields : undefined;
  }

  throwIfEnded(): void {
    this.#ending.signal.throwIfAborted();
  }

  /** Undefined for the I/O PCB. */
  definitionOf(pcb: number): PcbDefinition | undefined {
    return this.entry.psb?.pcbs[pcb - 1];
  }

  /** Runs the program to its end, and commits or backs out. Resolves with its abend, if it had one. */
  async run(): Promise<Abend | undefined> {
    const { signal } = this.#ending;
    const aborted = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    if (this.tm.trace.hasListeners) this.tm.trace.emit({ kind: 'schedule', ...this.site });
    try {
      await Promise.race([this.#execute(), aborted]);
      this.#checkReturn();
      if (this.fields) await settleFieldsOrAbend(this);
      this.#finish();
      return undefined;
    } catch (error) {
      const abend = abendFor(error);
      this.abort(abend);
      if (this.tm.isRunning && !this.job.interactive) handleAbend(this, abend);
      return abend;
    } finally {
      this.#ending.abort(RETURNED);
      this.#psb?.close();
      this.unit.end();
      this.work.release();
    }
  }

  /** Ends the program abnormally, whatever it is doing. */
  abort(abend: Abend): void {
    this.#ending.abort(abend);
    this.unit.cancelWait(abend);
    this.pause.recheck();
    this.tm.stepper.forget(this);
  }

  /** While it waits for `event`, the program uses no time and does not keep the system from being quiet. */
  async waitFor<T>(wait: Wait, event: Promise<T>): Promise<T> {
    this.#wait = wait;
    this.tm.activity.changed();
    try {
      return await event;
    } finally {
      this.#wait = undefined;
    }
  }

  /** Whether it is in `untimed` work, such as being compiled. */
  get isLoading(): boolean {
    return !this.#isTimed;
  }

  /** The time that `work` takes is not the program's. */
  async untimed<T>(work: Promise<T>): Promise<T> {
    this.#isTimed = false;
    try {
      return await work;
    } finally {
      this.#isTimed = true;
    }
  }

  /** Counts running time against PROCLIM, which holds for each message in a message region. */
  charge(milliseconds: number): void {
    const seconds = this.region.type !== 'BMP' && this.job.transaction?.definition.processingLimit.seconds;
    if (this.#wait || !this.#isTimed || !seconds) return;
    this.#busyMs += milliseconds;
    if (this.#busyMs > seconds * 1000) this.interrupt('U0240', `It ran for more than PROCLIM's ${seconds} s`);
  }

  /** Ends the program from outside, and names the line that it had reached. */
  interrupt(code: string, reason: string): void {
    const place = this.locate?.();
    this.abort(new Abend(code, place ? `${place}: ${reason}` : reason));
  }

  /** A new message starts the clock again. */
  resetTime(): void {
    this.#busyMs = 0;
  }

  /** After a sync point or a backout, no position, backout point or claim on a database is left. */
  beginUnit(): void {
    this.losePositions();
    this.backoutPoints.length = 0;
    this.fields?.dropTo(0);
    this.work.release();
  }

  losePositions(): void {
    for (const pcb of this.#psb?.pcbs ?? []) pcb?.losePosition();
  }

  async #execute(): Promise<void> {
    const { psb, catalog, file } = this.entry;
    const { alone, fileOf, interactive, main } = this.job;
    if (!psb || !(file || interactive || main)) throw new UserError(this.job.program.defect);
    const plan = catalog.plan(psb);
    if (!alone) await this.tm.databases.allocate(plan.reads, plan.updates);
    if (this.hasEnded) return;
    this.#psb = plan.schedule(alone?.workOn(this.unit) ?? this.work, { fileOf, host: hostOf(this) });
    if (interactive) await new Promise<never>(() => interactive(this));
    else if (main) await main(new CallInterface(this));
    else if (file) {
      try {
        await this.tm.services.runtime.run(file, new CallInterface(this), this.#ending.signal);
      } catch (error) {
        if (!(error instanceof RunAgain) || this.hasEnded) throw error;
        backOut(this);
        this.input.rewind();
        this.#psb.close();
        this.isRestartable = false;
        await this.#execute();
      }
    }
  }

  #checkReturn(): void {
    this.throwIfEnded();
    if (this.#wait) throw new Abend('U0261', 'It returned before its last call had ended. An await is missing');
    if (this.region.type !== 'BMP' && !this.input.hasBegun) {
      throw new Abend('U0462', 'It returned without asking for its message');
    }
  }

  /** A normal return is a sync point. */
  #finish(): void {
    const { name } = this.job.program;
    this.throwIfEnded();
    syncPoint(this, this.tm.restartPoints.delete(name) ? [programEndRecord(name)] : []);
    this.input.giveBack();
  }
}
