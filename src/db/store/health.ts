import { causeOfFailure, FileGoneError, isDiskFull, StoreClosedError, StoreFailure } from './errors.ts';

/** Whether a store may still write. After one failed write it never does again, since what is on disk is unknown. */
export class Health {
  #stoppedBy: Error | undefined;

  constructor(
    private readonly folder: string,
    private readonly onFailure: (failure: StoreFailure) => void,
  ) {}

  get isRunning(): boolean {
    return this.#stoppedBy === undefined;
  }

  check(): void {
    if (this.#stoppedBy) throw this.#stoppedBy;
  }

  stop(): void {
    this.#stoppedBy ??= new StoreClosedError(`The data folder ${this.folder} is closed.`);
  }

  /** Runs an action that writes `what`. If it throws, the store stops. */
  writing<T>(what: string, action: () => T): T {
    this.check();
    try {
      return action();
    } catch (cause) {
      throw this.fail(what, cause);
    }
  }

  /** Runs writes that nobody waits for. A failure is reported only to the listener. */
  inBackground<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (cause) {
      return void this.fail('a checkpoint', cause);
    }
  }

  /** Stops the store, and returns the error that stopped it first. */
  fail(what: string, cause: unknown): Error {
    if (this.#stoppedBy) return this.#stoppedBy;
    const message = `Cannot write ${what} in ${this.folder}: ${causeOfFailure(cause)}. ${adviceFor(cause)}`;
    const failure = new StoreFailure(message, { cause });
    this.#stoppedBy = failure;
    // The listener may well close the store, so it must not run in the middle of the write that failed.
    queueMicrotask(() => this.onFailure(failure));
    return failure;
  }
}

function adviceFor(cause: unknown): string {
  if (cause instanceof FileGoneError) return 'The system has stopped, as no further work could be kept.';
  return `All acknowledged work is safe. ${isDiskFull(cause) ? 'Free some space' : 'Fix the fault'} and start again.`;
}
