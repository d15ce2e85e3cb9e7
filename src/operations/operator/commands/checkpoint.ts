import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_NOTE_LENGTH } from '../../../base/limits/limits.ts';
import { noteRecord } from '../../../dc/tm/log-records.ts';
import { checkpointMessage } from '../../../dc/tm/restart.ts';
import type { Form } from '../language/form.ts';
import type { ShutdownKind } from '../operator.ts';
import type { Request } from '../request.ts';

export const CHECKPOINT_FORMS: readonly Form[] = [
  {
    verb: 'CHECKPOINT',
    syntax: '[SNAPQ]',
    help: 'Brings the database files up to date and records the queues, so that a restart begins here.',
    run({ control, args }) {
      return {
        lines: [checkpointMessage(control.clock, control.store.checkpoint(args.has('SNAPQ') ? 'snapq' : 'simple'))],
      };
    },
  },
  shutdown('freeze', 'Shuts down once each program has finished its message. What is queued waits for the next start.'),
  shutdown('dumpq', 'Shuts down as FREEZE does, and reports how many messages the checkpoint holds.'),
  shutdown('purge', 'Refuses input, lets programs work off the queues and BMPs finish, and then shuts down.'),
  {
    verb: 'LOG',
    syntax: 'text',
    help: "Writes the text to the system log, in a record of type X'02'.",
    run: log,
  },
];

function shutdown(kind: ShutdownKind, help: string): Form {
  const run = ({ operator, report }: Request): void =>
    report.afterwards(async () => {
      await operator.options.shutDown(kind);
      return true;
    });
  return { verb: 'CHECKPOINT', syntax: kind.toUpperCase(), help, forPrograms: false, run };
}

function log({ control, args, issuer }: Request): void {
  const text = args.text.join(' ');
  if (!text || text.length > MAX_NOTE_LENGTH)
    throw new UserError(`/LOG takes 1 to ${MAX_NOTE_LENGTH} characters of text.`);
  control.log(noteRecord('command', issuer, `/LOG ${text}`));
}
