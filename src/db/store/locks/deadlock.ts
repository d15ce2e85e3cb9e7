import { type Locker, type Obstacle, type Waiting, wantedMode } from './lock.ts';
import type { Blocker, DeadlockLink } from './report.ts';

interface Step {
  readonly waiting: Waiting;
  readonly obstacle: Obstacle;
}

/** Work that has lost this many deadlocks in a row is spared while there is any other choice. */
const MAX_VICTIM_COUNT = 3;

/** A cycle of waits through a unit, if there is one, with the victim that will end it. */
export function findDeadlock(start: Locker): { victim: Locker; cycle: DeadlockLink[] } | undefined {
  const steps = pathBack(start, start, new Set());
  if (!steps) return undefined;
  const chosen = steps.reduce((best, step) =>
    compareAsVictims(step.waiting.locker, best.waiting.locker) < 0 ? step : best,
  );
  const index = steps.indexOf(chosen);
  return { victim: chosen.waiting.locker, cycle: [...steps.slice(index), ...steps.slice(0, index)].map(linkOf) };
}

function pathBack(from: Locker, goal: Locker, visited: Set<Locker>): Step[] | undefined {
  const waiting = from.request?.waiting;
  if (!waiting || visited.has(from)) return undefined;
  visited.add(from);
  for (const obstacle of waiting.lock.obstacles(waiting)) {
    const rest = obstacle.locker === goal ? [] : pathBack(obstacle.locker, goal, visited);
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

function linkOf({ waiting, obstacle }: Step): DeadlockLink {
  const { locker, lock } = waiting;
  return { unit: locker.summary(), name: lock.name, mode: wantedMode(waiting), blocker: blockerOf(obstacle) };
}

export function blockerOf({ locker, mode, how }: Obstacle): Blocker {
  return { unit: locker.summary(), mode, how };
}
