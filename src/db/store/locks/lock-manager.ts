// Program isolation: grants record and database locks, queues the requests that must wait, and ends deadlocks.

import type { StoreLimits } from '../limits.ts';
import type { LockMode, LockName } from '../table.ts';
import type {
  Blocker,
  DatabaseLocks,
  DeadlockLink,
  HeldLocks,
  LockEvent,
  Locker,
  LockWait,
  Obstacle,
  UnitLock,
  Waiter,
} from './lock.ts';
import { covers, DeadlockError, FULL, fullMode, INTENT, intentMode, Lock } from './lock.ts';

const MODES = ['shared', 'exclusive'] as const;

/** Work that has been the victim of this many deadlocks in a row is chosen again only as a last resort. */
const MAX_VICTIM_COUNT = 3;

interface WaitEdge {
  readonly waiting: Waiter;
  readonly obstacle: Obstacle;
}

export class LockManager {
  readonly #databases = new Map<string, DatabaseLocks>();
  #listener: ((event: LockEvent) => void) | undefined;

  constructor(private readonly limits: Pick<StoreLimits, 'escalateLocks' | 'mostLocks'>) {}

  held(): UnitLock[] {
    return this.#allLocks().flatMap((lock) =>
      lock.grants.flatMap(({ locker, bits }) => {
        const mode = fullMode(bits);
        return mode ? [{ unit: locker.summary(), name: lock.name, mode }] : [];
      }),
    );
  }

  waits(): LockWait[] {
    return this.#allLocks().flatMap((lock) => lock.queue.map(describeWait));
  }

  /** Sets or removes the one listener. It is called synchronously, and must not take or release locks. */
  listen(listener: ((event: LockEvent) => void) | undefined): void {
    this.#listener = listener;
  }

  acquire(locker: Locker, name: LockName, mode: LockMode): Promise<void> | undefined {
    if (locker.request) return Promise.reject(new Error('A unit of work can wait for only one lock at a time.'));
    const waiting = this.#take(locker, name, mode);
    if (!waiting) return undefined;
    const done = new Promise<void>((resolve, reject) => {
      locker.request = { name, mode, resolve, reject, waiting };
    });
    this.#wait(waiting);
    return done;
  }

  /** Rejects the unit's wait, if it has one. */
  cancel(locker: Locker, error: Error): void {
    const { request } = locker;
    if (!request) return;
    locker.request = undefined;
    request.reject(error);
    request.waiting.lock.dequeue(request.waiting);
    this.#wake(request.waiting.lock);
  }

  /** Rejects every wait, and grants none. */
  cancelAll(error: Error): void {
    for (const { locker } of this.#allLocks().flatMap((lock) => lock.queue.splice(0))) {
      locker.request?.reject(error);
      locker.request = undefined;
    }
  }

  releaseAll(locker: Locker): void {
    if (locker.request) this.cancel(locker, new Error('The unit of work ended while it was waiting for a lock.'));
    for (const { database, records } of locker.held.values()) {
      for (const lock of records.exclusive) this.#release(locker, lock);
      for (const lock of records.shared) this.#release(locker, lock);
      this.#release(locker, database.whole);
    }
    locker.held.clear();
  }

  #allLocks(): Lock[] {
    return [...this.#databases.values()].flatMap(({ whole, records }) => [whole, ...records.values()]);
  }

  /** Takes as much of what a lock needs as is free, and returns the step that must wait, if any. */
  #take(locker: Locker, name: LockName, mode: LockMode): Waiter | undefined {
    const held = this.#heldIn(locker, name.database);
    if (covers(held.bits, FULL[mode])) return undefined;
    const { whole } = held.database;
    const count = held.records[mode].length;
    const needsWhole = name.key.length === 0 || count >= this.limits.mostLocks;
    if (needsWhole || count >= this.limits.escalateLocks) {
      const bits = FULL[mode];
      if (whole.canGrant(locker, bits)) return this.#grantWhole(locker, held, bits);
      if (needsWhole) return { locker, lock: whole, bits };
    }
    if (!covers(held.bits, INTENT[mode])) {
      if (!whole.canGrant(locker, INTENT[mode])) return { locker, lock: whole, bits: INTENT[mode] };
      this.#grantWhole(locker, held, INTENT[mode]);
    }
    return this.#takeRecord(locker, held, name, mode);
  }

  #takeRecord(locker: Locker, held: HeldLocks, name: LockName, mode: LockMode): Waiter | undefined {
    // A call often asks twice for one record, and this saves converting the key to a string.
    if (held.records[mode].at(-1)?.hasKey(name.key)) return undefined;
    const key = name.key.toString('latin1');
    const bits = FULL[mode];
    let lock = held.database.records.get(key);
    if (!lock) {
      lock = new Lock(name.database, key);
      held.database.records.set(key, lock);
    } else if (covers(lock.heldBy(locker), bits)) return undefined;
    else if (!lock.canGrant(locker, bits)) return { locker, lock, bits };
    lock.grant(locker, bits);
    held.records[mode].push(lock);
    return undefined;
  }

  /** Grants a lock on the whole database, and releases the record locks that it covers. */
  #grantWhole(locker: Locker, held: HeldLocks, bits: number): undefined {
    held.database.whole.grant(locker, bits);
    held.bits |= bits;
    for (const mode of MODES) {
      if (!covers(bits, FULL[mode])) continue;
      for (const lock of held.records[mode].splice(0)) {
        if (covers(bits, lock.heldBy(locker))) this.#release(locker, lock);
      }
    }
  }

  #heldIn(locker: Locker, name: string): HeldLocks {
    const known = locker.held.get(name);
    if (known) return known;
    const database = this.#databases.get(name) ?? { whole: new Lock(name, ''), records: new Map() };
    const held = { database, bits: 0, records: { shared: [], exclusive: [] } };
    this.#databases.set(name, database);
    locker.held.set(name, held);
    return held;
  }

  #wait(waiting: Waiter): void {
    waiting.lock.enqueue(waiting);
    this.#listener?.({ type: 'wait', ...describeWait(waiting) });
    // Only a new wait can close a cycle, but it may close several.
    for (let found = findDeadlock(waiting.locker); found; found = findDeadlock(waiting.locker)) {
      found.victim.victimCount++;
      this.#listener?.({ type: 'deadlock', cycle: found.cycle });
      this.cancel(found.victim, new DeadlockError(found.cycle));
    }
  }

  #release(locker: Locker, lock: Lock): void {
    if (lock.revoke(locker)) this.#wake(lock);
  }

  #wake(lock: Lock): void {
    for (let next = lock.nextGrantable(); next; next = lock.nextGrantable()) this.#resume(next);
    const records = lock.isUnused ? this.#databases.get(lock.database)?.records : undefined;
    if (records?.get(lock.key) === lock) records.delete(lock.key);
  }

  /** Grants the lock that a request has waited for, and then tries for any record lock that it still needs. */
  #resume(waiting: Waiter): void {
    const { locker, lock, bits } = waiting;
    const { request } = locker;
    lock.dequeue(waiting);
    if (!request) return;
    locker.request = undefined;
    const held = this.#heldIn(locker, lock.database);
    const isDatabase = lock === held.database.whole;
    if (isDatabase) this.#grantWhole(locker, held, bits);
    else {
      lock.grant(locker, bits);
      held.records[request.mode].push(lock);
    }
    const next = isDatabase ? this.#take(locker, request.name, request.mode) : undefined;
    if (next) {
      locker.request = { ...request, waiting: next };
      this.#wait(next);
      return;
    }
    this.#listener?.({ type: 'grant', unit: locker.summary(), name: request.name, mode: request.mode });
    request.resolve();
  }
}

/** A cycle of waits through a unit, if there is one, with the victim that will end it. */
function findDeadlock(start: Locker): { victim: Locker; cycle: DeadlockLink[] } | undefined {
  const steps = waitPath(start, start, new Set());
  if (!steps) return undefined;
  const chosen = steps.reduce((best, step) =>
    compareAsVictims(step.waiting.locker, best.waiting.locker) < 0 ? step : best,
  );
  const index = steps.indexOf(chosen);
  const fromVictim = [...steps.slice(index), ...steps.slice(0, index)];
  const cycle = fromVictim.map(({ waiting, obstacle }) => ({ ...wantedBy(waiting), blocker: blockerOf(obstacle) }));
  return { victim: chosen.waiting.locker, cycle };
}

function waitPath(from: Locker, goal: Locker, visited: Set<Locker>): WaitEdge[] | undefined {
  const waiting = from.request?.waiting;
  if (!waiting || visited.has(from)) return undefined;
  visited.add(from);
  for (const obstacle of waiting.lock.obstacles(waiting)) {
    const rest = obstacle.locker === goal ? [] : waitPath(obstacle.locker, goal, visited);
    if (rest) return [{ waiting, obstacle }, ...rest];
  }
  return undefined;
}

/** The better victim comes first: online before batch, then the fewest changes, then the youngest. */
function compareAsVictims(a: Locker, b: Locker): number {
  const protection = ({ victimCount }: Locker): number => (victimCount >= MAX_VICTIM_COUNT ? victimCount : 0);
  const [one, other] = [a.summary(), b.summary()];
  return (
    protection(a) - protection(b) ||
    Number(one.batch) - Number(other.batch) ||
    one.changes - other.changes ||
    other.id - one.id
  );
}

export function describeWait(waiting: Waiter): LockWait {
  return { ...wantedBy(waiting), blockers: waiting.lock.obstacles(waiting).map(blockerOf) };
}

function wantedBy({ locker, lock, bits }: Waiter): UnitLock {
  return { unit: locker.summary(), name: lock.name, mode: intentMode(bits) };
}

const blockerOf = ({ locker, mode, how }: Obstacle): Blocker => ({ unit: locker.summary(), mode, how });
