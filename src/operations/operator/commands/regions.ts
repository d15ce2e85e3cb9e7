import { UserError } from '../../../base/errors/user-error.ts';
import { CLASSES } from '../../../base/gen/stage1/definition.ts';
import type { FileOf } from '../../../db/dli/gsam.ts';
import type { Program, Transaction } from '../../../dc/tm/resource.ts';
import { ifpRegionsOf } from '../../../programs/regions/eligibility.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import { inputTransaction, MAX_REGION_CLASSES } from '../../../programs/regions/region.ts';
import { refusalToStart } from '../../../programs/regions/scheduler.ts';
import { confinedFiles } from '../../jcl/job-files.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { announce, regionsOf } from './region-names.ts';

/** IMSMSG is IMS's own procedure for a message region. */
const MESSAGE_REGION_NAME = /^(?:IMSMSG|IMSMPP|MPP|MPR|MSG)[A-Z0-9]*$/;
const MAX_JOB_NAME = 8;
const BATCH_KEYWORDS = ['IN', 'DD', 'PARM'];

export const REGION_FORMS: readonly Form[] = [
  {
    verb: 'START',
    syntax: 'REGION [name] [CLASS number...] [IN=tran] [DD=name...] [PARM=text...]',
    help:
      'With no name, or one that begins with MPP, MPR, MSG or IMSMSG, starts a message region ' +
      'for up to four classes. ' +
      "With a batch program's name, runs it as a BMP, which reads the queue of the transaction IN, or else of its own. " +
      "With a Fast Path program's name, starts an IFP region for it. " +
      "CLASS, IN, DD and PARM stand in for the job control. DD takes pairs, as in DD=CARDIN='cards.txt', and PARM comes last.",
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
  const { resources, args, report } = request;
  const name = args.word('REGION');
  const program = resources.programs.get(name);
  if (program?.definition.macro.type === 'BATCH') startBatch(request, program);
  else if (program?.definition.macro.fastPath) startIfp(request, program);
  else if (!name || (MESSAGE_REGION_NAME.test(name) && name.length <= MAX_JOB_NAME)) startMessageRegion(request, name);
  else if (program) report.except('REGION', name, `${name} is an MPP, which runs when its transaction is entered.`);
  else report.except('REGION', name, 'Name a batch or Fast Path program, or nothing for a message region.');
}

function startMessageRegion(request: Request, name: string): void {
  const { scheduler, args, report } = request;
  const stray = BATCH_KEYWORDS.find((keyword) => args.has(keyword));
  if (stray) throw new UserError(`${stray} is for a batch program.`);
  const definitions = Array.from(request.resources.transactions.values(), ({ definition }) => definition);
  const region = scheduler.startMessageRegion(
    args.has('CLASS') ? classesOf(request) : scheduler.classesOf(definitions).slice(0, MAX_REGION_CLASSES),
    name || undefined,
  );
  report.afterwards(() => announce(request, 'DFS551I', region));
}

function startIfp(request: Request, program: Program): void {
  const { scheduler, args, report } = request;
  if (['CLASS', ...BATCH_KEYWORDS].some((keyword) => args.has(keyword))) {
    throw new UserError('An IFP region takes no CLASS, IN, DD or PARM.');
  }
  const isTaken = !program.definition.macro.parallel && ifpRegionsOf(scheduler, program.name).length > 0;
  const refusal = refusalToStart(program) ?? (isTaken ? `${program.name} is serial, and has its region.` : undefined);
  if (refusal) {
    report.except('REGION', program.name, refusal);
    return;
  }
  const region = scheduler.startIfpRegion(program);
  report.afterwards(() => announce(request, 'DFS551I', region));
}

function startBatch(request: Request, program: Program): void {
  const { scheduler, args, report } = request;
  if (args.has('CLASS')) throw new UserError('CLASS is for a message region.');
  const refusal = refusalToStart(program);
  if (refusal) {
    report.except('REGION', program.name, refusal);
    return;
  }
  const job = {
    program,
    transaction: args.has('IN')
      ? inputTransaction(request.resources, args.word('IN'))
      : transactionOf(request, program),
    fileOf: filesOf(request, program),
    parameter: args.list('PARM').join(' ') || undefined,
  };
  report.afterwards(async () => {
    const { region, ended } = scheduler.startBatch('BMP', job);
    announce(request, 'DFS551I', region);
    const abend = await ended;
    announce(request, 'DFS552I', region);
    return abend === undefined;
  });
}

function transactionOf({ resources }: OnlineSystem, { name }: Program): Transaction | undefined {
  return [...resources.transactions.values()].find(({ definition }) => definition.program === name);
}

function assignClasses(request: Request): void {
  const classes = classesOf(request);
  for (const region of regionsOf(request)) {
    const kind = region.type === 'BMP' ? 'A BMP' : 'An IFP';
    if (region.type === 'MPP') region.classes = classes;
    else request.report.except('REGION', String(region.id), `${kind} region has no classes.`);
  }
  request.scheduler.wake();
}

function classesOf({ args }: Request): number[] {
  const classes = [...new Set(args.numbers('CLASS', CLASSES))];
  if (classes.length > MAX_REGION_CLASSES)
    throw new UserError(`A region serves at most ${MAX_REGION_CLASSES} classes.`);
  return classes;
}

/**
 * The files of a BMP's DD names. DD= gives plain names, which reach only the data folder's `datasets` and, for reading,
 * the applications. Those given when the system was started can be anywhere.
 */
function filesOf({ operator, control, args }: Request, { name }: Program): FileOf {
  const { files, applicationFolders } = operator.options;
  const findFile = confinedFiles(control.store.folder, applicationFolders);
  const words = args.list('DD');
  if (words.length % 2 !== 0)
    throw new UserError("DD takes a DD name and a file in quotes, as in DD=CARDIN='cards.txt'.");
  const named = new Map(words.flatMap((word, i) => (i % 2 === 0 ? [[word, words[i + 1] ?? ''] as const] : [])));
  return (ddName, purpose) => {
    const file = named.get(ddName);
    try {
      if (file === undefined && !files.has(ddName)) {
        throw new UserError(`It has no file. Add DD=${ddName}='FILE' to /START REGION.`);
      }
      return file === undefined ? files.get(ddName) : findFile(file, purpose);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      control.jobLog.post(`${name}: DD ${ddName}: ${error.message}`);
      return undefined;
    }
  };
}
