import { UserError } from '../../base/errors/user-error.ts';
import { DbPcb } from '../../db/dli/calls/db-pcb.ts';
import type { CallResult, DatabasePcb } from '../../db/dli/pcb.ts';
import { statusCodeNamed } from '../../db/dli/status-codes.ts';
import { DeadlockError } from '../../db/store/locks/report.ts';
import type { CallEvent } from '../../dc/tm/events.ts';
import type { ProgramEntry } from '../../dc/tm/libraries.ts';
import { batchStartRecord } from '../../dc/tm/log-records.ts';
import { Program } from '../../dc/tm/resources/program.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { Abend } from '../../programs/port/call-port.ts';
import { DatabaseUnavailable } from '../../programs/regions/guarded-work.ts';
import { describeLockWait } from '../../programs/regions/lock-reports.ts';
import type { Scheduling } from '../../programs/regions/scheduling.ts';
import { backOut, syncPoint } from '../../programs/regions/sync-point.ts';
import type { Request } from './pcb-caller.ts';

const LOCK_WAIT_MS = 1000;
const TICK_MS = 1000;
/** How long work may stand idle while the operator waits for its database, and at all. */
const IDLE_SECONDS = { whenWanted: 30, atMost: 600 };
const REGION_ENDED = 'The operator has ended this region, and its work is rolled back. Choose the PSB again.';

/**
 * A batch message region whose program is the person at a terminal. To the rest of the system it is a program like any
 * other: it holds locks, /DISPLAY ACTIVE shows it, /DBRECOVERY waits for it and /STOP REGION cancels it.
 */
export class TerminalRegion {
  readonly #scheduling: Scheduling;
  readonly #files: Map<string, string | undefined>;
  readonly #watch = setInterval(() => this.#tick(), TICK_MS).unref();
  #idleSeconds = 0;
  #hasCommitted = false;
  /** Told why, when the work is rolled back behind the user's back. */
  onBackout: (why: string) => void = () => {};

  /** Its `Program` is its own, so that the real program of this PSB can still be scheduled. */
  static start(tm: TransactionManager, entry: ProgramEntry, jobName: string): Promise<TerminalRegion> {
    const status = tm.resources.programs.get(entry.macro.name)?.has('STOPPED', 'LOCKED');
    if (status) throw new UserError(`PSB ${entry.macro.name} is ${status.toLowerCase()}.`);
    return new Promise((resolve, reject) => {
      const files = new Map<string, string | undefined>();
      const interactive = (scheduling: Scheduling): void => resolve(new TerminalRegion(scheduling, files));
      const job = { program: new Program(entry), interactive, fileOf: (ddName: string) => files.get(ddName) };
      const ended = tm.scheduler.startInteractive(job, jobName);
      ended.then((abend) => reject(new UserError(abend?.message)), reject);
    });
  }

  private constructor(scheduling: Scheduling, files: Map<string, string | undefined>) {
    this.#scheduling = scheduling;
    this.#files = files;
    this.#idle();
  }

  /** FLD calls count, though they wait for the commit. */
  get hasChanges(): boolean {
    const { hasEnded, unit, fields } = this.#scheduling;
    return !hasEnded && (unit.hasChanges || fields !== undefined);
  }

  /** A database that the operator has stopped while this work was using it. */
  get wantedDatabase(): string | undefined {
    return this.#databasesInUse().find(({ name }) => this.#isWanted(name))?.name;
  }

  /** `index` is that in the PSB's own list. */
  databasePcb(index: number): DbPcb {
    const pcb = this.#pcb(index);
    if (pcb instanceof DbPcb) return pcb;
    throw new TypeError(`PCB ${index} is not a database PCB.`);
  }

  /** Does what a DD statement would, for the next GSAM PCB that opens. */
  allocate(ddName: string, path: string | undefined): void {
    this.#files.set(ddName, path);
  }

  async call(index: number, { func, area, ssas }: Request): Promise<CallResult> {
    const { tm, entry } = this.#active();
    const plan = entry.psb && entry.catalog.plan(entry.psb);
    await tm.databases.allocate(plan?.reads ?? [], plan?.updates ?? []);
    const result = await this.#withoutLongWait(async () => this.#pcb(index).call(func, area, ssas));
    if (tm.trace.hasListeners) this.#trace(index, { func, ioArea: result.data ?? area, extra: ssas }, result);
    return result;
  }

  /** Resolves once the changes are on disk. If a FLD call cannot be applied, it rolls all back and throws. */
  async commit(): Promise<void> {
    const scheduling = this.#active();
    const { tm, job, fields } = scheduling;
    const failure = fields && (await this.#withoutLongWait(() => fields.apply()));
    if (failure) throw this.#backedOut(`Status ${failure}: ${statusCodeNamed(failure)?.explanation}`);
    if (this.hasChanges && !this.#hasCommitted) {
      tm.store.append([batchStartRecord({ program: job.program.name, continues: false })]);
      this.#hasCommitted = true;
    }
    syncPoint(this.#active());
    await tm.store.flush();
  }

  rollBack(): void {
    backOut(this.#active());
  }

  /** Backs out what is not committed, and frees the region. */
  end(): void {
    clearInterval(this.#watch);
    this.#scheduling.abort(new Abend('U0474', 'The user left the workbench'));
  }

  #pcb(index: number): DatabasePcb {
    const pcb = this.#scheduling.databasePcbs[index + 1];
    if (!pcb) throw new TypeError(`PCB ${index} is an alternate PCB.`);
    return pcb;
  }

  /** Work that has to wait for a lock gives up soon, with nothing changed, rather than leave the keyboard locked. */
  async #withoutLongWait<T>(work: () => Promise<T>): Promise<T> {
    const scheduling = this.#scheduling;
    const giveUp = (): void =>
      scheduling.unit.cancelWait(new UserError(`The call ${describeLockWait(scheduling)}. Try again.`));
    const timer = setInterval(giveUp, LOCK_WAIT_MS);
    try {
      return await work();
    } catch (thrown) {
      throw this.#explained(thrown);
    } finally {
      clearInterval(timer);
      this.#idle();
    }
  }

  #trace(index: number, call: Pick<CallEvent, 'func' | 'ioArea' | 'extra'>, result: CallResult): void {
    const { tm, entry, site } = this.#scheduling;
    const { status, level, segment, key } = result;
    const definition = entry.psb?.pcbs[index];
    const dbd = definition?.type === 'TP' ? undefined : definition?.dbd;
    const pcb = { pcb: definition?.name ?? dbd ?? '', pcbIndex: index + 1, dbd, codePage: entry.codePage };
    tm.trace.emit({ kind: 'call', ...call, ...pcb, isSpa: false, status, level, segment, key, ...site });
  }

  #active(): Scheduling {
    if (!this.#scheduling.hasEnded) return this.#scheduling;
    throw new UserError(REGION_ENDED);
  }

  #explained(thrown: unknown): unknown {
    if (thrown instanceof DatabaseUnavailable) {
      const failure = this.#scheduling.tm.resources.databases.get(thrown.database)?.allocationFailure;
      return new UserError(failure ?? `Status BA: ${thrown.message}, so the call did nothing.`);
    }
    if (thrown instanceof Abend && this.#scheduling.hasEnded) return new UserError(REGION_ENDED);
    if (!(thrown instanceof DeadlockError)) return thrown;
    return this.#backedOut('Status BC: the call met a deadlock, so all since the last commit is rolled back.');
  }

  #backedOut(why: string): UserError {
    this.#backOut(why);
    return new UserError(why);
  }

  /** Like any wait for a user, it does not keep the system from being quiet. */
  #idle(): void {
    this.#idleSeconds = 0;
    void this.#scheduling.waitFor({ for: 'terminal' }, new Promise(() => {}));
  }

  #tick(): void {
    const { hasEnded, region, wait } = this.#scheduling;
    if (hasEnded || wait?.for !== 'terminal') return;
    const wanted = this.wantedDatabase;
    const seconds = ++this.#idleSeconds;
    const mustYield = !this.hasChanges || seconds >= IDLE_SECONDS.whenWanted;
    if (region.stopping && mustYield) this.end();
    else if (wanted && mustYield) {
      this.#backOut(`The operator has stopped ${wanted}, so your work since the last commit is rolled back.`);
    } else if (seconds >= IDLE_SECONDS.atMost && this.#databasesInUse().length > 0) {
      this.#backOut('Your work held locks for ten idle minutes, so it is rolled back to the last commit.');
    }
  }

  #backOut(why: string): void {
    backOut(this.#scheduling);
    this.onBackout(why);
  }

  #databasesInUse(): { readonly name: string }[] {
    const { tm, work } = this.#scheduling;
    return [...tm.resources.databases.values()].filter(({ name }) => work.useOf(name));
  }

  #isWanted(name: string): boolean {
    const { tm, work } = this.#scheduling;
    const database = tm.resources.databases.get(name);
    return Boolean(database?.has('STOPPED') ?? (work.useOf(name) === 'update' && database?.has('INQONLY')));
  }
}
