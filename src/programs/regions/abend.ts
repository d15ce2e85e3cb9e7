import { withoutLlzz } from '../../base/codec/message-segment.ts';
import { julianStamp } from '../../base/events/clock.ts';
import { printable } from '../../base/text/text.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import { messageRecord } from '../../dc/tm/log-records.ts';
import { abandonInput } from '../../dc/tm/queues/discard.ts';
import type { Message } from '../../dc/tm/queues/message.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';
import { tellOfDelay } from '../../dc/tm/waiting.ts';
import type { Abend } from '../port/call-port.ts';
import { DatabaseUnavailable } from './guarded-work.ts';
import type { Scheduling } from './scheduling.ts';
import { backOut } from './sync-point.ts';

const SHOWN_INPUT_LENGTH = 78;
const MAX_REASON_LENGTH = 600;
const UNAVAILABLE_LIMIT = 10;

/** What becomes of the message that was in process. Only an ordinary abend stops the transaction and the program. */
type Fate = 'run-again' | 'suspend' | 'discard' | 'discard-and-stop';

function fateOf({ tm, job }: Scheduling, { code, cause }: Abend): Fate {
  if (code === 'U0777') return job.transaction ? 'run-again' : 'discard';
  // The /START that would resume the message may have come since the call failed.
  const isBack = cause instanceof DatabaseUnavailable && !tm.databases.obstacle(cause.database, cause.purpose);
  if (code === 'U3303') return isBack && job.transaction ? 'run-again' : 'suspend';
  if (code === 'U0778' || job.alone) return 'discard';
  return code === 'U0474' && tm.scheduler.isHalted ? 'run-again' : 'discard-and-stop';
}

/** Backs a failed program out, deals with its input, and tells the terminal and the master. */
export function handleAbend(scheduling: Scheduling, abend: Abend): void {
  const { tm, input, job, site, unit } = scheduling;
  const message = input.inProcess;
  const fate = fateOf(scheduling, abend);
  const retried = message !== undefined && (fate === 'run-again' || fate === 'suspend');
  backOut(scheduling);
  if (tm.trace.hasListeners)
    tm.trace.emit({ kind: 'abend', code: abend.code, reason: abend.message, retried, ...site });
  if (fate === 'run-again') {
    if (message) message.deadlocks = unit.deadlocks;
    input.giveBack();
    return;
  }

  const stops = fate === 'discard-and-stop';
  input.giveBack(message);
  if (stops) stop(scheduling);
  if (message && job.transaction) {
    if (fate === 'suspend') suspend(scheduling, job.transaction, message, abend.message);
    else tm.queues.apply(abandonInput(tm, message, linesForTerminal(scheduling, abend, message, stops)));
  }
  tm.console.post(...linesForMaster(scheduling, abend, message, stops));
}

function stop({ tm, job }: Scheduling): void {
  tm.resources.change(job.program, { set: ['STOPPED'] });
  if (job.transaction) tm.resources.change(job.transaction, { set: ['STOPPED'], clear: ['PSTOPPED', 'PURGING'] });
}

/** A serial transaction must keep its order, so its message goes back and the transaction stops. */
function suspend({ tm }: Scheduling, transaction: Transaction, message: Message, reason: string): void {
  const { serial } = transaction.definition;
  if (!message.suspendedFor) transaction.unavailableCount++;
  if (serial || transaction.unavailableCount > UNAVAILABLE_LIMIT)
    tm.resources.change(transaction, { set: ['USTOPPED'] });
  if (serial) {
    tm.queues.putBack(transaction, [message]);
  } else {
    message.suspendedFor = reason;
    transaction.suspended.push(message);
    if (message.recoverable) tm.queues.apply({ records: [messageRecord(message)] });
  }
  tellOfDelay(tm, message);
}

/** The system code and the user code, of which one is zero. */
function codesOf({ code }: Abend): [string, string] {
  return code.startsWith('S') ? [code.slice(1), '0000'] : ['000', code.slice(1)];
}

function reasonOf({ message }: Abend): string {
  return printable(message.slice(0, MAX_REASON_LENGTH), ' ');
}

function linesForTerminal({ tm, job }: Scheduling, abend: Abend, message: Message, stops: boolean): string[] {
  const [system, user] = codesOf(abend);
  const [first = Buffer.alloc(0)] = message.segments;
  const transaction = message.destination;
  const cure = `On the master terminal, enter /START TRAN ${transaction} and /START PROGRAM ${job.program.name}.`;
  return [
    dfsMessage(tm.clock, 'DFS555I', { transaction, codes: `S${system},U${user}` }),
    printable(message.codePage.decode(withoutLlzz(first), 0, SHOWN_INPUT_LENGTH), ' '),
    `*${julianStamp(tm.clock.now())}*`,
    '',
    reasonOf(abend),
    `The program's changes were backed out${stops ? ', and it is stopped' : ''}.`,
    ...(stops ? [cure] : []),
  ];
}

function linesForMaster(scheduling: Scheduling, abend: Abend, message: Message | undefined, stops: boolean): string[] {
  const { tm, region, job } = scheduling;
  const stopped = job.transaction ? 'PSB SMB ' : 'PSB ';
  const heading = dfsMessage(tm.clock, 'DFS554A', {
    job: region.jobName,
    region: String(region.id).padStart(5, '0'),
    program: job.program.name,
    type: region.type === 'BMP' ? 2 : 1,
    transaction: job.transaction?.name ?? '',
    codes: codesOf(abend).join(','),
    stopped: stops ? stopped : '',
    lterm: message?.origin.lterm ?? '',
  });
  return [heading, `  ${abend.code}: ${reasonOf(abend)}`];
}
