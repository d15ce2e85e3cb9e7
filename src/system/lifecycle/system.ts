import { Channel, type Clock, julianStamp, systemClock } from '../../base/events/index.ts';
import { type Owner, oldCopyWarning, type Restart, Store, type StoreOptions } from '../../db/store/index.ts';
import type { ScreenDescription } from '../../dc/mfs/index.ts';
import type { AttachRequest, Host, HostEnd, TerminalEnd } from '../../dc/terminal/index.ts';
import {
  ControlRegion,
  checkpointMessage,
  dfsMessage,
  QueueManager,
  type Resources,
  restart,
  TransactionManager,
} from '../../dc/tm/index.ts';
import { JobList } from '../../dialogs/admin/index.ts';
import type { Dialog, DialogTerminal } from '../../dialogs/dialog/index.ts';
import { MasterStates } from '../../dialogs/master/index.ts';
import type { FlowOutcome, Tutor } from '../../dialogs/tutor/index.ts';
import { prepareDatabase } from '../../operations/databases/index.ts';
import { Operator, RESTART_ADVICE, type ShutdownKind } from '../../operations/operator/index.ts';
import { Runtimes } from '../../programs/languages/index.ts';
import type { Runtime } from '../../programs/port/index.ts';
import { type DatabaseControl, delayOf, inputRefusalOf, reportDelay, Scheduler } from '../../programs/regions/index.ts';
import type { Installation } from '../application/index.ts';
import { type SessionHost, TerminalSession } from '../sessions/index.ts';
import { DIALOGS, homeDialog } from './dialogs.ts';
import { Stager } from './stager.ts';

/** Runs a flow's text on a fresh system. Flows are a layer above, so whoever starts a system passes this in. */
export type TryFlow = (text: string, installation: Installation) => Promise<FlowOutcome>;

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
  /** The files of DD names, for the BMPs that the operator starts. */
  readonly files?: ReadonlyMap<string, string> | undefined;
  readonly tryFlow?: TryFlow | undefined;
  readonly storage?: Pick<StoreOptions, 'limits' | 'disk'>;
}

/** A running IMS: its parts put together on a data folder, and the host of its terminals. */
export class System implements Host, SessionHost {
  readonly control: ControlRegion;
  readonly resources: Resources;
  readonly tm: TransactionManager;
  readonly scheduler: Scheduler;
  readonly databases: DatabaseControl;
  readonly operator: Operator;
  readonly masterStates: MasterStates;
  readonly jobs: JobList;
  readonly terminals = new Set<DialogTerminal>();
  /** Tells of each terminal that connects. */
  readonly connections = new Channel<DialogTerminal>();
  /** Loaded when somebody first asks for it. */
  tutor: Promise<Tutor> | undefined;
  readonly tryFlow: TryFlow | undefined;
  /** Settles when the system is down. It rejects if a fault, such as a full disk, brought it down. */
  readonly stopped: Promise<void>;
  /** By LTERM. */
  readonly #sessions = new Map<string, TerminalSession>();
  readonly #stager: Stager;
  readonly #ownRuntime: Runtime | undefined;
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
        system?.control.console.post(checkpointMessage(clock, checkpoint), ...oldCopyWarning(store)),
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
    this.#ownRuntime = options.runtime ? undefined : runtime;
    this.tryFlow = options.tryFlow;
    this.#stager = new Stager(installation, runtime);
    this.stopped = new Promise((resolve, reject) => {
      this.#settle = (fault) => (fault ? reject(fault) : resolve());
    });
    const mayEnter = (user: string, code: string): boolean => this.operator.security.mayEnter(user, code);
    this.control = new ControlRegion(store, clock, installation.libraries, (error) => this.crash(error));
    this.resources = this.control.resources;
    const queues = new QueueManager(this.control);
    this.scheduler = new Scheduler(this.control, queues, {
      runtime,
      prepareDatabase: (name) => prepareDatabase(store, this.resources.libraries.databases, name),
      issueCommand: (text, job) => this.operator.issueFromProgram(text, job),
      mayEnter,
    });
    this.databases = this.scheduler.databases;
    this.tm = new TransactionManager(this.control, queues, {
      mayEnter,
      refusalOf: (transaction) => inputRefusalOf(this.scheduler, transaction),
      delayOf: (input) => delayOf(this.scheduler, input),
      reportDelay: (input) => reportDelay(this.scheduler, input),
    });
    this.operator = new Operator(this, {
      signOn,
      files: options.files ?? new Map(),
      applicationFolders: installation.applications.map(({ folder }) => folder),
      stage: (changed) => this.#stager.stage(changed),
      shutDown: (kind) => this.stop(kind),
      restart: (kind) => this.#restart(kind, true),
    });
    this.masterStates = new MasterStates(this.control);
    this.jobs = new JobList(this);
    if (start === 'manual') this.#askForRestart();
    else this.#restart(store.restart.kind, start !== 'batch');
  }

  get installation(): Installation {
    return this.#stager.installation;
  }

  /** Compiles the programs now, not at their first scheduling, and tells the master of their errors. */
  async compilePrograms(): Promise<void> {
    this.control.console.post(...(await this.#stager.compilePrograms()));
  }

  async attach(request: AttachRequest, terminal: TerminalEnd): Promise<HostEnd> {
    const session = new TerminalSession(this, request, terminal);
    this.#sessions.set(session.lterm, session);
    this.terminals.add(session.terminal);
    this.connections.emit(session.terminal);
    return session;
  }

  sessionEnded(terminal: DialogTerminal): void {
    this.#sessions.delete(terminal.lterm.name);
    this.terminals.delete(terminal);
    this.scheduler.stepper.turnOff(terminal.lterm.name);
    terminal.stream.filter?.ended();
    this.masterStates.release(terminal.lterm);
  }

  homeDialog(terminal: DialogTerminal): Dialog {
    return homeDialog(this, terminal);
  }

  dialogNamed(name: string, terminal: DialogTerminal, text: string): Dialog | undefined {
    return DIALOGS.get(name)?.(this, terminal, text);
  }

  /** The MFS format on a terminal's screen, if there is one. */
  describeScreen(lterm: string): ScreenDescription | undefined {
    return this.#sessions.get(lterm)?.screen.mfs.describe();
  }

  /** Shows news from imslab itself on the master terminal and the other local ones. */
  announce(lines: readonly string[]): void {
    const { lterms, master } = this.resources;
    this.control.console.post(...lines);
    for (const [name, session] of this.#sessions) {
      if (name !== master.name && !lterms.get(name)?.subscriber?.remoteAddress) session.screen.announce(lines);
    }
  }

  /** Resolves when nothing more will happen until somebody acts. */
  whenQuiet(): Promise<void> {
    return this.control.whenQuiet();
  }

  /**
   * Shuts down in good order. Queued input and undelivered output are kept for the next start. A purge first works off
   * all that can be scheduled, however long that takes; a freeze that comes later cuts it short.
   */
  async stop(kind: ShutdownKind = 'freeze'): Promise<void> {
    const { control, scheduler } = this;
    // A shutdown checkpoint would make the next start a warm one.
    if (control.state === 'awaiting restart' && control.store.restart.kind === 'emergency') this.crash();
    if (!control.isUp) return;
    control.state = 'shutting down';
    this.operator.security.close();
    if (kind === 'purge') await this.whenQuiet();
    if (kind === 'purge' && scheduler.isHalted) return;
    await scheduler.drain();
    if (!control.isUp) return;
    this.#detach('IMS has shut down');
    try {
      await control.store.close(kind);
      this.#reportShutdown(kind);
      this.#settle();
    } catch (fault) {
      this.#settle(fault);
    }
  }

  /** Stops at once, as if the process had been killed. The next start is an emergency restart. */
  crash(fault?: unknown): void {
    if (!this.control.isUp) return;
    this.#detach('IMS has ended abnormally');
    this.control.store.abandon();
    this.#settle(fault);
  }

  #askForRestart(): void {
    const { clock, console, store } = this.control;
    const values = { stamp: julianStamp(clock.now()), imsId: this.resources.libraries.imsId };
    console.post(dfsMessage(clock, 'DFS810A', values), RESTART_ADVICE[store.restart.kind]);
  }

  #restart(kind: Restart['kind'], withRegions: boolean): void {
    restart(this.control, this.scheduler.queues, kind);
    this.operator.tracer.refresh();
    if (withRegions) this.scheduler.startDefaultRegions();
  }

  #reportShutdown(kind: ShutdownKind): void {
    const { clock, console } = this.control;
    const kept = this.tm.messages.filter(({ recoverable }) => recoverable).length;
    console.post(checkpointMessage(clock, { time: clock.now(), kind }));
    if (kind === 'dumpq') console.post(`Queued messages in the checkpoint: ${kept}.`);
    console.post(dfsMessage(clock, 'DFS994I', { event: 'IMS SHUTDOWN COMPLETED' }));
  }

  /** Stops all use of the store, which is about to be closed or abandoned. Programs still running are dropped. */
  #detach(reason: string): void {
    this.control.state = 'down';
    this.scheduler.halt();
    this.scheduler.cancelAll();
    this.operator.security.close();
    void this.#ownRuntime?.close?.();
    for (const { subscriber } of [...this.resources.lterms.values()]) subscriber?.close(reason);
  }
}
