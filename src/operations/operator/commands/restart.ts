import { UserError } from '../../../base/errors/user-error.ts';
import type { Restart } from '../../../db/store/history.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

/** What the last run left, and the command that fits it. */
export const RESTART_ADVICE: Readonly<Record<Restart['kind'], string>> = {
  cold: 'The data folder is new. Enter /NRESTART CHECKPOINT 0.',
  warm: 'IMS was shut down in good order. Enter /NRESTART, or /NRESTART CHECKPOINT 0 for a cold start.',
  emergency: 'IMS ended abnormally. Enter /ERESTART, or /ERESTART COLDSYS for a cold start.',
};

export const RESTART_FORMS: readonly Form[] = [
  {
    verb: 'NRESTART',
    syntax: '[CHECKPOINT number] [FORMAT part...] [BUILDQ]',
    help:
      'Starts a system that waits under --restart manual, after a normal shutdown. CHECKPOINT 0 ' +
      'is a cold start, which ' +
      'keeps the databases and drops queues, conversations and statuses. FORMAT and BUILDQ have no effect.',
    run(request) {
      const isCold = request.args.has('CHECKPOINT');
      if (isCold && request.args.word('CHECKPOINT') !== '0') {
        throw new UserError('A restart always begins at the last checkpoint, so CHECKPOINT takes only 0.');
      }
      restart(request, isCold ? ['cold', 'warm'] : ['warm'], isCold);
    },
  },
  {
    verb: 'ERESTART',
    syntax: '[COLDCOMM] [COLDSYS] [FORMAT part...] [BUILDQ] [OVERRIDE]',
    help:
      'The same after an abnormal end. COLDCOMM and COLDSYS drop queues, conversations and statuses; the databases ' +
      'keep all committed work either way. The other keywords have no effect.',
    run: (request) => restart(request, ['emergency'], request.args.has('COLDCOMM') || request.args.has('COLDSYS')),
  },
];

function restart({ control, operator, report }: Request, fitting: readonly Restart['kind'][], isCold: boolean): void {
  const { kind } = control.store.restart;
  if (control.state !== 'awaiting restart') throw new UserError('IMS has been restarted already.');
  if (!fitting.includes(kind)) throw new UserError(`That is the wrong restart. ${RESTART_ADVICE[kind]}`);
  report.afterwards(() => {
    if (control.state === 'awaiting restart') operator.options.restart(isCold ? 'cold' : kind);
    return true;
  });
}
