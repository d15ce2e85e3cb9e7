// The steps around a program: queues, regions, sync points, abends and locks.
import { counted } from '../../base/text/index.ts';
import type { LockName, UnitSummary } from '../../db/store/index.ts';
import type { RegionEvent } from '../../dc/events/index.ts';
import type { Libraries } from '../../dc/libraries/index.ts';
import { ABEND_CODES } from '../../programs/regions/index.ts';
import type { Recorded } from '../trace/index.ts';
import { type Mask, maskedValue } from './redaction.ts';
import type { NarrationContext, TraceSection, TraceStep } from './step.ts';
import { explainedBy, explanation, sourceOf } from './step.ts';
import { messageSections } from './terminal-steps.ts';

const SYNC_POINT =
  'A sync point ends a unit of work, all or nothing. A commit writes its database changes, its output and the end of ' +
  'its input to the log together. A backout undoes them all. Either frees its locks.';

const ABOUT_LOCKS =
  'A lock covers a database record: a root segment and all that is under it. Many programs can share a lock to read. ' +
  'An exclusive lock keeps all others out until its program commits, so nobody sees half a change.';

const ABEND_MEANINGS: ReadonlyMap<string, string> = new Map(Object.entries(ABEND_CODES));

/** `isInput`: it is the terminal's own message, and not one that a program sent. */
export function queueStep(event: Recorded<'enqueue'>, isInput: boolean, context: NarrationContext): TraceStep {
  const { destination } = event;
  const transaction = context.libraries.transactions.get(destination);
  const about =
    'Every message waits on a queue: that of a transaction until a region is free to run its program, or that of a ' +
    "logical terminal (LTERM) until its screen is free. A program's messages are queued only when it commits.";
  const detail = (): TraceSection[] => [
    explanation(about),
    ...sourceOf('The transaction, in stage 1', transaction),
    ...messageSections(event, context),
  ];
  const step = (term: string, sentence: string): TraceStep => ({ part: 'queue', term, sentence, detail });
  const queue = `Queue ${destination}`;
  if (transaction && isInput) return step(queue, `The message joined the queue of transaction ${destination}.`);
  if (transaction) {
    return step(`Switch to ${destination}`, `The program passed a message on to transaction ${destination}.`);
  }
  if (destination === context.lterm) return step(queue, 'The reply joined the queue of your terminal.');
  return step(queue, `A message was queued for terminal ${destination}.`);
}

/** `isNew`: the program was started for this message. */
export function regionStep(event: RegionEvent, isNew: boolean, { libraries }: NarrationContext): TraceStep {
  const { region, program, transaction } = event;
  const entry = libraries.programs.get(program);
  const about =
    'A region runs one program at a time. Scheduling gives the program its program specification block (PSB), which ' +
    'lists the databases and destinations that it may use, each as a PCB.';
  const detail = (): TraceSection[] => [
    explanation(about),
    ...sourceOf('The program, in stage 1', entry?.macro),
    ...sourceOf('The transaction, in stage 1', libraries.transactions.get(transaction ?? '')),
    ...sourceOf('The PSB', entry?.psb),
  ];
  const sentence = isNew
    ? `A free region started program ${program}.`
    : `Program ${program} was running already, and took it.`;
  return { part: 'queue', term: `Region ${region}, PSB ${program}`, sentence, detail };
}

export interface UnitCounts {
  updates: number;
  locks: number;
}

/** `counts` is undefined where it is not known. */
export function syncStep(kind: 'commit' | 'backout', counts: UnitCounts | undefined): TraceStep {
  const isCommit = kind === 'commit';
  const { updates = 0, locks = 0 } = counts ?? {};
  const changes = updates > 0 && `${isCommit ? 'saved' : 'undid'} ${counted(updates, 'update')}`;
  const actions = [changes, locks > 0 && `freed ${counted(locks, 'lock')}`].filter(Boolean).join(' and ');
  const start = isCommit ? 'The work is final.' : 'The work is undone.';
  const sentences = [start, counts?.updates === 0 && 'No data changed.', actions && `IMS ${actions}.`];
  const sentence = sentences.filter(Boolean).join(' ');
  const term = isCommit ? 'Commit (sync point)' : 'Backout';
  return { part: 'sync', term, sentence, tone: isCommit ? undefined : 'wait', detail: explainedBy(SYNC_POINT) };
}

export function abendStep(event: Recorded<'abend'>, { redactor }: NarrationContext): TraceStep {
  const { code, reason, retried, program } = event;
  const kept = code === 'U3303' ? 'The message is kept until it can run.' : 'The message will run again.';
  const why = redactor.mask.text(reason).replace(/\.$/, '');
  const sentence = `${program} ended abnormally: ${why}. ${retried ? kept : 'The message is discarded.'}`;
  const about = `An abend is an abnormal end. ${ABEND_MEANINGS.get(code) ?? 'The program chose this code.'}`;
  return { part: 'sync', term: `Abend ${code}`, sentence, tone: 'fault', detail: explainedBy(about) };
}

export function delayStep({ reason }: Recorded<'delay'>, { redactor }: NarrationContext): TraceStep {
  const sentence = `${redactor.mask.text(reason)}.`;
  const about = 'The message is safe on its queue, and runs once the operator fixes the cause on the master terminal.';
  return { part: 'queue', term: 'Held up', sentence, tone: 'wait', detail: explainedBy(about) };
}

/** "record MATH of EDUDB" */
export function lockTarget({ database, key }: LockName, { databases }: Libraries, mask: Mask): string {
  const codePage = databases.get(database)?.catalog.codePage;
  if (key.length === 0 || !codePage) return `all of ${database}`;
  return `record ${maskedValue(mask.cells(key, codePage), codePage)} of ${database}`;
}

export const holderOf = ({ transaction, program, region }: UnitSummary): string =>
  `${transaction ?? program} in region ${region}`;

export function lockStep(event: Recorded<'lock' | 'lock-wait'>, { libraries, redactor }: NarrationContext): TraceStep {
  const { name, mode } = event;
  const target = lockTarget(name, libraries, redactor.mask);
  const detail = (): TraceSection[] => [
    explanation(ABOUT_LOCKS),
    ...sourceOf('The database', libraries.databases.get(name.database)?.dbd),
  ];
  if (event.kind === 'lock') {
    const effect = mode === 'shared' ? 'Others may read it, but not change it.' : 'Others must wait for it.';
    return { part: 'lock', term: `Lock, ${mode}`, sentence: `Locked ${target}. ${effect}`, detail };
  }
  const [blocker] = event.blockers;
  const holder = blocker ? `, held by ${holderOf(blocker.unit)}` : '';
  const sentence = `The next call had to wait for ${target}${holder}.`;
  return { part: 'lock', term: 'Lock wait', sentence, tone: 'wait', detail };
}

export function deadlockStep({ cycle }: Recorded<'deadlock'>, { libraries, redactor }: NarrationContext): TraceStep {
  const lines = cycle.map(
    ({ unit, name, blocker }) =>
      `${holderOf(unit)} waited for ${lockTarget(name, libraries, redactor.mask)}, held by ${holderOf(blocker.unit)}.`,
  );
  return {
    part: 'lock',
    term: 'Deadlock',
    sentence: "Programs were waiting for each other's locks, so IMS chose to back this one out.",
    tone: 'fault',
    detail: () => [{ kind: 'text', title: 'Who waited for whom', lines }, explanation(ABOUT_LOCKS)],
  };
}
