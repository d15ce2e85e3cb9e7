// The commands that start, stop and assign classes to regions.

import { UserError } from '../../../base/errors/index.ts';
import { timeDigits } from '../../../base/events/index.ts';
import { CLASSES } from '../../../base/gen/index.ts';
import { IMS_NAME, zeroPadded } from '../../../base/text/index.ts';
import type { FileOf } from '../../../db/dli/index.ts';
import { type ControlRegion, dfsMessage, type Program } from '../../../dc/tm/index.ts';
import type { OnlineSystem, Region } from '../../../programs/regions/index.ts';
import { ifpRegionsOf, inputTransaction, MAX_REGION_CLASSES, refusalToStart } from '../../../programs/regions/index.ts';
import { confinedFiles } from '../../jcl/index.ts';
import type { Arguments } from '../language/parse.ts';
import { clipped } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';

/** IMSMSG is IMS's own procedure for a message region. */
const MESSAGE_REGION_NAME = /^(?:IMSMSG|IMSMPP|MPP|MPR|MSG)[A-Z0-9]*$/;
const BATCH_KEYWORDS = ['IN', 'DD', 'PARM'];
const STOP_OPTIONS = '[ABDUMP [tran]] [FORCE] [CANCEL] [TRAN name]';
const REGION_TYPES = { MPP: 'MESSAGE', BMP: 'BATCH', DLI: 'BATCH', IFP: 'IFP' };
const ID_DIGITS = 5;
const RANGE = /^(\d+)-(\d+)$/;

export const REGION_COMMANDS = defineCommands({
  '/START REGION [name] [CLASS number...] [IN=tran] [DD=name...] [PARM=text...]': {
    help:
      'With no name, or one that begins with MPP, MPR, MSG or IMSMSG, starts a message region for up to four ' +
      "classes. With a batch program's name, runs it as a BMP, which reads the queue of the transaction IN, or else " +
      "of its own. With a Fast Path program's name, starts an IFP region for it. CLASS, IN, DD and PARM stand in for " +
      "the job control. DD takes pairs, as in DD=CARDIN='cards.txt', and PARM comes last.",
    run: start,
  },
  '/ASSIGN CLASS number... [TO] REGION id...': {
    help: 'Replaces the classes that a message region serves: up to four, the most favoured first.',
    run(request) {
      const { scheduler, args, reply } = request;
      const classes = classesOf(args);
      for (const region of regionsOf(request)) {
        const kind = region.type === 'BMP' ? 'A BMP' : 'An IFP';
        if (region.type === 'MPP') region.classes = classes;
        else reply.except('REGION', String(region.id), `${kind} region has no classes.`);
      }
      scheduler.wake();
    },
  },
  // JOBNAME comes first, or it would be taken for the name of a region.
  [`/STOP REGION JOBNAME name... ${STOP_OPTIONS}`]: {
    help: 'Stops a region by its job name, in the same ways as by its number.',
    run: stop,
  },
  [`/STOP REGION id... ${STOP_OPTIONS}`]: {
    help:
      'Ends a region, or a range such as 2-4, when its program has finished its message. ' +
      'ABDUMP ends the program at once with U0474 and backs it out, and an online region stays. CANCEL ends both. ' +
      'TRAN acts as /PSTOP REGION. FORCE has no effect.',
    run: stop,
  },
  '/PSTOP REGION JOBNAME name... TRAN name': {
    help: 'Ends a wait for input in the region of that job name.',
    run: endWaitForInput,
  },
  '/PSTOP REGION id... TRAN name': {
    help:
      'Gives status QC to the program of a wait-for-input transaction, so that it ends. ' +
      'A message region stays, and the transaction is not stopped.',
    run: endWaitForInput,
  },
});

function start(request: Request): void {
  const { resources, args, reply } = request;
  const name = args.word('REGION');
  const program = resources.programs.get(name);
  if (program?.definition.macro.type === 'BATCH') startBatch(request, program);
  else if (program?.definition.macro.fastPath) startIfp(request, program);
  else if (!name || (MESSAGE_REGION_NAME.test(name) && IMS_NAME.test(name))) startMessageRegion(request, name);
  else if (program) reply.except('REGION', name, `${name} is an MPP, which runs when its transaction is entered.`);
  else reply.except('REGION', name, 'Name a batch or Fast Path program, or nothing for a message region.');
}

function startMessageRegion(request: Request, name: string): void {
  const { resources, scheduler, control, args, reply } = request;
  const stray = BATCH_KEYWORDS.find((keyword) => args.has(keyword));
  if (stray) throw new UserError(`${stray} is for a batch program.`);
  const definitions = Array.from(resources.transactions.values(), ({ definition }) => definition);
  const classes = args.has('CLASS') ? classesOf(args) : scheduler.classesOf(definitions).slice(0, MAX_REGION_CLASSES);
  const region = scheduler.startMessageRegion(classes, name || undefined);
  reply.defer(() => announce(control, 'DFS551I', region));
}

function startIfp(request: Request, program: Program): void {
  const { scheduler, control, args, reply } = request;
  if (['CLASS', ...BATCH_KEYWORDS].some((keyword) => args.has(keyword))) {
    throw new UserError('An IFP region takes no CLASS, IN, DD or PARM.');
  }
  const isTaken = !program.definition.macro.parallel && ifpRegionsOf(scheduler, program.name).length > 0;
  const refusal =
    refusalToStart(program) ?? (isTaken ? `${program.name} is serial, and already has a region.` : undefined);
  if (refusal) {
    reply.except('REGION', program.name, refusal);
    return;
  }
  const region = scheduler.startIfpRegion(program);
  reply.defer(() => announce(control, 'DFS551I', region));
}

function startBatch(request: Request, program: Program): void {
  const { resources, scheduler, control, args, reply } = request;
  if (args.has('CLASS')) throw new UserError('CLASS is for a message region.');
  const refusal = refusalToStart(program);
  if (refusal) {
    reply.except('REGION', program.name, refusal);
    return;
  }
  const transaction = args.has('IN')
    ? inputTransaction(resources, args.word('IN'))
    : [...resources.transactions.values()].find(({ definition }) => definition.program === program.name);
  const parameter = args.list('PARM').join(' ') || undefined;
  const job = { program, transaction, parameter, fileOf: filesOf(request, program) };
  reply.defer(async () => {
    const { region, ended } = scheduler.startBatch('BMP', job);
    announce(control, 'DFS551I', region);
    const abend = await ended;
    announce(control, 'DFS552I', region);
    return abend === undefined;
  });
}

function classesOf(args: Arguments): number[] {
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
      if (file !== undefined) return findFile(file, purpose);
      if (files.has(ddName)) return files.get(ddName);
      throw new UserError(`It has no file. Add DD=${ddName}='FILE' to /START REGION.`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      control.jobLog.post(`${name}: DD ${ddName}: ${error.message}`);
      return undefined;
    }
  };
}

function stop(request: Request): void {
  const { args } = request;
  const cancels = args.has('ABDUMP') || args.has('CANCEL');
  if (args.has('TRAN') && cancels)
    throw new UserError('TRAN lets the program end by itself, so it cannot go with ABDUMP or CANCEL.');
  if (args.has('FORCE') && !args.has('ABDUMP')) throw new UserError('FORCE goes with ABDUMP.');
  if (args.has('TRAN')) endWaitForInput(request);
  else for (const region of regionsRunning(request, args.word('ABDUMP'))) stopOne(request, region, cancels);
}

function stopOne(request: Request, region: Region, cancels: boolean): void {
  const { args, reply } = request;
  const { id, type, jobName, scheduling } = region;
  if (type === 'BMP' && !cancels && !scheduling?.job.transaction && !scheduling?.pause.isUsed) {
    reply.note(`${jobName} reads no messages, so it runs to its end. ABDUMP cancels it.`);
  }
  const endsRegion = type === 'BMP' || !args.has('ABDUMP') || args.has('CANCEL');
  if (endsRegion) reply.defer(() => endRegion(request, region, cancels));
  else if (scheduling) reply.defer(() => scheduling.interrupt('U0474', 'The operator cancelled the program'));
  else reply.except('REGION', String(id), `Region ${id} is running no program.`);
}

/** The named regions. If `wanted` names a transaction or program, only those that are running it. */
function regionsRunning(request: Request, wanted: string): Region[] {
  return regionsOf(request).filter(({ id, scheduling }) => {
    const { transaction, program } = scheduling?.job ?? {};
    const runsIt = !wanted || wanted === transaction?.name || wanted === program?.name;
    if (!runsIt) request.reply.except('REGION', String(id), `Region ${id} is not running ${clipped(wanted)}.`);
    return runsIt;
  });
}

function endWaitForInput(request: Request): void {
  const { resources, control, args, reply } = request;
  const name = args.word('TRAN');
  const transaction = resources.transactions.get(name);
  if (!transaction?.definition.waitForInput) {
    reply.except('TRAN', name, transaction && dfsMessage(control.clock, 'DFS0566I', { name }));
    return;
  }
  for (const { id, scheduling } of regionsRunning(request, name)) {
    reply.defer(() => {
      scheduling?.input.dismiss();
      control.console.post(dfsMessage(control.clock, 'DFS0569I', { id: zeroPadded(id, 4), name }));
    });
  }
}

/** The end of a BMP is announced by the command that started it. */
async function endRegion({ scheduler, control }: OnlineSystem, region: Region, cancels: boolean): Promise<void> {
  if (scheduler.regions.get(region.id) !== region) return;
  const announces = region.type !== 'BMP' && !region.stopping;
  scheduler.stopRegion(region, cancels);
  await scheduler.whenEnded(region);
  if (announces) announce(control, 'DFS552I', region);
}

/** The regions that a command names: after JOBNAME by job name, and after REGION also by number or range. */
function regionsOf(request: Request): Region[] {
  const { scheduler, args } = request;
  const keyword = args.has('JOBNAME') ? 'JOBNAME' : 'REGION';
  const named = new Map<string, Region[]>();
  for (const region of scheduler.regions.values()) {
    const ranges = args.list('REGION').filter((word) => isInRange(region, word));
    const numbers = keyword === 'REGION' ? [String(region.id), zeroPadded(region.id, ID_DIGITS), ...ranges] : [];
    for (const name of [region.jobName, ...numbers]) named.set(name, [...(named.get(name) ?? []), region]);
  }
  return [...new Set(request.selectNames(keyword, named.keys()).flatMap((name) => named.get(name) ?? []))];
}

function isInRange({ id }: Region, word: string): boolean {
  const [, first, last] = RANGE.exec(word) ?? [];
  return id >= Number(first) && id <= Number(last);
}

/** Tells the master terminal that a region has started or stopped. */
function announce({ clock, console }: ControlRegion, message: 'DFS551I' | 'DFS552I', region: Region): void {
  const { hours, minutes } = timeDigits(clock.now());
  const classes = region.classes.map((number) => zeroPadded(number, 3)).join(',');
  const values = {
    type: REGION_TYPES[region.type],
    job: region.jobName,
    id: zeroPadded(region.id, ID_DIGITS),
    minute: hours + minutes,
    classes: classes && ` CLASSES=${classes}`,
  };
  console.post(dfsMessage(clock, message, values));
}
