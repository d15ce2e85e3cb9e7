import { UserError } from '../../../base/errors/user-error.ts';
import { Table } from '../displays/table.ts';
import type { Answer, Form } from '../language/form.ts';
import type { PendingChange } from '../online-change/online-change.ts';
import type { Request } from '../request.ts';

const CHANGES = new Table(['RESOURCE', 9], ['NAME', 9], ['CHANGE', 8], ['WORK PENDING', 0]);

export const MODIFY_FORMS: readonly Form[] = [
  {
    verb: 'MODIFY',
    syntax: 'PREPARE [ALL] [ACBLIB] [MODBLKS] [FMTLIB]',
    help:
      "Compiles the applications' source and programs afresh, whichever libraries you name. " +
      'It shows any errors, and then prepares nothing.',
    run: prepare,
  },
  {
    verb: 'MODIFY',
    syntax: 'COMMIT',
    help: 'Switches to what was prepared, unless work is pending for something that changes.',
    run: commit,
  },
  {
    verb: 'MODIFY',
    syntax: 'ABORT',
    help: 'Drops what was prepared.',
    run({ operator }) {
      if (!operator.onlineChange.abort()) throw new UserError('No change is prepared.');
    },
  },
  {
    verb: 'DISPLAY',
    syntax: 'MODIFY [ALL]',
    help: 'The definitions that a prepared change adds, changes or deletes, and the work that blocks /MODIFY COMMIT.',
    run: display,
  },
];

async function prepare({ operator: { onlineChange }, report }: Request): Promise<undefined> {
  const errors = await onlineChange.prepare();
  if (errors.length > 0) throw new UserError([...errors, 'Nothing is prepared, and the old version stays.'].join('\n'));
  report.note(`Databases, PSBs and transactions that differ: ${onlineChange.pending?.length ?? 0}.`);
  report.note('/MODIFY COMMIT switches to the new version, with its formats and programs.');
}

function commit({ operator }: Request): void {
  const blocked = operator.onlineChange.commit();
  if (blocked.length === 0) return;
  const advice = 'Work is pending, so nothing has changed. Let it end and try again, or /MODIFY ABORT.';
  throw new UserError([...blocked.flatMap(linesOf), advice].join('\n'));
}

function display({ operator }: Request): Answer {
  const { pending } = operator.onlineChange;
  if (!pending) return { display: ['  NO MODIFY IS PREPARED'] };
  const isBlocked = pending.some(({ blockers }) => blockers.length > 0);
  return { display: [CHANGES.heading, ...pending.flatMap(linesOf), ...(isBlocked ? [] : ['  NO WORK PENDING'])] };
}

function linesOf({ kind, name, how, blockers: [first, ...more] }: PendingChange): string[] {
  return [CHANGES.row(kind, name, how, first), ...more.map((blocker) => CHANGES.row('', '', '', blocker))];
}
