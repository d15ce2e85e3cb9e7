import { julianText } from '../../../base/events/time-text.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Answer, Form } from '../language/form.ts';
import type { RecoveryList } from '../recovery-lists.ts';
import type { Request } from '../request.ts';
import { Table } from './table.ts';

const LISTS = new Table(['TOKEN', 10], ['STATUS', 12], ['ERROR OPTION', 13], ['RECOVERY TYPE', 0]);
const PROGRESS = new Table(['TOKEN', 10], ['LAST PROCESSED', 23], ['RCVTIME', 0]);
const ENTRIES = new Table(['DATABASE DATA SET', 18], ['START OPTION', 13], ['STATUS', 8], ['AUTH SSID', 0]);

export const RECOVERY_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'RECOVERY [RCVTOKEN token] [ALL]',
    help: 'The recovery lists, and how far a recovery has come. AUTH SSID shows that a database is still in service.',
    run: display,
  },
];

function display(request: Request): Answer {
  const {
    operator: { recoveryLists },
    args,
  } = request;
  const lists = args.has('RCVTOKEN')
    ? [recoveryLists.find(args.word('RCVTOKEN'))]
    : [...recoveryLists.byToken.values()];
  if (lists.length === 0) return { display: ['  **** RECOVERY LIST INFORMATION ****', LISTS.heading, '  NO LIST'] };
  return {
    display: lists.flatMap((list) => [...listBlock(list), ...progressBlock(list), ...entryBlock(request, list)]),
  };
}

function listBlock({ token, recovering }: RecoveryList): string[] {
  const cells = recovering
    ? ['STARTED', recovering.continuesOnError ? 'ERRORCONT' : 'ERRORABORT', recovering.time ? 'PITR' : 'FULL']
    : ['BEING BUILT', 'N/A', 'N/A'];
  return ['  **** RECOVERY LIST INFORMATION ****', LISTS.heading, LISTS.row(token, ...cells)];
}

function progressBlock({ token, recovering }: RecoveryList): string[] {
  if (!recovering) return [];
  const times = [recovering.lastProcessed, recovering.time].map((time) => (time ? julianText(time) : 'N/A'));
  return ['  **** RECOVERY PROGRESS INFORMATION ****', PROGRESS.heading, PROGRESS.row(token, ...times)];
}

function entryBlock({ resources }: OnlineSystem, { entries, recovering }: RecoveryList): string[] {
  const holderOf = (name: string): string =>
    resources.databases.get(name)?.has('STOPPED') ? 'NONE' : resources.libraries.imsId;
  const rows = entries.flatMap(({ members, startOption, status }) =>
    members.map((name) => ENTRIES.row(name, startOption, status, recovering ? 'N/A' : holderOf(name))),
  );
  return ['  **** RECOVERY LIST ENTRY INFORMATION ****', ENTRIES.heading, ...rows];
}
