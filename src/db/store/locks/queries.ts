import { blockerOf } from './deadlock.ts';
import { type DatabaseLocks, fullMode, type Waiting, wantedMode } from './lock.ts';
import type { LockWait, UnitLock } from './report.ts';

export function describeWait(waiting: Waiting): LockWait {
  const { locker, lock } = waiting;
  const blockers = lock.obstacles(waiting).map(blockerOf);
  return { unit: locker.summary(), name: lock.name, mode: wantedMode(waiting), blockers };
}

export function locksHeldIn({ whole, records }: DatabaseLocks): UnitLock[] {
  return [whole, ...records.values()].flatMap((lock) =>
    lock.grants.flatMap(({ locker, bits }) => {
      const mode = fullMode(bits);
      return mode ? [{ unit: locker.summary(), name: lock.name, mode }] : [];
    }),
  );
}

export function waitsIn({ whole, records }: DatabaseLocks): LockWait[] {
  return [whole, ...records.values()].flatMap((lock) => lock.queue.map(describeWait));
}
