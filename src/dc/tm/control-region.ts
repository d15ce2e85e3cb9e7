import { Channel, type Clock } from '../../base/events/index.ts';
import { KEPT_LOG_LINES } from '../../base/limits/index.ts';
import type { LogRecord, Store } from '../../db/store/index.ts';
import { EventStream } from '../events/index.ts';
import type { Libraries } from '../libraries/index.ts';
import { type RestartPoint, statusRecord } from './log-records.ts';
import { Resources } from './resources.ts';

/** How long a log record that nobody waits for may stay unflushed. */
const LAZY_FLUSH_MS = 50;

/** What all parts of a running system share: its store, clock, resources and messages, and whether it is busy. */
export class ControlRegion {
  readonly resources: Resources;
  readonly events = new EventStream();
  /** Messages for the master terminal. */
  readonly console = new LineLog();
  /** What programs print. */
  readonly jobLog = new LineLog();
  /** The last symbolic checkpoint of each batch program that has not ended normally since. */
  readonly restartPoints = new Map<string, RestartPoint>();
  /**
   * `awaiting restart`: it has no queues, conversations or statuses yet, and must be given no work. `shutting down`:
   * terminals may enter no more transactions. `down`: the store must no longer be used.
   */
  state: 'awaiting restart' | 'running' | 'shutting down' | 'down' = 'awaiting restart';
  /** The system is quiet only while this is true. The scheduler sets it, and calls `checkQuiet` when it may be. */
  areRegionsIdle = (): boolean => true;
  readonly #quietWaiters: (() => void)[] = [];
  #pending = 0;
  #isFlushDue = false;

  constructor(
    readonly store: Store,
    readonly clock: Clock,
    libraries: Libraries,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.resources = new Resources(libraries);
    this.resources.changes.listen((resource) => this.log(statusRecord(resource)));
  }

  get isUp(): boolean {
    return this.state !== 'down';
  }

  /** Brings the system down for a fault that it cannot go on from. */
  readonly fail = (error: unknown): void => {
    if (this.isUp) this.onFailure(error);
  };

  /** Logs records that no reply depends on. They usually reach the disk with the next commit's flush. */
  log(...records: readonly LogRecord[]): void {
    this.store.append(records);
    this.flushSoon();
  }

  flushSoon(): void {
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    setTimeout(() => {
      this.#isFlushDue = false;
      if (this.isUp) this.store.flush().catch(this.fail);
    }, LAZY_FLUSH_MS).unref();
  }

  /** Runs `then` when all that has been logged is on disk, and never if that fails. */
  afterFlush(then: () => void): void {
    this.inBackground(this.store.flush().then(() => this.isUp && then()));
  }

  /** The system is not quiet until `work` has settled. */
  async track<T>(work: Promise<T>): Promise<T> {
    this.#pending++;
    try {
      return await work;
    } finally {
      this.#pending--;
      this.checkQuiet();
    }
  }

  /** Tracks work that nobody awaits. If it fails, so does the system. */
  inBackground(work: Promise<unknown>): void {
    this.track(work).catch(this.fail);
  }

  /** Resolves when nothing more will happen until somebody acts. That lets a flow wait without sleeping. */
  whenQuiet(): Promise<void> {
    return new Promise((resolve) => {
      this.#quietWaiters.push(resolve);
      this.checkQuiet();
    });
  }

  /** The check waits for the next turn, so that promises which have settled are acted on first. */
  checkQuiet(): void {
    if (this.#quietWaiters.length === 0) return;
    setImmediate(() => {
      if (this.#pending === 0 && this.areRegionsIdle()) for (const resolve of this.#quietWaiters.splice(0)) resolve();
    });
  }
}

/** Lines of text for whoever listens, with the latest kept for whoever comes later. */
export class LineLog extends Channel<string> {
  readonly #recent: string[] = [];

  get recent(): readonly string[] {
    return this.#recent.slice(-KEPT_LOG_LINES);
  }

  /** Listens, starting with the recent lines. Returns the function that stops it. */
  follow(listener: (line: string) => void): () => void {
    for (const line of this.recent) listener(line);
    return this.listen(listener);
  }

  post(...lines: readonly string[]): void {
    for (const line of lines) {
      this.#recent.push(line);
      this.emit(line);
    }
    if (this.#recent.length > 2 * KEPT_LOG_LINES) this.#recent.splice(0, this.#recent.length - KEPT_LOG_LINES);
  }
}
