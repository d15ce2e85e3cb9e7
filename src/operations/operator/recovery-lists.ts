// The Online Recovery Service's lists of databases, which /RECOVER builds and starts.

import { UserError } from '../../base/errors/user-error.ts';
import type { OnlineSystem } from '../../programs/regions/region.ts';
import { runOnline } from '../databases/online.ts';

export type StartOption = 'OFFLINE' | 'STALOCAL' | 'STAGLOBAL';

/** Databases that go together. */
export interface RecoveryEntry {
  readonly members: readonly string[];
  /** Those that the operator named. */
  readonly named: readonly string[];
  readonly startOption: StartOption;
  status: 'NORMAL' | 'FAILED' | 'STOPPED';
  /** While its list is being recovered. */
  stop?: AbortController | undefined;
}

/** A recovery under way. */
export interface Recovering {
  readonly time: Date | undefined;
  readonly continuesOnError: boolean;
  lastProcessed?: Date | undefined;
}

export interface RecoveryList {
  readonly token: string;
  entries: RecoveryEntry[];
  recovering?: Recovering | undefined;
}

const TOKEN_DIGITS = 5;
const MOST_LISTS = 100;

export class RecoveryLists {
  readonly byToken = new Map<string, RecoveryList>();
  #lastNumber = 0;

  /** The list with a token, or with none the only list. */
  find(token: string): RecoveryList {
    const [only, second] = this.byToken.values();
    const list = token ? this.byToken.get(token) : second ? undefined : only;
    if (list) return list;
    if (!only) throw new UserError('There is no recovery list. /RECOVER ADD DB name begins one.');
    throw new UserError(`Name the list with RCVTOKEN: ${[...this.byToken.keys()].join(', ')}.`);
  }

  /** Without a token, it adds to the list that is being built, or begins one. */
  add(token: string, entry: RecoveryEntry): RecoveryList {
    const lists = [...this.byToken.values()];
    const list = token ? this.byToken.get(token) : lists.findLast(({ recovering }) => !recovering);
    const isSame = ({ members }: RecoveryEntry): boolean => members.some((name) => entry.members.includes(name));
    const other = lists.find((each) => each !== list && each.entries.some(isSame));
    if (other) throw new UserError(`${entry.named[0]} is in recovery list ${other.token} already.`);
    const target = list ?? this.#begin(token);
    checkNotStarted(target);
    const named = [...new Set([...(target.entries.find(isSame)?.named ?? []), ...entry.named])];
    target.entries = [...target.entries.filter((each) => !isSame(each)), { ...entry, named }];
    return target;
  }

  /** A list ends with its last entry. */
  remove(list: RecoveryList, entries: readonly RecoveryEntry[]): void {
    list.entries = list.entries.filter((entry) => !entries.includes(entry));
    if (list.entries.length === 0) this.byToken.delete(list.token);
  }

  /** Marks the list as started, and returns the work. What fails or is stopped stays listed, for another try. */
  start(system: OnlineSystem, list: RecoveryList, recovering: Recovering): () => Promise<boolean> {
    list.recovering = recovering;
    for (const entry of list.entries) Object.assign(entry, { status: 'NORMAL', stop: new AbortController() });
    return async () => {
      for (const entry of list.entries) {
        if (await recoverEntry(system, entry, recovering)) this.remove(list, [entry]);
        else if (entry.status === 'FAILED' && !recovering.continuesOnError) break;
      }
      list.recovering = undefined;
      const left = list.entries.flatMap(({ members }) => members);
      system.control.console.post(
        `RECOVERY OF LIST ${list.token} ENDED${left.length > 0 ? `. NOT RECOVERED: ${left.join(', ')}` : ''}`,
      );
      return left.length === 0;
    };
  }

  #begin(wanted: string): RecoveryList {
    if (this.byToken.size >= MOST_LISTS) throw new UserError(`There are ${MOST_LISTS} recovery lists already.`);
    const token = wanted || `DFS${String(++this.#lastNumber).padStart(TOKEN_DIGITS, '0')}`;
    const list = this.byToken.get(token) ?? { token, entries: [] };
    this.byToken.set(token, list);
    return list;
  }
}

export function checkNotStarted({ token, recovering }: RecoveryList): void {
  if (recovering) throw new UserError(`Recovery list ${token} has been started. /RECOVER STOP stops it.`);
}

function recoverEntry(system: OnlineSystem, entry: RecoveryEntry, recovering: Recovering): Promise<boolean> {
  const list = (text: string): void => system.control.console.post(...text.split('\n'));
  const onCommit = (time: Date): void => {
    recovering.lastProcessed = time;
  };
  return runOnline(system, async (env, halted) => {
    const { recover } = await import('../recovery/forward-recovery.ts');
    const signal = AbortSignal.any([halted, entry.stop?.signal ?? halted]);
    try {
      await recover(env, entry.named, { list, signal, onCommit, time: recovering.time });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      entry.status = signal.aborted ? 'STOPPED' : 'FAILED';
      list(`RECOVERY ${entry.status} FOR ${entry.members.join(', ')}. Nothing has changed.\n${error.message}`);
      return false;
    }
    list(`RECOVERY COMPLETE FOR ${entry.members.join(', ')}`);
    await startIfWanted(system, entry);
    return true;
  });
}

async function startIfWanted(
  { resources, control, databases }: OnlineSystem,
  { members, startOption }: RecoveryEntry,
): Promise<void> {
  const stopped = members.flatMap((name) => resources.databases.get(name) ?? []).filter((each) => each.has('STOPPED'));
  if (stopped.length === 0) return;
  if (startOption === 'OFFLINE') {
    control.console.post(
      `Enter /START DATABASE ${stopped.map(({ name }) => name).join(' ')} to put it back in service.`,
    );
    return;
  }
  for (const database of stopped)
    control.console.post((await databases.start(database)) ?? `${database.name} is started.`);
}
