import { UserError } from '../../../base/errors/user-error.ts';
import { parseTime, timeText } from '../../../base/events/time-text.ts';
import { groupOf, inService, onlineEnvironment } from '../../databases/online.ts';
import type { Form } from '../language/form.ts';
import { checkNotStarted, type RecoveryEntry, type RecoveryList } from '../recovery-lists.ts';
import type { Request } from '../request.ts';

const START_OPTIONS = ['STALOCAL', 'STAGLOBAL'] as const;
const TOKEN = /^[A-Z0-9@#$]{0,8}$/;

export const RECOVER_FORMS: readonly Form[] = [
  {
    verb: 'RECOVER',
    syntax: 'ADD [RCVTOKEN token] DATABASE name... [OFFLINE] [STALOCAL] [STAGLOBAL]',
    help:
      'Puts databases, with their indexes and logical relatives, on a recovery list. ' +
      'STALOCAL or STAGLOBAL starts them once they are recovered.',
    run: add,
  },
  {
    verb: 'RECOVER',
    syntax: 'REMOVE [RCVTOKEN token] [DATABASE name...] [ALLENTRIES]',
    help: 'Takes databases off a list that has not been started.',
    run(request) {
      const list = listOf(request);
      checkNotStarted(list);
      request.operator.recoveryLists.remove(list, entriesOf(request, list));
    },
  },
  {
    verb: 'RECOVER',
    syntax: 'START [RCVTOKEN token] [RCVTIME time] [PITR] [ERRORABORT] [ERRORCONT]',
    help:
      "Recovers a list's databases, which must be offline, while all others stay in service. RCVTIME, in quotes, " +
      'stops at that moment, with the work committed by then. ERRORCONT carries on after a database has failed.',
    run: start,
  },
  {
    verb: 'RECOVER',
    syntax: 'STOP [RCVTOKEN token] [DATABASE name...] [ALLENTRIES]',
    help: 'Stops a recovery. The databases that it has not finished stay as they were.',
    run(request) {
      const list = listOf(request);
      if (!list.recovering) throw new UserError(`Recovery list ${list.token} has not been started.`);
      for (const { stop } of entriesOf(request, list)) stop?.abort();
    },
  },
  {
    verb: 'RECOVER',
    syntax: 'TERMINATE',
    help: 'Drops all recovery lists, unless a recovery is running.',
    run({ operator: { recoveryLists } }) {
      for (const list of recoveryLists.byToken.values()) checkNotStarted(list);
      recoveryLists.byToken.clear();
    },
  },
];

const listOf = ({ operator, args }: Request): RecoveryList => operator.recoveryLists.find(args.word('RCVTOKEN'));

function entriesOf(request: Request, { entries }: RecoveryList): RecoveryEntry[] {
  const { args } = request;
  if (args.has('ALLENTRIES') === args.has('DATABASE')) throw new UserError('Say either DATABASE name or ALLENTRIES.');
  const byMember = new Map(entries.flatMap((entry) => entry.members.map((name) => [name, entry] as const)));
  return request.select('DATABASE', byMember);
}

function add(request: Request): void {
  const { control, resources, args, report, operator } = request;
  const token = args.word('RCVTOKEN');
  if (!TOKEN.test(token)) throw new UserError('RCVTOKEN takes a name of up to eight letters and digits.');
  const startOption = START_OPTIONS.find((option) => args.has(option)) ?? 'OFFLINE';
  const hasHistory = (name: string): boolean => control.store.databases.version(name) !== undefined;
  for (const { name } of request.select('DATABASE', resources.databases)) {
    if (!request.names('DATABASE', name) && !hasHistory(name)) continue;
    try {
      const members = groupOf(onlineEnvironment(request), name);
      const list = operator.recoveryLists.add(token, { members, named: [name], startOption, status: 'NORMAL' });
      const note = `Recovery list ${list.token} holds ${members.join(', ')}.`;
      if (!report.notes.includes(note)) report.note(note);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      report.except('DATABASE', name, error.message);
    }
  }
}

function start(request: Request): void {
  const { control, args, report, operator } = request;
  const list = listOf(request);
  checkNotStarted(list);
  if (args.has('PITR') && !args.has('RCVTIME')) throw new UserError('PITR needs RCVTIME.');
  const time = args.has('RCVTIME') ? parseTime(args.word('RCVTIME'), control.clock.now()) : undefined;
  const refusals = list.entries.flatMap(({ named }) => named.flatMap((name) => inService(request, name) ?? []));
  if (refusals.length > 0) throw new UserError(refusals.join('\n'));
  if (time) report.note(`The recovery goes to ${timeText(time)}.`);
  report.afterwards(operator.recoveryLists.start(request, list, { time, continuesOnError: args.has('ERRORCONT') }));
}
