// /MODIFY, which makes an online change, and /DISPLAY MODIFY.

import { UserError } from '../../../base/errors/index.ts';
import type { PendingChange } from '../online-change.ts';
import { defineTable, list, renderText, stacked, type Table, text } from '../output.ts';
import { defineCommands } from '../request.ts';

const CHANGES = defineTable(
  'change',
  { type: text('RESOURCE', 9), name: text('NAME', 9), change: text('CHANGE', 8), workPending: list('WORK PENDING') },
  { lines: (rows) => rows.flatMap((row) => stacked(row, 'workPending')) },
);

export const MODIFY_COMMANDS = defineCommands({
  '/MODIFY PREPARE [ALL] [ACBLIB] [MODBLKS] [FMTLIB]': {
    help:
      "Compiles the applications' source and programs afresh, whichever libraries you name. " +
      'It shows any errors, and then prepares nothing.',
    async run({ operator: { onlineChange }, reply }) {
      const errors = await onlineChange.prepare();
      if (errors.length > 0)
        throw new UserError([...errors, 'Nothing is prepared, and the old version stays.'].join('\n'));
      reply.note(`Databases, PSBs and transactions that differ: ${onlineChange.pending?.length ?? 0}.`);
      reply.note('/MODIFY COMMIT switches to the new version, with its formats and programs.');
    },
  },
  '/MODIFY COMMIT': {
    help: 'Switches to what was prepared, unless work is pending for something that changes.',
    run({ operator }) {
      const blocked = operator.onlineChange.commit();
      if (blocked.length === 0) return;
      const advice = 'Work is pending, so nothing has changed. Let it end and try again, or /MODIFY ABORT.';
      const [_heading, ...lines] = renderText({ tables: [tableOf(blocked)], notes: [], messages: [advice] });
      throw new UserError(lines.join('\n'));
    },
  },
  '/MODIFY ABORT': {
    help: 'Drops what was prepared.',
    run({ operator }) {
      if (!operator.onlineChange.abort()) throw new UserError('No change is prepared.');
    },
  },
  '/DISPLAY MODIFY [ALL]': {
    help: 'The definitions that a prepared change adds, changes or deletes, and the work that blocks /MODIFY COMMIT.',
    run({ operator }) {
      const { pending } = operator.onlineChange;
      if (!pending) return { tables: [], notes: ['NO MODIFY IS PREPARED'] };
      const isBlocked = pending.some(({ blockers }) => blockers.length > 0);
      return { tables: [tableOf(pending)], notes: isBlocked ? [] : ['NO WORK PENDING'] };
    },
  },
});

function tableOf(changes: readonly PendingChange[]): Table {
  return CHANGES(
    changes.map(({ kind, name, how, blockers }) => ({ type: kind, name, change: how, workPending: blockers })),
  );
}
