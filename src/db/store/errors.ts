// The store's errors, and its health after a failure.

import { messageOf, systemErrorCode, UserError } from '../../base/errors/index.ts';

/** The store could not write, and has stopped. Nothing since its last flush counts as done. */
export class StoreFailure extends UserError {}

/** The store was closed or abandoned before this could be done. */
export class StoreClosedError extends Error {}

/** A file was deleted while the store was writing it. */
export class FileGoneError extends Error {}

/** Log that was once whole on disk cannot be read. */
export class LogDamagedError extends UserError {}

/** The last resort for a data folder that cannot be opened. */
export const SALVAGE_ADVICE =
  'With no such copy, "imslab db salvage NEWFOLDER" makes a new data folder from what the database files hold.';

/** A database's file is missing, damaged or not the one that the log expects. */
export class DatabaseLostError extends UserError {
  constructor(
    readonly database: string,
    readonly reason: string,
  ) {
    super(`Database ${database} cannot be used: ${reason}. Put the right file back, or recover or load the database.`);
  }
}

/** The change was refused and not made. The unit of work is intact and can be backed out. */
export class UnitTooLargeError extends UserError {}

function isDiskFull(thrown: unknown): boolean {
  return /ENOSPC|EDQUOT|No space left/.test(`${systemErrorCode(thrown)} ${messageOf(thrown)}`);
}

export const causeOfFailure = (thrown: unknown): string =>
  isDiskFull(thrown) ? 'the disk is full' : messageOf(thrown);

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
