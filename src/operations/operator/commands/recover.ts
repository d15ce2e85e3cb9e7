// The Online Recovery Service: /RECOVER, /DISPLAY RECOVERY, and the lists of databases that they work on.

import { UserError } from '../../../base/errors/index.ts';
import { julianText, parseTime, timeText } from '../../../base/events/index.ts';
import { zeroPadded } from '../../../base/text/index.ts';
import type { Resources } from '../../../dc/tm/index.ts';
import type { OnlineSystem } from '../../../programs/regions/index.ts';
import { groupOf, inService, onlineEnvironment, runOnline } from '../../databases/index.ts';
import { type Column, defineTable, list, type Table, text } from '../output.ts';
import { defineCommands, type Request } from '../request.ts';

/** Databases that must be recovered together. */
interface RecoveryEntry {
  readonly members: readonly string[];
  /** Those that the operator named. */
  readonly named: readonly string[];
  readonly startOption: 'OFFLINE' | 'STALOCAL' | 'STAGLOBAL';
  status: 'NORMAL' | 'FAILED' | 'STOPPED';
  /** While its list is being recovered. */
  stop?: AbortController | undefined;
}

interface RunningRecovery {
  readonly time: Date | undefined;
  readonly continuesOnError: boolean;
  lastProcessed?: Date | undefined;
}

interface RecoveryList {
  readonly token: string;
  entries: RecoveryEntry[];
  recovering?: RunningRecovery | undefined;
}

const MOST_LISTS = 100;
const START_OPTIONS = ['STALOCAL', 'STAGLOBAL'] as const;
const TOKEN = /^[A-Z0-9@#$]{0,8}$/;

function timeColumn(heading: string, width?: number): Column<Date | undefined> {
  return { heading, width, format: (time) => (time ? julianText(time) : 'N/A') };
}

const LISTS = defineTable(
  'recoveryList',
  {
    token: text('TOKEN', 10),
    status: list('STATUS', 12),
    errorOption: text('ERROR OPTION', 13, 'N/A'),
    type: text('RECOVERY TYPE', 0, 'N/A'),
  },
  { title: '  **** RECOVERY LIST INFORMATION ****', empty: 'NO LIST' },
);

const PROGRESS = defineTable(
  'recoveryProgress',
  { token: text('TOKEN', 10), lastProcessed: timeColumn('LAST PROCESSED', 23), recoveryTime: timeColumn('RCVTIME') },
  { title: '  **** RECOVERY PROGRESS INFORMATION ****' },
);

const ENTRIES = defineTable(
  'recoveryEntry',
  {
    token: text(),
    database: text('DATABASE DATA SET', 18),
    startOption: text('START OPTION', 13),
    status: list('STATUS', 8),
    authorisedTo: text('AUTH SSID'),
  },
  { title: '  **** RECOVERY LIST ENTRY INFORMATION ****' },
);

export const RECOVER_COMMANDS = defineCommands({
  '/DISPLAY RECOVERY [RCVTOKEN token] [ALL]': {
    help: 'The recovery lists, and how far a recovery has come. AUTH SSID shows that a database is still in service.',
    run(request) {
      const { operator, resources, args } = request;
      const lists = args.has('RCVTOKEN') ? [listOf(request)] : [...operator.recoveryLists.byToken.values()];
      return { tables: lists.length > 0 ? lists.flatMap((list) => tablesOf(list, resources)) : [LISTS([])] };
    },
  },
  '/RECOVER ADD [RCVTOKEN token] DATABASE name... [OFFLINE] [STALOCAL] [STAGLOBAL]': {
    help:
      'Puts databases, with their indexes and logical relatives, on a recovery list. ' +
      'STALOCAL or STAGLOBAL starts them once they are recovered.',
    run: add,
  },
  '/RECOVER REMOVE [RCVTOKEN token] [DATABASE name...] [ALLENTRIES]': {
    help: 'Takes databases off a list that has not been started.',
    run(request) {
      const list = checkNotStarted(listOf(request));
      request.operator.recoveryLists.remove(list, entriesOf(request, list));
    },
  },
  '/RECOVER START [RCVTOKEN token] [RCVTIME time] [PITR] [ERRORABORT] [ERRORCONT]': {
    help:
      "Recovers a list's databases, which must be offline, while all others stay in service. RCVTIME, in quotes, " +
      'stops at that moment, with the work committed by then. ERRORCONT carries on after a database has failed.',
    run(request) {
      const { control, args, reply, operator } = request;
      const list = checkNotStarted(listOf(request));
      if (args.has('PITR') && !args.has('RCVTIME')) throw new UserError('PITR needs RCVTIME.');
      const time = args.has('RCVTIME') ? parseTime(args.word('RCVTIME'), control.clock.now()) : undefined;
      const refusals = list.entries.flatMap(({ named }) => named.flatMap((name) => inService(request, name) ?? []));
      if (refusals.length > 0) throw new UserError(refusals.join('\n'));
      if (time) reply.note(`The recovery goes to ${timeText(time)}.`);
      reply.defer(operator.recoveryLists.start(request, list, { time, continuesOnError: args.has('ERRORCONT') }));
    },
  },
  '/RECOVER STOP [RCVTOKEN token] [DATABASE name...] [ALLENTRIES]': {
    help: 'Stops a recovery. The databases that it has not finished stay as they were.',
    run(request) {
      const list = listOf(request);
      if (!list.recovering) throw new UserError(`Recovery list ${list.token} has not been started.`);
      for (const { stop } of entriesOf(request, list)) stop?.abort();
    },
  },
  '/RECOVER TERMINATE': {
    help: 'Drops all recovery lists, unless a recovery is running.',
    run({ operator: { recoveryLists } }) {
      for (const list of recoveryLists.byToken.values()) checkNotStarted(list);
      recoveryLists.byToken.clear();
    },
  },
});

const listOf = ({ operator, args }: Request): RecoveryList => operator.recoveryLists.find(args.word('RCVTOKEN'));

function tablesOf({ token, entries, recovering }: RecoveryList, { databases, libraries }: Resources): Table[] {
  const holderOf = (name: string): string => {
    if (recovering) return 'N/A';
    return databases.get(name)?.has('STOPPED') ? 'NONE' : libraries.imsId;
  };
  const rows = entries.flatMap(({ members, startOption, status }) =>
    members.map((database) => ({ token, database, startOption, status: [status], authorisedTo: holderOf(database) })),
  );
  if (!recovering)
    return [LISTS([{ token, status: ['BEING BUILT'], errorOption: undefined, type: undefined }]), ENTRIES(rows)];
  const { time, lastProcessed, continuesOnError } = recovering;
  const errorOption = continuesOnError ? 'ERRORCONT' : 'ERRORABORT';
  return [
    LISTS([{ token, status: ['STARTED'], errorOption, type: time ? 'PITR' : 'FULL' }]),
    PROGRESS([{ token, lastProcessed, recoveryTime: time }]),
    ENTRIES(rows),
  ];
}

function entriesOf(request: Request, { entries }: RecoveryList): RecoveryEntry[] {
  const { args } = request;
  if (args.has('ALLENTRIES') === args.has('DATABASE')) throw new UserError('Say either DATABASE name or ALLENTRIES.');
  const allMembers = entries.flatMap(({ members }) => members);
  const names = request.selectNames('DATABASE', allMembers);
  return entries.filter(({ members }) => members.some((name) => names.includes(name)));
}

function add(request: Request): void {
  const { control, args, reply, operator } = request;
  const token = args.word('RCVTOKEN');
  if (!TOKEN.test(token)) throw new UserError('RCVTOKEN takes a name of up to eight letters and digits.');
  const startOption = START_OPTIONS.find((option) => args.has(option)) ?? 'OFFLINE';
  const { databases: files } = control.store;
  for (const { name } of request.select('DATABASE')) {
    // ALL and generic names leave out a database that has never been loaded.
    if (!args.includes('DATABASE', name) && files.version(name) === undefined) continue;
    try {
      const members = groupOf(onlineEnvironment(request), name);
      const list = operator.recoveryLists.add(token, { members, named: [name], startOption, status: 'NORMAL' });
      const note = `Recovery list ${list.token} holds ${members.join(', ')}.`;
      if (!reply.notes.includes(note)) reply.note(note);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      reply.except('DATABASE', name, error.message);
    }
  }
}

export class RecoveryLists {
  readonly byToken = new Map<string, RecoveryList>();
  #lastNumber = 0;

  /** The list of that token. Without a token, the only list. */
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
    const target = checkNotStarted(list ?? this.#begin(token));
    const named = [...new Set([...(target.entries.find(isSame)?.named ?? []), ...entry.named])];
    target.entries = [...target.entries.filter((each) => !isSame(each)), { ...entry, named }];
    return target;
  }

  /** A list is dropped with its last entry. */
  remove(list: RecoveryList, entries: readonly RecoveryEntry[]): void {
    list.entries = list.entries.filter((entry) => !entries.includes(entry));
    if (list.entries.length === 0) this.byToken.delete(list.token);
  }

  /** Marks the list as started, and returns the work. What fails or is stopped stays listed, for another try. */
  start(system: OnlineSystem, list: RecoveryList, recovering: RunningRecovery): () => Promise<boolean> {
    list.recovering = recovering;
    for (const entry of list.entries) Object.assign(entry, { status: 'NORMAL', stop: new AbortController() });
    return async () => {
      for (const entry of list.entries) {
        if (await recoverEntry(system, entry, recovering)) this.remove(list, [entry]);
        else if (entry.status === 'FAILED' && !recovering.continuesOnError) break;
      }
      list.recovering = undefined;
      const left = list.entries.flatMap(({ members }) => members);
      const remark = left.length > 0 ? `. NOT RECOVERED: ${left.join(', ')}` : '';
      system.control.console.post(`RECOVERY OF LIST ${list.token} ENDED${remark}`);
      return left.length === 0;
    };
  }

  #begin(wanted: string): RecoveryList {
    if (this.byToken.size >= MOST_LISTS) throw new UserError(`There are ${MOST_LISTS} recovery lists already.`);
    const token = wanted || `DFS${zeroPadded(++this.#lastNumber, 5)}`;
    const list = this.byToken.get(token) ?? { token, entries: [] };
    this.byToken.set(token, list);
    return list;
  }
}

function checkNotStarted(list: RecoveryList): RecoveryList {
  if (list.recovering) throw new UserError(`Recovery list ${list.token} has been started. /RECOVER STOP stops it.`);
  return list;
}

function recoverEntry(system: OnlineSystem, entry: RecoveryEntry, recovering: RunningRecovery): Promise<boolean> {
  const list = (text: string): void => system.control.console.post(...text.split('\n'));
  const onCommit = (time: Date): void => {
    recovering.lastProcessed = time;
  };
  return runOnline(system, async (env, halted) => {
    const { recover } = await import('../../recovery/index.ts');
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

async function startIfWanted({ resources, control, databases }: OnlineSystem, entry: RecoveryEntry): Promise<void> {
  const { console } = control;
  const members = entry.members.flatMap((name) => resources.databases.get(name) ?? []);
  const stopped = members.filter((database) => database.has('STOPPED'));
  if (entry.startOption !== 'OFFLINE') {
    for (const database of stopped) console.post((await databases.start(database)) ?? `${database.name} is started.`);
  } else if (stopped.length > 0) {
    console.post(`Enter /START DATABASE ${stopped.map(({ name }) => name).join(' ')} to put it back in service.`);
  }
}
