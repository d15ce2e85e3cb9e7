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

export function isDiskFull(thrown: unknown): boolean {
  return /ENOSPC|EDQUOT|No space left/.test(`${systemErrorCode(thrown)} ${messageOf(thrown)}`);
}

export const causeOfFailure = (thrown: unknown): string =>
  isDiskFull(thrown) ? 'the disk is full' : messageOf(thrown);
