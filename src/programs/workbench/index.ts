// The region in which a terminal user makes calls by hand.
import { UserError } from '../../base/errors/index.ts';
import { type CallResult, DbPcb, STATUS_MEANINGS } from '../../db/dli/index.ts';
import { DeadlockError } from '../../db/store/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import { batchStartRecord, type Database, Program } from '../../dc/tm/index.ts';
import { Abend, type RegionPort } from '../port/index.ts';
import type { Job, ProgramSource, Scheduler, Scheduling } from '../regions/index.ts';
import { CallInterface, DatabaseUnavailable, describeLockWait } from '../regions/index.ts';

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
  readonly #watch = setInterval(() => this.#tick(), TICK_MS).unref();
  #idleSeconds = 0;
  /** Told why, when the work is rolled back without the user's asking. */
  onBackout: (why: string) => void = () => {};

  /** Its `Program` is its own, so that the real program of this PSB can still be scheduled. */
  static start(scheduler: Scheduler, entry: ProgramEntry, jobName: string): Promise<TerminalRegion> {
    const status = scheduler.resources.programs.get(entry.macro.name)?.has('STOPPED', 'LOCKED');
    if (status) throw new UserError(`PSB ${entry.macro.name} is ${status.toLowerCase()}.`);
    return new Promise((resolve, reject) => {
      const files = new Map<string, string | undefined>();
      const run = (port: RegionPort): Promise<void> => {
        if (port instanceof CallInterface) resolve(new TerminalRegion(port, files));
        return new Promise(() => {});
      };
      const source: ProgramSource = { run, endedBy: 'user' };
      const job: Job = { program: new Program(entry), source, fileOf: (name) => files.get(name) };
      scheduler.startBatch('BMP', job, jobName).ended.then((abend) => reject(new UserError(abend?.message)), reject);
    });
  }

  private constructor(
    private readonly port: CallInterface,
    private readonly files: Map<string, string | undefined>,
  ) {
    this.#idle();
  }

  /** FLD calls count, though they wait for the commit. */
  get hasChanges(): boolean {
    const { hasEnded, unit } = this.port.scheduling;
    return !hasEnded && (unit.hasChanges || this.port.psb.fields.count > 0);
  }

  /** A database that the operator has stopped while this work was using it. */
  get wantedDatabase(): string | undefined {
    const isWanted = (database: Database): unknown =>
      database.has('STOPPED') ??
      (this.port.scheduling.work.useOf(database.name) === 'update' && database.has('INQONLY'));
    return this.#databasesInUse().find(isWanted)?.name;
  }

  /** `index` is that in the PSB's own list. */
  databasePcb(index: number): DbPcb {
    const pcb = this.port.psb.pcbs[index];
    if (pcb instanceof DbPcb) return pcb;
    throw new TypeError(`PCB ${index} is not a database PCB.`);
  }

  /** Does what a DD statement would, for the next GSAM PCB that opens. */
  allocate(ddName: string, path: string | undefined): void {
    this.files.set(ddName, path);
  }

  async call(index: number, func: string, area: Buffer | undefined, ssas: readonly Buffer[]): Promise<CallResult> {
    const { scheduler, entry } = this.#active();
    const plan = entry.psb && entry.catalog.plan(entry.psb);
    await scheduler.databases.allocate(plan?.reads ?? [], plan?.updates ?? []);
    return this.#withoutLongWait(() => this.port.attempt(index + 1, func, area, ssas));
  }

  /** Resolves once the changes are on disk. If a FLD call cannot be applied, it rolls all back and throws. */
  async commit(): Promise<void> {
    const { control, job, syncPoint } = this.#active();
    const isFirst = this.hasChanges && !syncPoint.hasCommitted;
    if (isFirst) control.log(batchStartRecord({ program: job.program.name, continues: false }));
    const failure = await this.#withoutLongWait(async () => syncPoint.commit());
    if (failure) throw this.#reported(`Status ${failure}: ${STATUS_MEANINGS.get(failure)}`);
    await control.store.flush();
  }

  rollBack(): void {
    this.#active().syncPoint.backOut();
  }

  /** Backs out what is not committed, and frees the region. */
  end(): void {
    clearInterval(this.#watch);
    this.port.scheduling.abort(new Abend('U0474', 'The user left the workbench'));
  }

  /** Work that has to wait for a lock gives up soon, with nothing changed, rather than leave the keyboard locked. */
  async #withoutLongWait<T>(work: () => Promise<T>): Promise<T> {
    const { scheduling } = this.port;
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

  #active(): Scheduling {
    if (!this.port.scheduling.hasEnded) return this.port.scheduling;
    throw new UserError(REGION_ENDED);
  }

  #explained(thrown: unknown): unknown {
    if (thrown instanceof DatabaseUnavailable) {
      const failure = this.port.scheduling.control.resources.databases.get(thrown.database)?.allocationFailure;
      return new UserError(failure ?? `Status BA: ${thrown.message}, so the call did nothing.`);
    }
    if (thrown instanceof Abend && this.port.scheduling.hasEnded) return new UserError(REGION_ENDED);
    if (!(thrown instanceof DeadlockError)) return thrown;
    this.port.scheduling.syncPoint.backOut();
    return this.#reported('Status BC: the call met a deadlock, so all since the last commit is rolled back.');
  }

  /** For work that has been backed out. */
  #reported(why: string): UserError {
    this.onBackout(why);
    return new UserError(why);
  }

  /** Like any wait for a user, it does not keep the system from being quiet. */
  #idle(): void {
    this.#idleSeconds = 0;
    void this.port.scheduling.waitFor({ for: 'terminal' }, new Promise(() => {}));
  }

  #tick(): void {
    const { hasEnded, region, wait } = this.port.scheduling;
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
    this.port.scheduling.syncPoint.backOut();
    this.onBackout(why);
  }

  #databasesInUse(): Database[] {
    const { control, work } = this.port.scheduling;
    return [...control.resources.databases.values()].filter(({ name }) => work.useOf(name));
  }
}
