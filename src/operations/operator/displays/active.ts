import type { OnlineSystem, Region } from '../../../programs/regions/region.ts';
import { describeLockWait } from '../../../programs/regions/waiting.ts';
import type { Form } from '../language/form.ts';
import { Table } from './table.ts';

const REGIONS = new Table(
  ['REGID', -5],
  ['JOBNAME', 9],
  ['TYPE', 5],
  ['TRAN/STEP', 9],
  ['PROGRAM', 8],
  ['STATUS', 16],
  ['CLASS', 0],
);
const WAITS = {
  terminal: 'WAIT-TERMINAL',
  input: 'WAIT-INPUT',
  command: 'WAIT-CMD',
  lock: 'WAIT-LOCK',
  time: 'WAIT-TIME',
  step: 'WAIT-STEP',
};
const SHOWN_TYPES = { MPP: 'TP', BMP: 'BMP', IFP: 'FPM', DLI: 'DLI' };
const EMPTY_TYPES = [
  ['MPP', 'MSGRGN', 'TP'],
  ['BMP', 'BATCHREG', 'BMP'],
  ['IFP', 'FPRGN', 'FP'],
];

export const ACTIVE_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'ACTIVE [REGION]',
    help: 'The regions, with what each runs or waits for. Without REGION, also the number of terminals.',
    run: (request) => ({
      display: [...regionLines(request), ...(request.args.has('REGION') ? [] : [terminalLine(request)])],
    }),
  },
];

function regionLines({ scheduler }: OnlineSystem): string[] {
  const regions = [...scheduler.regions.values()].sort((a, b) => a.id - b.id);
  const none = EMPTY_TYPES.filter(([type]) => !regions.some((region) => region.type === type));
  return [
    REGIONS.heading,
    ...regions.flatMap(linesOf),
    ...none.map(([, job, shown]) => REGIONS.row('', job, shown, 'NONE')),
  ];
}

function linesOf(region: Region): string[] {
  const { id, jobName, type, scheduling } = region;
  const { transaction, program } = scheduling?.job ?? {};
  const classes = region.classes.map((number) => String(number).padStart(3)).join(',');
  const shown = SHOWN_TYPES[type];
  const row = REGIONS.row(
    id,
    jobName,
    shown,
    transaction?.name,
    program?.name ?? region.program,
    statusOf(region),
    classes,
  );
  const lockWait = scheduling && describeLockWait(scheduling);
  return lockWait ? [row, `        ${lockWait}`] : [row];
}

function statusOf({ scheduling, stopping }: Region): string {
  if (!scheduling) return 'WAITING';
  if (scheduling.wait) return WAITS[scheduling.wait.for];
  return stopping ? 'TERMINATING' : 'ACTIVE';
}

function terminalLine({ resources }: OnlineSystem): string {
  const lterms = [...resources.lterms.values()].filter(({ subscriber }) => subscriber);
  const waiting = lterms.filter(({ awaited }) => awaited);
  return `  NODES CONNECTED - ${lterms.length}  AWAITING A REPLY - ${waiting.length}`;
}
