import { UserError } from '../../../base/errors/user-error.ts';
import { CLASSES } from '../../../base/gen/stage1/definition.ts';
import type { Program } from '../../../dc/tm/resources/program.ts';
import type { Transaction } from '../../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import { ifpRegionsOf } from '../../../programs/regions/fast-path/expedited.ts';
import { MAX_REGION_CLASSES } from '../../../programs/regions/region.ts';
import { refusalToStart } from '../../../programs/regions/scheduler.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../language/request.ts';
import { announce, regionsOf } from './region-names.ts';

/** IMSMSG is IMS's own procedure for a message region. */
const MESSAGE_REGION_NAME = /^(?:IMSMSG|IMSMPP|MPP|MPR|MSG)[A-Z0-9]*$/;
const MAX_JOB_NAME = 8;

export const REGION_FORMS: readonly Form[] = [
  {
    verb: 'START',
    syntax: 'REGION [name] [CLASS number...] [PARM=text...]',
    help:
      'With no name, or one that begins with MPP, MPR, MSG or IMSMSG, starts a message region ' +
      'for up to four classes. ' +
      "With a batch program's name, runs it as a BMP, which reads the queue of its transaction if it has one. " +
      "With a Fast Path program's name, starts an IFP region for it. " +
      'CLASS and PARM stand in for the job control.',
    run: start,
  },
  {
    verb: 'ASSIGN',
    syntax: 'CLASS number... [TO] REGION id...',
    help: 'Replaces the classes that a message region serves: up to four, the most favoured first.',
    run: assignClasses,
  },
];

function start(request: Request): void {
  const { tm, args, report } = request;
  const name = args.word('REGION');
  const program = tm.resources.programs.get(name);
  if (program?.definition.macro.type === 'BATCH') startBatch(request, program);
  else if (program?.definition.macro.fastPath) startIfp(request, program);
  else if (!name || (MESSAGE_REGION_NAME.test(name) && name.length <= MAX_JOB_NAME)) startMessageRegion(request, name);
  else if (program) report.except('REGION', name, `${name} is an MPP, which runs when its transaction is entered.`);
  else report.except('REGION', name, 'Name a batch or Fast Path program, or nothing for a message region.');
}

function startMessageRegion(request: Request, name: string): void {
  const { tm, args, report } = request;
  if (args.has('PARM')) throw new UserError('PARM is for a batch program.');
  const region = tm.scheduler.startMessageRegion(
    args.has('CLASS') ? classesOf(request) : classesInUse(tm),
    name || undefined,
  );
  report.afterwards(() => announce(tm, 'DFS551I', region));
}

function startIfp({ tm, args, report }: Request, program: Program): void {
  if (args.has('CLASS') || args.has('PARM')) throw new UserError('An IFP region takes neither CLASS nor PARM.');
  const isTaken = !program.definition.macro.parallel && ifpRegionsOf(tm, program.name).length > 0;
  const refusal = refusalToStart(program) ?? (isTaken ? `${program.name} is serial, and has its region.` : undefined);
  if (refusal) {
    report.except('REGION', program.name, refusal);
    return;
  }
  const region = tm.scheduler.startIfpRegion(program);
  report.afterwards(() => announce(tm, 'DFS551I', region));
}

function startBatch({ tm, args, report }: Request, program: Program): void {
  if (args.has('CLASS')) throw new UserError('CLASS is for a message region.');
  const refusal = refusalToStart(program);
  if (refusal) {
    report.except('REGION', program.name, refusal);
    return;
  }
  const job = { program, transaction: transactionOf(tm, program), parameter: args.list('PARM').join(' ') || undefined };
  report.afterwards(async () => {
    const { region, ended } = tm.scheduler.startBmp(job);
    announce(tm, 'DFS551I', region);
    const abend = await ended;
    announce(tm, 'DFS552I', region);
    return abend === undefined;
  });
}

function transactionOf({ resources }: TransactionManager, { name }: Program): Transaction | undefined {
  return [...resources.transactions.values()].find(({ definition }) => definition.program === name);
}

function assignClasses(request: Request): void {
  const classes = classesOf(request);
  for (const region of regionsOf(request)) {
    const kind = region.type === 'BMP' ? 'A BMP' : 'An IFP';
    if (region.type === 'TP') region.classes = classes;
    else request.report.except('REGION', String(region.id), `${kind} region has no classes.`);
  }
  request.tm.scheduler.wake();
}

function classesOf({ args }: Request): number[] {
  const classes = [...new Set(args.numbers('CLASS', CLASSES))];
  if (classes.length > MAX_REGION_CLASSES)
    throw new UserError(`A region serves at most ${MAX_REGION_CLASSES} classes.`);
  return classes;
}

function classesInUse({ resources }: TransactionManager): number[] {
  const online = [...resources.transactions.values()].filter(
    (each) => resources.programOf(each)?.definition.macro.type === 'TP',
  );
  const classes = new Set([1, ...online.map(({ definition }) => definition.class)]);
  return [...classes].sort((a, b) => a - b).slice(0, MAX_REGION_CLASSES);
}
