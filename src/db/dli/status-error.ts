import type { Status } from './status-codes.ts';

/**
 * Thrown inside the engine to end a call with a status code and undo its changes.
 * It is no Error, because it is an ordinary outcome and a stack trace would only cost time.
 */
export class StatusError {
  readonly status: Status;

  constructor(status: Status) {
    this.status = status;
  }
}

export function failWith(status: Status): never {
  throw new StatusError(status);
}
