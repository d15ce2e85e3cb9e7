// Checkpoints, shutdown, restart and /LOG.

import { UserError } from '../../../base/errors/index.ts';
import { MAX_NOTE_LENGTH } from '../../../base/limits/index.ts';
import type { Restart } from '../../../db/store/index.ts';
import { checkpointMessage, noteRecord } from '../../../dc/tm/index.ts';
import type { ShutdownKind } from '../operator.ts';
import { type CommandEntry, defineCommands, type Request } from '../request.ts';

/** How the last run ended, and the restart command for that. */
export const RESTART_ADVICE: Readonly<Record<Restart['kind'], string>> = {
  cold: 'The data folder is new. Enter /NRESTART CHECKPOINT 0.',
  warm: 'IMS was shut down in good order. Enter /NRESTART, or /NRESTART CHECKPOINT 0 for a cold start.',
  emergency: 'IMS ended abnormally. Enter /ERESTART, or /ERESTART COLDSYS for a cold start.',
};

export const SYSTEM_COMMANDS = defineCommands({
  '/CHECKPOINT [SNAPQ]': {
    help: 'Brings the database files up to date and records the queues, so that a restart begins here.',
    run: ({ control: { clock, store }, args }) => ({
      message: checkpointMessage(clock, store.checkpoint(args.has('SNAPQ') ? 'snapq' : 'simple')),
    }),
  },
  ...shutdown(
    'freeze',
    'Shuts down once each program has finished its message. What is queued waits for the next start.',
  ),
  ...shutdown('dumpq', 'Shuts down as FREEZE does, and reports how many messages the checkpoint holds.'),
  ...shutdown('purge', 'Refuses input, lets programs work off the queues and BMPs finish, and then shuts down.'),
  '/LOG text': {
    help: "Writes the text to the system log, in a record of type X'02'.",
    run({ control, args, issuer }) {
      const text = args.text.join(' ');
      if (!text || text.length > MAX_NOTE_LENGTH)
        throw new UserError(`/LOG takes 1 to ${MAX_NOTE_LENGTH} characters of text.`);
      control.log(noteRecord('command', issuer, `/LOG ${text}`));
    },
  },
  '/NRESTART [CHECKPOINT number] [FORMAT part...] [BUILDQ]': {
    help:
      'Starts a system that waits under --restart manual, after a normal shutdown. CHECKPOINT 0 is a cold start, ' +
      'which keeps the databases and drops queues, conversations and statuses. FORMAT and BUILDQ have no effect.',
    run(request) {
      const isCold = request.args.has('CHECKPOINT');
      if (isCold && request.args.word('CHECKPOINT') !== '0') {
        throw new UserError('A restart always begins at the last checkpoint, so CHECKPOINT takes only 0.');
      }
      restart(request, isCold ? ['cold', 'warm'] : ['warm'], isCold);
    },
  },
  '/ERESTART [COLDCOMM] [COLDSYS] [FORMAT part...] [BUILDQ] [OVERRIDE]': {
    help:
      'The same after an abnormal end. COLDCOMM and COLDSYS drop queues, conversations and statuses; the databases ' +
      'keep all committed work either way. The other keywords have no effect.',
    run: (request) => restart(request, ['emergency'], request.args.has('COLDCOMM') || request.args.has('COLDSYS')),
  },
});

function shutdown(kind: ShutdownKind, help: string): Record<string, CommandEntry> {
  const run = ({ operator, reply }: Request): void => reply.defer(() => operator.options.shutDown(kind));
  return { [`/CHECKPOINT ${kind.toUpperCase()}`]: { help, forPrograms: false, run } };
}

function restart({ control, operator, reply }: Request, allowed: readonly Restart['kind'][], isCold: boolean): void {
  const { kind } = control.store.restart;
  if (control.state !== 'awaiting restart') throw new UserError('IMS has been restarted already.');
  if (!allowed.includes(kind)) throw new UserError(`That is the wrong restart. ${RESTART_ADVICE[kind]}`);
  reply.defer(() => {
    if (control.state === 'awaiting restart') operator.options.restart(isCold ? 'cold' : kind);
  });
}
