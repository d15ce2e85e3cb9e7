import type { CodePage } from '../../../base/codec/index.ts';
import type { Dbd, PcbDefinition, SensitiveSegment } from '../../../base/gen/index.ts';
import type { ScheduledPsb } from '../../../db/dli/index.ts';
import { DeadlockError } from '../../../db/store/index.ts';
import type { CallMade } from '../../../dc/events/index.ts';
import { dfsMessage } from '../../../dc/tm/index.ts';
import type { Answer, CallReply, PcbDescription, PcbDetails, RegionPort, SegmentDetails } from '../../port/index.ts';
import { IO_PCB, plainReply } from '../../port/index.ts';
import { abendFor } from '../abend.ts';
import { DatabaseUnavailable } from '../database-control.ts';
import { isBatch } from '../region.ts';
import type { Scheduling } from '../scheduling.ts';
import { deadlockReport } from '../waiting.ts';
import type { Call, CallState } from './call.ts';
import { makeSystemCall } from './system-calls.ts';

/** Where every call of a program arrives. It routes the call, and turns a failure into a status or an abend. */
export class CallInterface implements RegionPort {
  readonly codePage: CodePage;
  readonly pcbs: readonly PcbDescription[];
  readonly parameter: string;
  readonly hasIoPcb: boolean;
  readonly isAlone: boolean;
  /** Gives the `FILE:LINE` that the program has reached. */
  locate: (() => string | undefined) | undefined;
  readonly #state: CallState;

  constructor(
    readonly scheduling: Scheduling,
    readonly psb: ScheduledPsb,
  ) {
    const { entry, job, region } = scheduling;
    this.codePage = entry.codePage;
    this.pcbs = [{ type: 'IO', name: 'IOPCB', resource: undefined }, ...(entry.psb?.pcbs.map(describePcb) ?? [])];
    this.parameter = job.parameter ?? '';
    this.hasIoPcb = region.type !== 'DLI' || (entry.psb?.compatible ?? false);
    this.isAlone = scheduling.isAlone;
    this.#state = { databasePcbs: [undefined, ...psb.pcbs] };
  }

  get onlineBmp(): RegionPort['onlineBmp'] {
    const { region, job } = this.scheduling;
    return isBatch(region) && !this.isAlone ? { readsQueue: job.transaction !== undefined } : undefined;
  }

  get canRunAgain(): boolean {
    const { region, job, syncPoint } = this.scheduling;
    return !isBatch(region) || !(syncPoint.hasCommitted || job.loadInto || this.#state.commandReply);
  }

  detailsOf(index: number): PcbDetails {
    const pcb = this.scheduling.definitionOf(index);
    const database = pcb?.type === 'TP' ? undefined : pcb;
    const dbd = database && this.scheduling.entry.catalog.dbds.get(database.dbd);
    return {
      listed: pcb?.listed ?? true,
      procopt: database?.procopt ?? '',
      organisation: dbd?.organisation ?? '',
      hasUndefinedRecords: dbd?.gsam?.recordFormat === 'U',
      segments: pcb?.type === 'DB' ? pcb.segments.map((segment) => segmentDetails(segment, dbd)) : [],
    };
  }

  fileOf(ddName: string, purpose: 'read' | 'write'): string | undefined {
    return this.scheduling.job.fileOf?.(ddName, purpose);
  }

  now(): Date {
    return this.scheduling.control.clock.now();
  }

  untimed<T>(work: Promise<T>): Promise<T> {
    return this.scheduling.untimed(work);
  }

  setReturnCode(code: number): void {
    this.scheduling.job.onReturnCode?.(code);
  }

  locateWith(locate: () => string | undefined): void {
    this.locate = locate;
  }

  report(line: string): void {
    const { control, job } = this.scheduling;
    if (job.report) job.report(line);
    else control.console.post(line);
  }

  print(line: string): void {
    const { control, job, syncPoint } = this.scheduling;
    if (!syncPoint.isNew(line)) return;
    if (job.print) job.print(line);
    else control.jobLog.post(`${job.program.name}: ${line}`);
  }

  call(pcb: number, func: string, ioArea: Buffer | undefined, extra: readonly Buffer[]): Answer {
    const call = { scheduling: this.scheduling, state: this.#state, pcb, func, ioArea, extra };
    const { scheduler } = this.scheduling;
    const turn = scheduler.yieldIfDue();
    return turn || scheduler.stepper.isInUse ? this.#makeAfter(turn, call) : this.#make(call);
  }

  /** Makes a call for a person, who is to be told of a failure that would abend a program. So this rejects with it. */
  async attempt(pcb: number, func: string, ioArea: Buffer | undefined, extra: readonly Buffer[]): Promise<CallReply> {
    const call = { scheduling: this.scheduling, state: this.#state, pcb, func, ioArea, extra };
    const reply = await this.#route(call);
    this.#trace(call, reply);
    return reply;
  }

  /** False once the program has been ended, or started afresh. */
  get #isCurrent(): boolean {
    return !this.scheduling.hasEnded && this.scheduling.port === this;
  }

  async #makeAfter(turn: Promise<void> | undefined, call: Call): Promise<CallReply> {
    const { stepper } = this.scheduling.scheduler;
    await turn;
    if (stepper.isInUse) await stepper.hold(this.scheduling, { kind: 'held-call', ...this.#describe(call) });
    return this.#make(call);
  }

  #make(call: Call): Answer {
    let answer: Answer | undefined;
    try {
      answer = this.#isCurrent ? this.#route(call) : undefined;
    } catch (error) {
      answer = this.#replyToFailure(call, error);
    }
    if (!(answer instanceof Promise)) return this.#give(call, answer);
    return answer.catch((error) => this.#replyToFailure(call, error)).then((reply) => this.#give(call, reply));
  }

  #route(call: Call): Answer {
    const { pcb, func, ioArea, extra } = call;
    const databasePcb = this.#state.databasePcbs[pcb];
    if (databasePcb) return makeSystemCall(call, 'database') ?? databasePcb.call(func, ioArea, extra);
    return makeSystemCall(call, pcb === IO_PCB ? 'io' : 'alternate') ?? plainReply('AD');
  }

  /** A program that has been ended gets no reply. */
  #give(call: Call, reply: CallReply | undefined): Answer {
    if (!reply || !this.#isCurrent) return new Promise(() => {});
    this.#trace(call, reply);
    return reply;
  }

  /** A call that could not be made gets a status if the program has asked for one with INIT, and otherwise abends. */
  #replyToFailure(call: Call, error: unknown): CallReply | undefined {
    if (!this.#isCurrent) return undefined;
    const { control, identity, syncPoint, input, region } = this.scheduling;
    const { statusGroup } = this.#state;
    if (error instanceof DatabaseUnavailable) {
      if (statusGroup) return plainReply('BA');
      const condition = error.obstacle.replace(/^is /, '').toUpperCase();
      const values = { ...this.#describe(call), database: error.database, condition, job: region.jobName };
      control.console.post(dfsMessage(control.clock, 'DFS3303I', values));
    } else if (error instanceof DeadlockError) {
      control.console.post(...deadlockReport(control.resources, error.cycle));
      control.events.emit({ kind: 'deadlock', cycle: error.cycle, ...identity });
      if (statusGroup === 'B') {
        syncPoint.backOut();
        input.giveBack();
        return plainReply('BC');
      }
    }
    control.events.emit({ kind: 'failed-call', ...this.#describe(call) });
    this.scheduling.abort(abendFor(error));
    return undefined;
  }

  #nameOf(pcb: number): string {
    return this.pcbs[pcb]?.name ?? this.pcbs[pcb]?.resource ?? String(pcb);
  }

  #describe({ pcb, func, extra }: Call): CallMade {
    const { identity } = this.scheduling;
    return { func, pcb: this.#nameOf(pcb), pcbIndex: pcb, extra, codePage: this.codePage.name, ...identity };
  }

  #trace({ pcb, func, ioArea, extra }: Call, reply: CallReply): void {
    const { events } = this.scheduling.control;
    if (!events.isWanted('call')) return;
    const { status, level, segment, key, data } = reply;
    const { output, identity } = this.scheduling;
    const dbd = this.#state.databasePcbs[pcb] && this.pcbs[pcb]?.resource;
    const spa = dbd || func !== 'ISRT' ? undefined : output.spaDraft?.spa;
    const isSpa = reply.input?.conversational ?? Boolean(spa && ioArea?.subarray(0, spa.length).equals(spa));
    const { region, program, transaction, cause } = identity;
    // Written out, as spreading parts into it would cost more than most calls do.
    events.emit({
      kind: 'call',
      func,
      pcb: this.#nameOf(pcb),
      pcbIndex: pcb,
      dbd,
      extra,
      ioArea: data ?? ioArea,
      codePage: this.codePage.name,
      isSpa,
      status,
      level,
      segment,
      key,
      region,
      program,
      transaction,
      cause,
    });
  }
}

function describePcb(pcb: PcbDefinition): PcbDescription {
  return { type: pcb.type, name: pcb.name, resource: pcb.type === 'TP' ? pcb.destination : pcb.dbd };
}

function segmentDetails({ name, fields }: SensitiveSegment, dbd: Dbd | undefined): SegmentDetails {
  const stored = fields.length === 0 ? dbd?.segments.find((segment) => segment.name === name) : undefined;
  return { name, bytes: stored?.minBytes === undefined ? stored?.bytes || undefined : 'variable' };
}
