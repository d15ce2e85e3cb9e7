import { UserError } from '../../../base/errors/user-error.ts';
import { UnitTooLargeError } from '../../../db/store/errors.ts';
import type { Frame } from '../../../db/store/log/frame.ts';
import type { Change } from '../../../db/store/log/records.ts';
import { pacer, type RecoveryEnvironment, type UtilityOptions } from '../environment.ts';
import { describeEntry } from '../print/database-changes.ts';
import { timeText } from '../time-text.ts';
import { isWorkOf } from './find-run.ts';

export interface NetWork {
  /** Each from the entry's state at the start to its state now. */
  readonly changes: readonly Change[];
  /** Whether other programs changed these databases in the same time. */
  readonly isShared: boolean;
}

const CHANGE_OVERHEAD = 300;

const nameOf = ({ database, key }: Change): string => `${database} ${key.toString('latin1')}`;
const isSame = (a: Buffer | undefined, b: Buffer | undefined): boolean => (a && b ? a.equals(b) : a === b);
/** A view would keep the whole log file in memory. */
const own = (bytes: Buffer | undefined): Buffer | undefined => bytes && Buffer.from(bytes);

export function refusal(program: string, why: string): UserError {
  return new UserError(
    `${program} cannot be backed out: ${why}. Nothing has changed. A recovery to a time can undo both.`,
  );
}

/** The sum of a batch program's changes. */
class Tally {
  readonly changes = new Map<string, Change>();
  #bytes = 0;

  constructor(private readonly mostBytes: number) {}

  add(change: Change): void {
    const { database, key, before, after } = this.changes.get(nameOf(change)) ?? this.#first(change);
    const net = { database, key, before, after: own(change.after) };
    this.#bytes += (net.after?.length ?? 0) - (after?.length ?? 0);
    if (isSame(before, net.after)) this.#forget(net);
    else this.changes.set(nameOf(net), net);
    if (this.#bytes > this.mostBytes) throw new UnitTooLargeError();
  }

  #first({ database, key, before }: Change): Change {
    this.#bytes += CHANGE_OVERHEAD + key.length + (before?.length ?? 0);
    return { database, key: Buffer.from(key), before: own(before), after: undefined };
  }

  #forget(change: Change): void {
    this.changes.delete(nameOf(change));
    this.#bytes -= CHANGE_OVERHEAD + change.key.length + 2 * (change.before?.length ?? 0);
  }
}

/**
 * What a batch program has done to some databases from a position on. Throws if others changed the same entries later.
 */
export async function netWork(
  env: RecoveryEnvironment,
  program: string,
  from: number,
  members: readonly string[],
  options: UtilityOptions,
): Promise<NetWork> {
  const pace = pacer(options, `Reading the work of ${program}`);
  const tally = new Tally(env.store.limits.unitBytes);
  let isShared = false;
  for (const frame of env.store.log.read({ from })) {
    const changes = frame.changes.filter(({ database, key }) => key[0] && members.includes(database));
    if (isWorkOf(program, frame)) for (const change of changes) tally.add(change);
    else {
      isShared ||= changes.length > 0;
      const clash = clashOf(env, frame, changes, tally) ?? newFileOf(env, frame, members, tally);
      if (clash) throw refusal(program, clash);
    }
    await pace(changes.length);
  }
  return { changes: [...tally.changes.values()], isShared };
}

function clashOf(
  env: RecoveryEnvironment,
  { sync, time }: Frame,
  changes: readonly Change[],
  tally: Tally,
): string | undefined {
  const change = changes.find((each) => tally.changes.has(nameOf(each)));
  const what = change && `${describeEntry(env.databases, change)} in ${change.database}`;
  return what && `${sync?.program} changed ${what} after it, in unit ${sync?.unit} at ${timeText(time)}`;
}

/** A full recovery brings back the same entries. Any other new file makes the before images worthless. */
function newFileOf(
  { store }: RecoveryEnvironment,
  frame: Frame,
  members: readonly string[],
  tally: Tally,
): string | undefined {
  const load = frame.loads.find(({ name, loadId }) => {
    const recovered = store.recon.loadsOf(name).find((each) => each.loadId === loadId)?.recovered;
    return members.includes(name) && (!recovered || recovered.time !== undefined);
  });
  if (!load || tally.changes.size === 0) return undefined;
  return `${load.name} was loaded, or recovered to an earlier time, at ${timeText(frame.time)}`;
}
