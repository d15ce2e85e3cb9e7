import { Channel } from '../../base/events/channel.ts';
import type { Clock } from '../../base/events/clock.ts';
import type { Store } from '../../db/store/store.ts';
import { Scheduler } from '../../programs/regions/scheduler.ts';
import { Stepper } from '../../programs/regions/stepper.ts';
import { Activity } from './activity.ts';
import { Conversations } from './conversations.ts';
import { DatabaseControl } from './database-control.ts';
import type { TraceEvent } from './events.ts';
import type { FineEvent } from './fine-events.ts';
import type { Libraries } from './libraries.ts';
import { LineLog } from './line-log.ts';
import { statusRecord } from './log-records.ts';
import { QueueManager } from './queues/queue-manager.ts';
import type { Resource } from './resources/resource.ts';
import { Resources } from './resources/resources.ts';
import { outlastsColdStart, restore, snapshot } from './restart.ts';
import type { RestartPoint } from './restart-point.ts';
import type { Services } from './services.ts';

/** How long a log record that nobody waits for may stay unflushed. */
const LAZY_FLUSH_MS = 50;

export interface TransactionManagerParts {
  readonly store: Store;
  readonly libraries: Libraries;
  readonly clock: Clock;
  readonly services: Services;
  /** A fault that the system cannot go on from. */
  readonly onFailure: (error: unknown) => void;
}

/** IMS's control region: the parts that turn input messages into committed work and replies. */
export class TransactionManager {
  readonly store: Store;
  readonly clock: Clock;
  readonly services: Services;
  readonly resources: Resources;
  readonly conversations: Conversations;
  readonly queues = new QueueManager(this);
  readonly scheduler = new Scheduler(this);
  readonly databases = new DatabaseControl(this);
  readonly activity = new Activity(() => this.scheduler.schedulings.every(({ wait, job }) => wait || job.isEndless));
  /** By program. */
  readonly restartPoints = new Map<string, RestartPoint>();
  /** Messages for the master terminal. */
  readonly console = new LineLog();
  /** What programs print. */
  readonly jobLog = new LineLog();
  readonly trace = new Channel<TraceEvent>();
  readonly fineTrace = new Channel<FineEvent>();
  readonly stepper = new Stepper();
  /** A shutdown has begun, so terminals may enter no more transactions. */
  isShuttingDown = false;
  readonly #onFailure: (error: unknown) => void;
  #lazyFlush: NodeJS.Timeout | undefined;
  #isRunning = true;
  #isAwaitingRestart = true;

  constructor({ store, libraries, clock, services, onFailure }: TransactionManagerParts) {
    this.store = store;
    this.clock = clock;
    this.services = services;
    this.#onFailure = onFailure;
    this.resources = new Resources(libraries, (resource) => this.#logStatus(resource));
    this.conversations = new Conversations(this.resources);
  }

  /** Until `restart`, it has no queues, conversations or statuses, and must be given no work. */
  get isAwaitingRestart(): boolean {
    return this.#isAwaitingRestart;
  }

  /** Restores what the store's log holds, or for a cold start only batch programs' checkpoints. */
  restart(isCold: boolean): void {
    const { store } = this;
    const { records } = store.restart;
    restore(this, isCold ? records.filter(outlastsColdStart) : records);
    store.snapshotWith(() => snapshot(this));
    this.#isAwaitingRestart = false;
    if (isCold && records.length > 0) store.checkpoint('cold');
  }

  /** False once it has been detached from its store. */
  get isRunning(): boolean {
    return this.#isRunning;
  }

  readonly fail = (error: unknown): void => {
    if (this.#isRunning) this.#onFailure(error);
  };

  /** Runs `then` when all that has been logged is on disk, and never if that fails. */
  afterFlush(then: () => void): void {
    const done = this.store.flush().then(() => this.#isRunning && then());
    this.activity.track(done).catch(this.fail);
  }

  /** For records that no reply depends on. They usually ride on the next commit's flush. */
  flushSoon(): void {
    this.#lazyFlush ??= setTimeout(() => {
      this.#lazyFlush = undefined;
      this.store.flush().catch(this.fail);
    }, LAZY_FLUSH_MS).unref();
  }

  /** Stops all use of the store, which is about to be closed or abandoned. Programs still running are dropped. */
  detach(): void {
    this.#isRunning = false;
    clearTimeout(this.#lazyFlush);
    this.scheduler.halt();
    for (const region of this.scheduler.regions.values()) this.scheduler.stopRegion(region, true);
  }

  #logStatus(resource: Resource): void {
    this.queues.apply({ records: [statusRecord(resource)] });
    this.scheduler.wake();
    this.databases.released();
  }
}
