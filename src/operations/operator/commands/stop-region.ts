import { UserError } from '../../../base/errors/user-error.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { OnlineSystem, Region } from '../../../programs/regions/region.ts';
import type { Form } from '../language/form.ts';
import { clipped } from '../language/rejection.ts';
import type { Request } from '../request.ts';
import { announce, regionsOf } from './region-names.ts';

const WAYS = '[ABDUMP [tran]] [FORCE] [CANCEL] [TRAN name]';

/** JOBNAME comes first, or it would be taken for the name of a region. */
export const STOP_REGION_FORMS: readonly Form[] = [
  {
    verb: 'STOP',
    syntax: `REGION JOBNAME name... ${WAYS}`,
    help: 'Stops a region by its job name, in the same ways as by its number.',
    run: stop,
  },
  {
    verb: 'STOP',
    syntax: `REGION id... ${WAYS}`,
    help:
      'Ends a region, or a range such as 2-4, when its program has finished its message. ' +
      'ABDUMP ends the program at once with U0474 and backs it out, and an online region stays. CANCEL ends both. ' +
      'TRAN acts as /PSTOP REGION. FORCE has no effect.',
    run: stop,
  },
  {
    verb: 'PSTOP',
    syntax: 'REGION JOBNAME name... TRAN name',
    help: 'Ends a wait for input in the region of that job name.',
    run: endWaitForInput,
  },
  {
    verb: 'PSTOP',
    syntax: 'REGION id... TRAN name',
    help:
      'Gives status QC to the program of a wait-for-input transaction, so that it ends. ' +
      'A message region stays, and the transaction is not stopped.',
    run: endWaitForInput,
  },
];

function stop(request: Request): void {
  const { args } = request;
  const cancels = args.has('ABDUMP') || args.has('CANCEL');
  if (args.has('TRAN') && cancels) throw new UserError('TRAN lets the program end by itself, so it stands alone.');
  if (args.has('FORCE') && !args.has('ABDUMP')) throw new UserError('FORCE goes with ABDUMP.');
  if (args.has('TRAN')) endWaitForInput(request);
  else for (const region of regionsRunning(request, args.word('ABDUMP'))) stopOne(request, region, cancels);
}

function stopOne(request: Request, region: Region, cancels: boolean): void {
  const { args, report } = request;
  const { type, jobName, scheduling } = region;
  if (type !== 'BMP' && args.has('ABDUMP') && !args.has('CANCEL')) {
    abendProgram(request, region);
    return;
  }
  if (type === 'BMP' && !cancels && !scheduling?.job.transaction && !scheduling?.pause.isUsed) {
    report.note(`${jobName} reads no messages, so it runs to its end. ABDUMP cancels it.`);
  }
  report.afterwards(() => endRegion(request, region, cancels));
}

/** The named regions, less any that does not run the transaction or program `wanted`, if one is given. */
function regionsRunning(request: Request, wanted: string): Region[] {
  return regionsOf(request).filter(({ id, scheduling }) => {
    const { transaction, program } = scheduling?.job ?? {};
    const runsIt = !wanted || wanted === transaction?.name || wanted === program?.name;
    if (!runsIt) request.report.except('REGION', String(id), `Region ${id} is not running ${clipped(wanted)}.`);
    return runsIt;
  });
}

function endWaitForInput(request: Request): void {
  const { resources, control, args, report } = request;
  const name = args.word('TRAN');
  const transaction = resources.transactions.get(name);
  if (!transaction?.definition.waitForInput) {
    report.except('TRAN', name, transaction && dfsMessage(control.clock, 'DFS0566I', { name }));
    return;
  }
  for (const { id, scheduling } of regionsRunning(request, name)) {
    report.afterwards(() => {
      scheduling?.input.dismiss();
      control.console.post(dfsMessage(control.clock, 'DFS0569I', { id: String(id).padStart(4, '0'), name }));
      return true;
    });
  }
}

function abendProgram({ report }: Request, { id, scheduling }: Region): void {
  if (!scheduling) {
    report.except('REGION', String(id), `Region ${id} is running no program.`);
    return;
  }
  report.afterwards(() => {
    scheduling.interrupt('U0474', 'The operator cancelled the program');
    return true;
  });
}

/** The end of a BMP is announced by the command that started it. */
async function endRegion(system: OnlineSystem, region: Region, cancels: boolean): Promise<boolean> {
  const { scheduler } = system;
  if (scheduler.regions.get(region.id) !== region) return true;
  const announces = region.type !== 'BMP' && !region.stopping;
  scheduler.stopRegion(region, cancels);
  await scheduler.whenEnded(region);
  return !announces || announce(system, 'DFS552I', region);
}
