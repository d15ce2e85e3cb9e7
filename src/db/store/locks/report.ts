import type { UnitIdentity } from '../log/records.ts';
import type { LockMode, LockName } from '../table.ts';

/** A unit of work, as it was when a report was made. */
export interface UnitSummary extends UnitIdentity {
  readonly id: number;
  /** The number of its uncommitted changes. */
  readonly changes: number;
}

export interface UnitLock {
  readonly unit: UnitSummary;
  readonly name: LockName;
  readonly mode: LockMode;
}

/** A unit that blocks another. */
export interface Blocker {
  readonly unit: UnitSummary;
  readonly mode: LockMode;
  /** `records`: it holds record locks in a database that is wanted whole. `queued`: it asked first, and waits too. */
  readonly how: 'holds' | 'records' | 'queued';
}

/** The name is that of the whole database if a lock on that is what blocks a record lock. */
export interface LockWait extends UnitLock {
  readonly blockers: readonly Blocker[];
}

/** One step of a deadlock: `unit` wants a lock, and `blocker` is the unit of the next step. */
export interface DeadlockLink extends UnitLock {
  readonly blocker: Blocker;
}

/** Only locks that had to wait are reported as granted. */
export type LockEvent =
  | ({ readonly type: 'wait' } & LockWait)
  | ({ readonly type: 'grant' } & UnitLock)
  | { readonly type: 'deadlock'; readonly cycle: readonly DeadlockLink[] };

/** Rejects the lock wait of the unit that was chosen to end a deadlock. It keeps its locks until it is backed out. */
export class DeadlockError extends Error {
  /** The cycle starts with the victim. */
  constructor(readonly cycle: readonly DeadlockLink[]) {
    const steps = cycle.map(
      ({ unit, name, blocker }) => `${unit.program} waits for ${blocker.unit.program} in ${name.database}`,
    );
    super(`Deadlock: ${steps.join(', and ')}.`);
  }
}
