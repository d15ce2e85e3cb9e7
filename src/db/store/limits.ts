import { MEGABYTE, STORE_LIMITS } from '../../base/limits/index.ts';

export interface StoreLimits {
  /** The log switches to a new file at this size. */
  readonly logFileBytes: number;
  /** A checkpoint is taken after this much log, which bounds the time of a restart. */
  readonly checkpointBytes: number;
  /** The oldest archived log is deleted beyond this size. */
  readonly archiveBytes: number;
  /** Log that image copies need is kept up to this size. */
  readonly heldArchiveBytes: number;
  /** Up to this size, every page of a database's file is checked at every opening, and not only at the first. */
  readonly fullCheckBytes: number;
  /** The most memory that one unit of work's changes may take. */
  readonly unitBytes: number;
  /** From this many record locks of one mode in one database, a unit takes the whole database if it is free. */
  readonly escalateLocks: number;
  /** At this many, it waits for the whole database. */
  readonly mostLocks: number;
}

export const DEFAULT_LIMITS: StoreLimits = { ...STORE_LIMITS, fullCheckBytes: 32 * MEGABYTE };
