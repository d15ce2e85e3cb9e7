import { withoutLlzz } from '../../base/codec/message-segment.ts';
import { messageOf } from '../../base/errors/user-error.ts';
import { julianStamp } from '../../base/events/clock.ts';
import { printable } from '../../base/text/text.ts';
import { UnitTooLargeError } from '../../db/store/errors.ts';
import { DeadlockError } from '../../db/store/locks/report.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { Message } from '../../dc/tm/message.ts';
import type { Transaction } from '../../dc/tm/resource.ts';
import type { Resources } from '../../dc/tm/resources.ts';
import { Abend } from '../port/call-port.ts';
import { DatabaseUnavailable } from './guarded-work.ts';
import type { Job } from './region.ts';
import { isBatch } from './region.ts';
import type { Scheduling } from './scheduling.ts';
import { tellTerminalOfDelay } from './waiting.ts';

const SHOWN_INPUT_LENGTH = 78;
const MAX_REASON_LENGTH = 600;
const UNAVAILABLE_LIMIT = 10;

/** What becomes of the message that was in process. Only an ordinary abend stops the transaction and the program. */
type Disposition = 'run-again' | 'suspend' | 'discard' | 'discard-and-stop';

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
  input.giveBack(message);
  if (stops) stop(control.resources, job);
  if (message && job.transaction) {
    if (disposition === 'suspend') suspend(scheduling, job.transaction, message, abend.message);
    else queues.abandon(message, linesForTerminal(scheduling, abend, message, stops));
  }
  control.console.post(...linesForMaster(scheduling, abend, message, stops));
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

function stop(resources: Resources, { program, transaction }: Job): void {
  resources.change(program, { set: ['STOPPED'] });
  if (transaction) resources.change(transaction, { set: ['STOPPED'], clear: ['PSTOPPED', 'PURGING'] });
}

function suspend(
  { control, queues, scheduler }: Scheduling,
  transaction: Transaction,
  message: Message,
  reason: string,
): void {
  if (!message.suspendedFor) transaction.unavailableCount++;
  if (transaction.unavailableCount > UNAVAILABLE_LIMIT) control.resources.change(transaction, { set: ['USTOPPED'] });
  queues.suspend(transaction, message, reason);
  tellTerminalOfDelay(scheduler, message);
}

/** The system code and the user code, of which one is zero. */
function codesOf({ code }: Abend): [string, string] {
  return code.startsWith('S') ? [code.slice(1), '0000'] : ['000', code.slice(1)];
}

function reasonOf({ message }: Abend): string {
  return printable(message.slice(0, MAX_REASON_LENGTH), ' ');
}

function linesForTerminal({ control, job }: Scheduling, abend: Abend, message: Message, stops: boolean): string[] {
  const [system, user] = codesOf(abend);
  const [first = Buffer.alloc(0)] = message.segments;
  const transaction = message.destination;
  const remedy = `On the master terminal, enter /START TRAN ${transaction} and /START PROGRAM ${job.program.name}.`;
  return [
    dfsMessage(control.clock, 'DFS555I', { transaction, codes: `S${system},U${user}` }),
    printable(message.codePage.decode(withoutLlzz(first), 0, SHOWN_INPUT_LENGTH), ' '),
    `*${julianStamp(control.clock.now())}*`,
    '',
    reasonOf(abend),
    `The program's changes were backed out${stops ? ', and it is stopped' : ''}.`,
    ...(stops ? [remedy] : []),
  ];
}

function linesForMaster(scheduling: Scheduling, abend: Abend, message: Message | undefined, stops: boolean): string[] {
  const { control, region, job } = scheduling;
  const stopped = job.transaction ? 'PSB SMB ' : 'PSB ';
  const heading = dfsMessage(control.clock, 'DFS554A', {
    job: region.jobName,
    region: String(region.id).padStart(5, '0'),
    program: job.program.name,
    type: isBatch(region) ? 2 : 1,
    transaction: job.transaction?.name ?? '',
    codes: codesOf(abend).join(','),
    stopped: stops ? stopped : '',
    lterm: message?.origin.lterm ?? '',
  });
  return [heading, `  ${abend.code}: ${reasonOf(abend)}`];
}
