import type { CodePage } from '../../../base/codec/code-page.ts';
import { messageOf } from '../../../base/errors/user-error.ts';
import type { PcbDefinition } from '../../../base/gen/psb/definition.ts';
import type { ScheduledPsb } from '../../../db/dli/plan.ts';
import { UnitTooLargeError } from '../../../db/store/errors.ts';
import { DeadlockError } from '../../../db/store/locks/report.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import { Abend, type Answer, type CallReply, IO_PCB, type PcbDescription, plainReply } from '../../port/call-port.ts';
import type { PcbDetails, RegionPort, RegionType } from '../../port/region-port.ts';
import { DatabaseUnavailable } from '../guarded-work.ts';
import { deadlockReport } from '../lock-reports.ts';
import type { Scheduling } from '../scheduling.ts';
import { backOut } from '../sync-point.ts';
import type { Call } from './call.ts';
import { ALTERNATE_PCB_CALLS, DATABASE_PCB_CALLS, IO_PCB_CALLS } from './handlers.ts';
import { pcbDetails } from './pcb-details.ts';

const describePcb = (pcb: PcbDefinition): PcbDescription => ({
  type: pcb.type,
  name: pcb.name,
  resource: pcb.type === 'TP' ? pcb.destination : pcb.dbd,
});

/**
 * Where every call of a program arrives. It routes the call by its PCB, and turns trouble into a status or an abend.
 */
export class CallInterface implements RegionPort {
  readonly codePage: CodePage;
  readonly pcbs: readonly PcbDescription[];
  readonly parameter: string;
  readonly #scheduling: Scheduling;
  readonly #databasePcbs: ScheduledPsb['pcbs'];

  constructor(scheduling: Scheduling) {
    const { codePage, psb } = scheduling.entry;
    this.codePage = codePage;
    this.pcbs = [{ type: 'IO', name: 'IOPCB', resource: undefined }, ...(psb?.pcbs.map(describePcb) ?? [])];
    this.parameter = scheduling.job.parameter ?? '';
    this.#scheduling = scheduling;
    this.#databasePcbs = scheduling.databasePcbs;
  }

  get regionType(): RegionType {
    const { job, region } = this.#scheduling;
    if (job.alone) return 'DLI';
    return region.type === 'TP' ? 'MPP' : region.type;
  }

  get canRunAgain(): boolean {
    return this.#scheduling.canRunAgain;
  }

  locateWith(locate: () => string | undefined): void {
    this.#scheduling.locate = locate;
  }

  report(line: string): void {
    this.#scheduling.tm.console.post(line);
  }

  get hasIoPcb(): boolean {
    const { job, entry } = this.#scheduling;
    return job.transaction !== undefined || (entry.psb?.compatible ?? false);
  }

  detailsOf(pcb: number): PcbDetails {
    return pcbDetails(this.#scheduling.definitionOf(pcb), this.#scheduling.entry.catalog);
  }

  fileOf(ddName: string): string | undefined {
    return this.#scheduling.job.fileOf?.(ddName);
  }

  now(): Date {
    return this.#scheduling.tm.clock.now();
  }

  untimed<T>(work: Promise<T>): Promise<T> {
    return this.#scheduling.untimed(work);
  }

  setReturnCode(code: number): void {
    this.#scheduling.job.onReturnCode?.(code);
  }

  print(line: string): void {
    const { tm, job } = this.#scheduling;
    if (job.alone) job.alone.print(line);
    else tm.jobLog.post(`${job.program.name}: ${line}`);
  }

  call(pcb: number, func: string, ioArea: Buffer | undefined, extra: readonly Buffer[]): Answer {
    const call = { scheduling: this.#scheduling, pcb, func, ioArea, extra };
    const { activity, stepper } = this.#scheduling.tm;
    const breath = activity.breathe();
    return breath || stepper.isInUse ? this.#makeAfter(breath, call) : this.#make(call);
  }

  async #makeAfter(breath: Promise<void> | undefined, call: Call): Promise<CallReply> {
    await breath;
    await this.#scheduling.tm.stepper.hold(call);
    return this.#make(call);
  }

  #make(call: Call): Answer {
    let answer: Answer | undefined;
    try {
      answer = this.#scheduling.hasEnded ? undefined : this.#route(call);
    } catch (error) {
      answer = this.#replyToFailure(call, error);
    }
    if (!(answer instanceof Promise)) return this.#give(call, answer);
    return answer.catch((error) => this.#replyToFailure(call, error)).then((reply) => this.#give(call, reply));
  }

  #route(call: Call): Answer {
    const { pcb, func, ioArea, extra } = call;
    const database = this.#databasePcbs[pcb];
    const messageCalls = pcb === IO_PCB ? IO_PCB_CALLS : ALTERNATE_PCB_CALLS;
    const handler = (database ? DATABASE_PCB_CALLS : messageCalls).get(func);
    if (handler) return handler(call);
    return database ? database.call(func, ioArea, extra) : plainReply('AD');
  }

  /** A program that has been ended gets no reply. */
  #give(call: Call, reply: CallReply | undefined): Answer {
    if (!reply || this.#scheduling.hasEnded) return new Promise(() => {});
    if (this.#scheduling.tm.trace.hasListeners) this.#trace(call, reply);
    return reply;
  }

  #replyToFailure(call: Call, error: unknown): CallReply | undefined {
    const reply = this.#statusFor(error, call.pcb);
    if (!reply && !this.#scheduling.hasEnded) this.#abendIn(call, error);
    return reply;
  }

  /** The reply to a call that could not be made, if the program has asked for one. */
  #statusFor(error: unknown, pcb: number): CallReply | undefined {
    const scheduling = this.#scheduling;
    const { tm, statusGroup } = scheduling;
    if (scheduling.hasEnded) return undefined;
    if (error instanceof DatabaseUnavailable) {
      if (statusGroup) return plainReply('BA');
      tm.console.post(this.#unavailableMessage(error, pcb));
    } else if (error instanceof DeadlockError) {
      tm.console.post(...deadlockReport(tm, error.cycle));
      if (tm.fineTrace.hasListeners) tm.fineTrace.emit({ kind: 'deadlock', cycle: error.cycle, ...scheduling.site });
      if (statusGroup === 'B') {
        backOut(scheduling);
        scheduling.input.giveBack();
        return plainReply('BC');
      }
    }
    return undefined;
  }

  #abendIn({ pcb: pcbIndex, func, extra }: Call, error: unknown): void {
    const { tm, site } = this.#scheduling;
    const call = { func, pcb: this.#nameOf(pcbIndex), pcbIndex, extra, codePage: this.codePage };
    if (tm.fineTrace.hasListeners) tm.fineTrace.emit({ kind: 'last-call', ...call, ...site });
    this.#scheduling.abort(abendFor(error));
  }

  #unavailableMessage({ database, obstacle }: DatabaseUnavailable, pcb: number): string {
    const { tm, job, region } = this.#scheduling;
    const condition = obstacle.replace(/^is /, '').toUpperCase();
    const values = { program: job.program.name, database, condition, job: region.jobName, region: region.id };
    return dfsMessage(tm.clock, 'DFS3303I', { ...values, pcb: this.#nameOf(pcb) });
  }

  #nameOf(pcb: number): string {
    return this.pcbs[pcb]?.name ?? this.pcbs[pcb]?.resource ?? String(pcb);
  }

  #trace({ pcb, func, ioArea, extra }: Call, reply: CallReply): void {
    const { status, level, segment, key, data } = reply;
    const dbd = this.#databasePcbs[pcb] && this.pcbs[pcb]?.resource;
    const { tm, output, site } = this.#scheduling;
    const spa = dbd || func !== 'ISRT' ? undefined : output.spaDraft?.spa;
    const isSpa = reply.input?.conversational ?? Boolean(spa && ioArea?.subarray(0, spa.length).equals(spa));
    const { region, program, transaction, cause } = site;
    // Written out, as spreading parts into it would cost more than most calls do.
    tm.trace.emit({
      kind: 'call',
      func,
      pcb: this.#nameOf(pcb),
      pcbIndex: pcb,
      dbd,
      extra,
      ioArea: data ?? ioArea,
      codePage: this.codePage,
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

export function abendFor(error: unknown): Abend {
  if (error instanceof Abend) return error;
  if (error instanceof DatabaseUnavailable) return new Abend('U3303', error.message, { cause: error });
  if (error instanceof DeadlockError) return new Abend('U0777', error.message);
  return new Abend(error instanceof UnitTooLargeError ? 'U0775' : 'U4038', messageOf(error));
}
