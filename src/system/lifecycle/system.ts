import { UserError } from '../../base/errors/user-error.ts';
import { type Clock, systemClock } from '../../base/events/clock.ts';
import type { Restart } from '../../db/store/history.ts';
import { oldCopyWarning } from '../../db/store/recon/routes.ts';
import { type Owner, Store, type StoreOptions } from '../../db/store/store.ts';
import type { AttachRequest, Host, HostEnd, TerminalEnd } from '../../dc/terminal/connection.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import { checkpointMessage, readyMessage, shutdownMessages, startMessage } from '../../dc/tm/system-events.ts';
import { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { JobList } from '../../dialogs/admin/job-list.ts';
import { prepareDatabase } from '../../operations/databases/loading.ts';
import { RESTART_ADVICE } from '../../operations/operator/commands/restart.ts';
import { Operator, type ShutdownKind } from '../../operations/operator/operator.ts';
import type { Role } from '../../operations/security/roles.ts';
import { Runtimes } from '../../programs/languages/runtimes.ts';
import type { Runtime } from '../../programs/port/runtime.ts';
import { startDefaultRegions } from '../../programs/regions/default-regions.ts';
import type { Installation } from '../application/installation.ts';
import { LtermNames } from '../sessions/lterm-names.ts';
import { type SessionParts, TerminalSession } from '../sessions/terminal-session.ts';
import { dialogNamed, homeDialog } from './dialogs.ts';
import { Stager } from './stager.ts';
import { type TryFlow, TutorLoader } from './tutor-loader.ts';

export interface SystemOptions {
  readonly installation: Installation;
  readonly dataFolder: string;
  /** Who has the data folder, for the message that another process gets. */
  readonly owner: Owner;
  /** False for temporary data, which needs no flush. */
  readonly durable?: boolean | undefined;
  readonly clock?: Clock | undefined;
  /** Systems that share one compile each program only once. */
  readonly runtime?: Runtime | undefined;
  /** Every terminal but the master must sign on, as one of the data folder's users. */
  readonly signOn?: boolean | undefined;
  /** `manual` waits for /NRESTART or /ERESTART. `batch` starts no message regions. Default: `automatic`. */
  readonly start?: 'automatic' | 'manual' | 'batch' | undefined;
  readonly tryFlow?: TryFlow | undefined;
  readonly storage?: Pick<StoreOptions, 'limits' | 'disk'>;
}

/** A running IMS: a transaction manager on a data folder, and the host of its terminals. */
export class System implements Host {
  readonly tm: TransactionManager;
  readonly operator: Operator;
  readonly jobs: JobList;
  readonly tutor: TutorLoader;
  /** Settles when the system is down. It rejects if a fault, such as a full disk, brought it down. */
  readonly stopped: Promise<void>;
  readonly #sessionParts: SessionParts;
  readonly #runtime: Runtime;
  readonly #ownsRuntime: boolean;
  readonly #ltermNames: LtermNames;
  readonly #stager: Stager;
  #settle: (fault?: unknown) => void = () => {};

  static async start(options: SystemOptions): Promise<System> {
    const { dataFolder: folder, owner, durable, clock = systemClock } = options;
    let system: System | undefined;
    const store: Store = await Store.open({
      ...options.storage,
      folder,
      owner,
      durable,
      clock,
      onFailure: (failure) => system?.crash(failure),
      onCheckpoint: (checkpoint) =>
        system?.tm.console.post(checkpointMessage(clock, checkpoint), ...oldCopyWarning(store)),
    });
    try {
      system = new System(options, store, clock);
      return system;
    } catch (error) {
      store.abandon();
      throw error;
    }
  }

  private constructor(options: SystemOptions, store: Store, clock: Clock) {
    const { installation, signOn = false, start } = options;
    const { runtime = new Runtimes(installation.applications, installation.options.cache) } = options;
    this.#runtime = runtime;
    this.#ownsRuntime = options.runtime === undefined;
    this.#stager = new Stager(installation, runtime);
    this.stopped = new Promise((resolve, reject) => {
      this.#settle = (fault) => (fault ? reject(fault) : resolve());
    });
    this.tm = new TransactionManager({
      store,
      clock,
      libraries: installation.libraries,
      onFailure: (error) => this.crash(error),
      services: {
        runtime,
        prepareDatabase: ({ name }) => prepareDatabase(store, this.tm.resources.libraries.databases, name),
        issueCommand: (text, issuer) => this.operator.issueFromProgram(text, issuer),
        mayEnter: (user, transaction) => this.operator.security.mayEnter(user, transaction),
      },
    });
    this.operator = new Operator(this.tm, {
      signOn,
      stage: () => this.#stager.stage(),
      shutDown: (kind) => this.stop(kind),
      restart: (kind) => this.#restart(kind, true),
    });
    this.jobs = new JobList(this.tm);
    this.#ltermNames = new LtermNames(this.tm);
    this.tutor = new TutorLoader(this, options.tryFlow);
    this.#sessionParts = {
      tm: this.tm,
      operator: this.operator,
      homeDialog: (terminal) => homeDialog(this, terminal),
      dialogNamed: (name, terminal, text) => dialogNamed(this, name, terminal, text),
      onStart: (terminal) => this.tutor.terminalConnected(terminal),
      onEnd: (terminal) => {
        this.tutor.terminalDisconnected(terminal);
        this.operator.desks.release(terminal.lterm);
        this.#ltermNames.release(terminal.lterm);
      },
    };
    if (start === 'manual') this.tm.console.post(readyMessage(this.tm), RESTART_ADVICE[store.restart.kind]);
    else this.#restart(store.restart.kind, start !== 'batch');
  }

  get installation(): Installation {
    return this.#stager.installation;
  }

  /** Compiles the programs now, not at their first scheduling, and tells the master of their errors. */
  async compilePrograms(): Promise<void> {
    this.tm.console.post(...(await this.#stager.compilePrograms()));
  }

  async attach(request: AttachRequest, terminal: TerminalEnd): Promise<HostEnd> {
    if (this.tm.isShuttingDown || !this.tm.isRunning) throw new UserError('IMS is shutting down.');
    return new TerminalSession(this.#sessionParts, this.#ltermNames.ltermFor(request), request, terminal);
  }

  /** What a terminal may do in the panels. Undefined if it has yet to sign on. */
  authorityOf(lterm: Lterm): Role | undefined {
    return this.operator.security.authorityOf(lterm);
  }

  /** Resolves when nothing more will happen until somebody acts. */
  whenQuiet(): Promise<void> {
    return this.tm.activity.whenQuiet();
  }

  /**
   * Shuts down in good order. Queued input and undelivered output are kept for the next start. A purge first works off
   * all that can be scheduled, however long that takes; a freeze that comes later cuts it short.
   */
  async stop(kind: ShutdownKind = 'freeze'): Promise<void> {
    const { tm } = this;
    // A shutdown checkpoint would make the next start a warm one.
    if (tm.isAwaitingRestart && tm.store.restart.kind === 'emergency') this.crash();
    if (!tm.isRunning) return;
    tm.isShuttingDown = true;
    this.operator.security.close();
    if (kind === 'purge') await this.whenQuiet();
    if (kind === 'purge' && tm.scheduler.isHalted) return;
    await tm.scheduler.drain();
    if (!tm.isRunning) return;
    this.#detach('IMS has shut down');
    try {
      await tm.store.close(kind);
      tm.console.post(...shutdownMessages(tm, kind));
      this.#settle();
    } catch (fault) {
      this.#settle(fault);
    }
  }

  /** Stops at once, as if the process had been killed. The next start is an emergency restart. */
  crash(fault?: unknown): void {
    if (!this.tm.isRunning) return;
    this.#detach('IMS has ended abnormally');
    this.tm.store.abandon();
    this.#settle(fault);
  }

  #restart(kind: Restart['kind'], withRegions: boolean): void {
    this.tm.restart(kind === 'cold');
    this.operator.tracer.refresh();
    this.tm.console.post(startMessage(this.tm.clock, kind));
    if (withRegions) startDefaultRegions(this.tm);
  }

  #detach(reason: string): void {
    this.tm.detach();
    this.operator.security.close();
    if (this.#ownsRuntime) void this.#runtime.close?.();
    for (const { session } of [...this.tm.resources.lterms.values()]) session?.close(reason);
  }
}
