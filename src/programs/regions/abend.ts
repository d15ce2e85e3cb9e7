import { withoutLlzz } from '../../base/codec/index.ts';
import { messageOf } from '../../base/errors/index.ts';
import { julianStamp } from '../../base/events/index.ts';
import { printable, zeroPadded } from '../../base/text/index.ts';
import { DeadlockError, UnitTooLargeError } from '../../db/store/index.ts';
import { dfsMessage, type Message } from '../../dc/tm/index.ts';
import { Abend } from '../port/index.ts';
import { DatabaseUnavailable } from './database-control.ts';
import { isBatch } from './region.ts';
import type { Scheduling } from './scheduling.ts';
import { tellTerminalOfDelay } from './waiting.ts';

/** The abend codes that IMS and the system give here, each with what it means. */
export const ABEND_CODES = {
  S0C1: 'Operation exception: the program branched to something that is not code.',
  S0C4: 'Protection exception: the program used storage that is not its own, such as a PCB that it was not passed.',
  S0C7: 'Data exception: a packed or zoned field does not hold a number.',
  S0C9: 'Divide exception: a binary field was divided by zero.',
  S0CB: 'Divide exception: a decimal field was divided by zero, and the statement has no ON SIZE ERROR.',
  S222: "The region's process was ended from outside.",
  S806: 'The program could not be loaded: it does not compile, or it has no entry point.',
  S878: 'The program ran out of memory.',
  U0102: 'XRST could not restart: the checkpoint is unknown, or the databases or GSAM files no longer fit it.',
  U0240: 'The program used more time for one message than PROCLIM allows. It may be in a loop.',
  U0261: 'The program made a call before its previous call had ended. An await is missing.',
  U0462: 'The program was scheduled for a message and ended without a GU to the I/O PCB.',
  U0474: 'The operator cancelled the program with /STOP REGION ABDUMP, or the system shut down under it.',
  U0476: 'A call did not have the address of a PCB or an AIB where it should. Check the order of its arguments.',
  U0775: 'The program changed more between two sync points than can be held. It needs to take checkpoints.',
  U0777: "Deadlock: programs waited for each other's locks. This one was backed out, and its message runs again.",
  U0778: 'The program issued ROLL. Its work was backed out and its input discarded, but nothing is stopped.',
  U1041: 'An EXEC DLI command got a status code that is not handed back to the program.',
  U0819: 'A FLD call could not be applied at the sync point: a field overflowed, or a verify could not be met.',
  U3303: 'The program called a database that is not available, or issued ROLS. Its input is suspended.',
  U4038: 'The program threw an error that it did not catch.',
} as const;

const SHOWN_INPUT_LENGTH = 78;
const MAX_REASON_LENGTH = 600;
const UNAVAILABLE_LIMIT = 10;

/** What becomes of the message that was in process. Only an ordinary abend stops the transaction and the program. */
type Disposition = 'run-again' | 'suspend' | 'discard' | 'discard-and-stop';
type Report = { readonly code: string; readonly reason: string; readonly stops: boolean };

/** The abend that an error in a program, or in one of its calls, stands for. */
export function abendFor(error: unknown): Abend {
  if (error instanceof Abend) return error;
  if (error instanceof DatabaseUnavailable) return new Abend('U3303', error.message, { cause: error });
  if (error instanceof DeadlockError) return new Abend('U0777', error.message);
  return new Abend(error instanceof UnitTooLargeError ? 'U0775' : 'U4038', messageOf(error));
}

/** Backs a failed program out, deals with its input, and tells the terminal and the master. */
export function handleAbend(scheduling: Scheduling, abend: Abend): void {
  const { control, queues, input, job, identity, unit } = scheduling;
  const message = input.inProcess;
  const disposition = dispositionOf(scheduling, abend);
  const retried = message !== undefined && (disposition === 'run-again' || disposition === 'suspend');
  scheduling.syncPoint.backOut();
  control.events.emit({ kind: 'abend', code: abend.code, reason: abend.message, retried, ...identity });
  if (disposition === 'run-again') {
    if (message) message.deadlocks = unit.deadlocks;
    input.giveBack();
    return;
  }
  const stops = disposition === 'discard-and-stop';
  const { program, transaction } = job;
  const report = { code: abend.code, reason: printable(abend.message.slice(0, MAX_REASON_LENGTH), ' '), stops };
  input.giveBack(message);
  if (stops) control.resources.change(program, { set: ['STOPPED'] });
  if (stops && transaction) control.resources.change(transaction, { set: ['STOPPED'], clear: ['PSTOPPED', 'PURGING'] });
  if (message && transaction && disposition === 'suspend') {
    if (!queues.resumed.has(message)) transaction.unavailableCount++;
    if (transaction.unavailableCount > UNAVAILABLE_LIMIT) control.resources.change(transaction, { set: ['USTOPPED'] });
    queues.suspend(transaction, message, abend.message);
    tellTerminalOfDelay(scheduling.scheduler, message);
  } else if (message) queues.abandon(message, linesForTerminal(scheduling, report, message));
  control.console.post(...linesForMaster(scheduling, report, message));
}

function dispositionOf({ scheduler, job, isAlone }: Scheduling, { code, cause }: Abend): Disposition {
  if (code === 'U0777') return job.transaction ? 'run-again' : 'discard';
  // The /START that would resume the message may have come since the call failed.
  const isBack = cause instanceof DatabaseUnavailable && !scheduler.databases.obstacle(cause.database, cause.purpose);
  if (code === 'U3303') return isBack && job.transaction ? 'run-again' : 'suspend';
  // A shutdown, or Ctrl-C at a batch job, is no fault of the message.
  if (code === 'U0474' && (isAlone || scheduler.isHalted)) return 'run-again';
  return code === 'U0778' || isAlone ? 'discard' : 'discard-and-stop';
}

/** The system code and the user code, of which one is zero. */
function codesOf(code: string): [string, string] {
  return code.startsWith('S') ? [code.slice(1), '0000'] : ['000', code.slice(1)];
}

function linesForTerminal({ control, job }: Scheduling, { code, reason, stops }: Report, message: Message): string[] {
  const [system, user] = codesOf(code);
  const [first = Buffer.alloc(0)] = message.segments;
  const transaction = message.destination;
  const remedy = `On the master terminal, enter /START TRAN ${transaction} and /START PROGRAM ${job.program.name}.`;
  return [
    dfsMessage(control.clock, 'DFS555I', { transaction, codes: `S${system},U${user}` }),
    printable(message.codePage.decode(withoutLlzz(first), 0, SHOWN_INPUT_LENGTH), ' '),
    `*${julianStamp(control.clock.now())}*`,
    '',
    reason,
    `The program's changes were backed out${stops ? ', and it is stopped' : ''}.`,
    ...(stops ? [remedy] : []),
  ];
}

function linesForMaster({ control, region, job }: Scheduling, report: Report, message: Message | undefined): string[] {
  const { code, reason, stops } = report;
  const stopped = job.transaction ? 'PSB SMB ' : 'PSB ';
  const heading = dfsMessage(control.clock, 'DFS554A', {
    job: region.jobName,
    region: zeroPadded(region.id, 5),
    program: job.program.name,
    type: isBatch(region) ? 2 : 1,
    transaction: job.transaction?.name ?? '',
    codes: codesOf(code).join(','),
    stopped: stops ? stopped : '',
    lterm: message?.origin.lterm ?? '',
  });
  return [heading, `  ${code}: ${reason}`];
}
