// What the transaction manager does round a program: queues, regions, sync points and abends.

import { counted } from '../../../base/text/text.ts';
import type { RegionEvent } from '../../../dc/events/events.ts';
import { ABEND_CODES } from '../../../programs/regions/abend-codes.ts';
import { explanation, type Section, type Step, sourceOf } from '../step.ts';
import type { Recorded } from '../story.ts';
import type { Context } from './context.ts';
import { messageSections } from './message-detail.ts';

const ABEND_MEANINGS: ReadonlyMap<string, string> = new Map(Object.entries(ABEND_CODES));

/** `isInput`: it is the terminal's own message, and not one that a program sent. */
export function queueStep(event: Recorded<'enqueue'>, isInput: boolean, context: Context): Step {
  const { destination } = event;
  const transaction = context.libraries.transactions.get(destination);
  const about =
    'Every message waits on a queue: that of a transaction until a region is free to run its program, or that of a ' +
    "logical terminal (LTERM) until its screen is free. A program's messages are queued only when it commits.";
  const detail = (): Section[] => [
    explanation(about),
    ...sourceOf('The transaction, in stage 1', transaction),
    ...messageSections(event, context),
  ];
  const step = (term: string, sentence: string): Step => ({ part: 'queue', term, sentence, detail });
  if (transaction && isInput)
    return step(`Queue ${destination}`, `The message joined the queue of transaction ${destination}.`);
  if (transaction)
    return step(`Switch to ${destination}`, `The program passed a message on to transaction ${destination}.`);
  if (destination === context.lterm)
    return step(`Queue ${destination}`, 'The reply joined the queue of your terminal.');
  return step(`Queue ${destination}`, `A message was queued for terminal ${destination}.`);
}

/** `isNew`: the program was started for this message. */
export function regionStep(
  { region, program, transaction }: RegionEvent,
  isNew: boolean,
  { libraries }: Context,
): Step {
  const entry = libraries.programs.get(program);
  const about =
    'A region runs one program at a time. Scheduling gives the program its program specification block (PSB), which ' +
    'lists the databases and destinations that it may use, each as a PCB.';
  return {
    part: 'queue',
    term: `Region ${region}, PSB ${program}`,
    sentence: isNew
      ? `A free region started program ${program}.`
      : `Program ${program} was running already, and took it.`,
    detail: () => [
      explanation(about),
      ...sourceOf('The program, in stage 1', entry?.macro),
      ...sourceOf('The transaction, in stage 1', libraries.transactions.get(transaction ?? '')),
      ...sourceOf('The PSB', entry?.psb),
    ],
  };
}

const SYNC_POINT =
  'A sync point ends a unit of work, all or nothing. A commit writes its database changes, its output and the end of ' +
  'its input to the log together. A backout undoes them all. Either frees its locks.';

export interface UnitTally {
  updates: number;
  locks: number;
}

/** `tally` is undefined where it is not known. */
export function syncStep(kind: 'commit' | 'backout', tally: UnitTally | undefined): Step {
  const isCommit = kind === 'commit';
  const { updates = 0, locks = 0 } = tally ?? {};
  const changes = updates > 0 && `${isCommit ? 'saved' : 'undid'} ${counted(updates, 'update')}`;
  const deeds = [changes, locks > 0 && `freed ${counted(locks, 'lock')}`].filter(Boolean).join(' and ');
  const start = isCommit ? 'The work is final.' : 'The work is given up.';
  return {
    part: 'sync',
    term: isCommit ? 'Commit (sync point)' : 'Backout',
    sentence: [start, tally?.updates === 0 && 'No data changed.', deeds && `IMS ${deeds}.`].filter(Boolean).join(' '),
    tone: isCommit ? undefined : 'wait',
    detail: () => [explanation(SYNC_POINT)],
  };
}

export function abendStep({ code, reason, retried, program }: Recorded<'abend'>, { censor }: Context): Step {
  const kept = code === 'U3303' ? 'The message is kept until it can run.' : 'The message will run again.';
  const why = censor.mask.text(reason).replace(/\.$/, '');
  return {
    part: 'sync',
    term: `Abend ${code}`,
    sentence: `${program} ended abnormally: ${why}. ${retried ? kept : 'The message is discarded.'}`,
    tone: 'fault',
    detail: () => [
      explanation(`An abend is an abnormal end. ${ABEND_MEANINGS.get(code) ?? 'The program chose this code.'}`),
    ],
  };
}

export function delayStep({ reason }: Recorded<'delay'>, { censor }: Context): Step {
  const about = 'The message is safe on its queue, and runs once the operator mends the cause on the master terminal.';
  return {
    part: 'queue',
    term: 'Held up',
    sentence: `${censor.mask.text(reason)}.`,
    tone: 'wait',
    detail: () => [explanation(about)],
  };
}
