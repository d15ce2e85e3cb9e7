import { UserError } from '../../base/errors/user-error.ts';
import type { Change } from '../../db/store/log/records.ts';
import type { Store } from '../../db/store/store.ts';
import { timeText } from './time-text.ts';

/** The frames with `from <= position < before`. */
export interface Stretch {
  readonly from: number;
  readonly before: number;
}

export interface Commit {
  readonly time: Date;
  /** Those that were asked for, so there may be none. */
  readonly changes: readonly Change[];
}

/** The committed changes to some databases, each within its own stretches of log. The log is read once. */
export function* commitsIn(store: Store, wanted: ReadonlyMap<string, readonly Stretch[]>): Generator<Commit> {
  const stretchAt = (database: string, position: number): Stretch | undefined =>
    wanted.get(database)?.find(({ from, before }) => from <= position && position < before);
  for (const stretch of joined([...wanted.values()].flat())) {
    for (const { position, time, loads, changes } of store.log.read(stretch)) {
      // A stretch may begin with the record of the file that it belongs to.
      const load = loads.find(({ name }) => (stretchAt(name, position)?.from ?? position) < position);
      if (load) throw new UserError(`${load.name} got a new file at ${timeText(time)}. Take a new image copy.`);
      yield { time, changes: changes.filter(({ database }) => stretchAt(database, position)) };
    }
  }
}

function joined(stretches: readonly Stretch[]): Stretch[] {
  const result: Stretch[] = [];
  for (const stretch of stretches.filter(({ from, before }) => from < before).sort((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (!last || last.before < stretch.from) result.push(stretch);
    else result[result.length - 1] = { from: last.from, before: Math.max(last.before, stretch.before) };
  }
  return result;
}
