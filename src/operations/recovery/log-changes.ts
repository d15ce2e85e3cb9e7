import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import type { Frame, LogInterval, Store } from '../../db/store/index.ts';

/** `changes` has only those that were asked for, so there may be none. */
type Commit = Pick<Frame, 'time' | 'changes'>;

/** Keeps the log from being deleted, from a position on, while `use` runs. */
export function withLogHeld<T>(store: Store, from: number, use: () => Promise<T>): Promise<T> {
  const release = store.log.hold(from);
  return use().finally(release);
}

/** The committed changes to some databases, each within its own intervals of log. The log is read once. */
export function* commitsIn(store: Store, wanted: ReadonlyMap<string, readonly LogInterval[]>): Generator<Commit> {
  const intervalAt = (database: string, position: number): LogInterval | undefined =>
    wanted.get(database)?.find(({ from, before }) => from <= position && position < before);
  for (const interval of joined([...wanted.values()].flat())) {
    for (const { position, time, loads, changes } of store.log.read(interval)) {
      // An interval may begin with the record of the file that it belongs to.
      const load = loads.find(({ name }) => (intervalAt(name, position)?.from ?? position) < position);
      if (load) throw new UserError(`${load.name} got a new file at ${timeText(time)}. Take a new image copy.`);
      yield { time, changes: changes.filter(({ database }) => intervalAt(database, position)) };
    }
  }
}

function joined(intervals: readonly LogInterval[]): LogInterval[] {
  const result: LogInterval[] = [];
  for (const interval of intervals.filter(({ from, before }) => from < before).sort((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (!last || last.before < interval.from) result.push(interval);
    else result[result.length - 1] = { from: last.from, before: Math.max(last.before, interval.before) };
  }
  return result;
}
