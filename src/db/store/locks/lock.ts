// A lock, its holders and waiters, and what is reported of them.

import type { UnitIdentity } from '../log/records.ts';
import type { LockMode, LockName } from '../table.ts';

/** Modes are bits. A unit with record locks holds an intent on their database, which a whole-database lock sees. */
const INTENT_SHARED = 1;
const INTENT_EXCLUSIVE = 2;
const SHARED = 4;
const EXCLUSIVE = 8;

/** Each mode includes the weaker ones, so holding `bits` covers a request that adds none. */
export const FULL = {
  shared: SHARED | INTENT_SHARED,
  exclusive: EXCLUSIVE | SHARED | INTENT_EXCLUSIVE | INTENT_SHARED,
};
export const INTENT = { shared: INTENT_SHARED, exclusive: INTENT_EXCLUSIVE | INTENT_SHARED };

/** What one unit holds in one database. */
export interface HeldLocks {
  readonly database: DatabaseLocks;
  /** Its bits on the whole database. */
  bits: number;
  /** An upgraded lock is in both lists. */
  readonly records: Record<LockMode, Lock[]>;
}

export interface DatabaseLocks {
  readonly whole: Lock;
  readonly records: Map<string, Lock>;
}

/** A unit of work as the lock manager knows it. */
export interface Locker {
  readonly summary: () => UnitSummary;
  readonly held: Map<string, HeldLocks>;
  request: PendingRequest | undefined;
  /** How often this work has been a deadlock's victim since it last committed. */
  victimCount: number;
}

/** A call for a lock that has to wait: perhaps first for the database, and then for the record. */
interface PendingRequest {
  readonly name: LockName;
  readonly mode: LockMode;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
  readonly waiting: Waiter;
}

export interface Waiter {
  readonly locker: Locker;
  readonly lock: Lock;
  readonly bits: number;
}

export interface Obstacle {
  readonly locker: Locker;
  readonly mode: LockMode;
  readonly how: Blocker['how'];
}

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

export const covers = (held: number, wanted: number): boolean => (held & wanted) === wanted;

const excludes = (a: number, b: number): boolean =>
  (a & EXCLUSIVE) !== 0 || ((a & SHARED) !== 0 && (b & INTENT_EXCLUSIVE) !== 0);
const conflict = (a: number, b: number): boolean => excludes(a, b) || excludes(b, a);

/** The mode in which the record or the whole database is held, if it is more than an intent. */
export function fullMode(bits: number): LockMode | undefined {
  if (bits & EXCLUSIVE) return 'exclusive';
  return bits & SHARED ? 'shared' : undefined;
}

export const intentMode = (bits: number): LockMode => (bits & INTENT_EXCLUSIVE ? 'exclusive' : 'shared');

/** One record or one database: who holds it, and who waits, first come first served. */
export class Lock {
  grants: { readonly locker: Locker; bits: number }[] = [];
  readonly queue: Waiter[] = [];

  /** The key has one character for each byte. */
  constructor(
    readonly database: string,
    readonly key: string,
  ) {}

  get name(): LockName {
    return { database: this.database, key: Buffer.from(this.key, 'latin1') };
  }

  get isUnused(): boolean {
    return this.grants.length === 0 && this.queue.length === 0;
  }

  hasKey(key: Buffer): boolean {
    if (key.length !== this.key.length) return false;
    for (let i = key.length - 1; i >= 0; i--) if (key[i] !== this.key.charCodeAt(i)) return false;
    return true;
  }

  heldBy(locker: Locker): number {
    return this.grants.find((grant) => grant.locker === locker)?.bits ?? 0;
  }

  /** A holder's upgrade passes the queue, which could not move until that holder had finished anyway. */
  canGrant(locker: Locker, bits: number): boolean {
    const [head] = this.queue;
    if (head && head.locker !== locker && this.heldBy(locker) === 0) return false;
    return this.grants.every((grant) => grant.locker === locker || !conflict(grant.bits, bits));
  }

  grant(locker: Locker, bits: number): void {
    const grant = this.grants.find((candidate) => candidate.locker === locker);
    if (grant) grant.bits |= bits;
    // A first push would reserve room for many, and most locks never have a second holder.
    else if (this.grants.length === 0) this.grants = [{ locker, bits }];
    else this.grants.push({ locker, bits });
  }

  /** Returns whether the unit held it. */
  revoke(locker: Locker): boolean {
    const index = this.grants.findIndex((grant) => grant.locker === locker);
    if (index >= 0) this.grants.splice(index, 1);
    return index >= 0;
  }

  enqueue(waiting: Waiter): void {
    if (this.heldBy(waiting.locker) === 0) this.queue.push(waiting);
    else this.queue.unshift(waiting);
  }

  dequeue(waiting: Waiter): void {
    this.queue.splice(this.queue.indexOf(waiting), 1);
  }

  /** A queued request that can be granted now. */
  nextGrantable(): Waiter | undefined {
    return this.queue.find(({ locker, bits }) => this.canGrant(locker, bits));
  }

  /** Everyone that a queued request waits for: holders first, then those ahead of it. */
  obstacles(waiting: Waiter): Obstacle[] {
    const holders = this.grants
      .filter(({ locker, bits }) => locker !== waiting.locker && conflict(bits, waiting.bits))
      .map(({ locker, bits }): Obstacle => {
        const mode = fullMode(bits);
        return mode ? { locker, mode, how: 'holds' } : { locker, mode: intentMode(bits), how: 'records' };
      });
    if (this.heldBy(waiting.locker) !== 0) return holders;
    const ahead = this.queue
      .slice(0, this.queue.indexOf(waiting))
      .filter(({ locker }) => !holders.some((holder) => holder.locker === locker))
      .map(({ locker, bits }): Obstacle => ({ locker, mode: intentMode(bits), how: 'queued' }));
    return [...holders, ...ahead];
  }
}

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
