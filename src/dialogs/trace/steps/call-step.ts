import { isSuccess, statusCodeNamed } from '../../../db/dli/status-codes.ts';
import { valueIn } from '../cells.ts';
import { modIn } from '../dark/message-layouts.ts';
import { explanation, type Step } from '../step.ts';
import type { Recorded } from '../story.ts';
import { callDetail } from './call-detail.ts';
import type { Context } from './context.ts';
import { DATABASE_FUNCTIONS, isGet, MESSAGE_FUNCTIONS } from './functions.ts';
import { type KnownPcb, nodeNamed, pcbOf } from './pcb-view.ts';
import { keysOf, segmentNameIn, ssaText } from './segment-values.ts';

/** Statuses that a sound program expects. */
const ROUTINE: ReadonlySet<string> = new Set(['GE', 'GB', 'QC', 'QD', 'II']);
const UPDATES: Readonly<Record<string, string>> = {
  ISRT: 'Added',
  REPL: 'Changed',
  DLET: 'Deleted',
  FLD: 'Asked the commit to check or change',
};

export const isUpdate = ({ dbd, func, status }: Recorded<'call'>): boolean =>
  !!dbd && func in UPDATES && isSuccess(status);

export function callStep(call: Recorded<'call'>, context: Context): Step {
  const { func, status, extra, codePage, program, pcbIndex } = call;
  const pcb = pcbOf(context.libraries, program, pcbIndex);
  const lastSsa = pcb.view && extra.at(-1);
  const sought = lastSsa ? segmentNameIn(lastSsa, codePage) : undefined;
  const target = (isSuccess(status) ? call.segment.trim() : sought) || sought;
  const sentence = call.dbd ? databaseSentence(call, pcb, target, context) : messageSentence(call, context);
  return {
    part: 'call',
    term: termOf(call, pcb, context),
    sentence,
    status,
    tone: isSuccess(status) || ROUTINE.has(status) ? undefined : 'fault',
    likeness: [pcbIndex, func, sought].join(' '),
    detail: () => callDetail(call, pcb, target, context),
  };
}

export function failedCallStep(call: Recorded<'failed-call'>, context: Context): Step {
  const pcb = pcbOf(context.libraries, call.program, call.pcbIndex);
  const note = 'IMS ended the program during this call, so the program never saw a status code. The abend says why.';
  return {
    part: 'call',
    term: termOf(call, pcb, context),
    sentence: 'This call never came back.',
    tone: 'fault',
    detail: () => [explanation(note)],
  };
}

/** The call that step mode is holding. */
export function heldStep(call: Recorded<'held-call'>, context: Context): Step {
  const { program: name, pcbIndex: index, func, extra, codePage } = call;
  const pcb = pcbOf(context.libraries, name, index);
  const [, about = 'is made next'] = (pcb.view ? DATABASE_FUNCTIONS : MESSAGE_FUNCTIONS)[func] ?? [];
  const note = 'Step mode holds a program before each call. It keeps its region and its locks meanwhile.';
  return {
    part: 'call',
    term: `Next: ${termOf({ func, extra, codePage, pcb: pcb.definition?.name ?? 'IOPCB' }, pcb, context)}`,
    sentence: `${name} is paused before this call, which ${about}.`,
    tone: 'wait',
    detail: () => [explanation(note)],
  };
}

function termOf(
  call: Pick<Recorded<'call'>, 'func' | 'extra' | 'codePage' | 'pcb'>,
  pcb: KnownPcb,
  context: Context,
): string {
  const { func, extra, codePage } = call;
  const { view } = pcb;
  if (!view) return `${func} ${call.pcb}`;
  return [func, ...extra.map((ssa) => ssaText(ssa, context.censor.mask.cells(ssa, codePage), view))].join(' ');
}

const meaningOf = (status: string): string => statusCodeNamed(status)?.explanation ?? `The status is ${status}.`;

function databaseSentence(
  call: Recorded<'call'>,
  pcb: KnownPcb,
  target: string | undefined,
  { censor }: Context,
): string {
  const { func, status, key, codePage } = call;
  const segment = target ?? (pcb.view ? 'segment' : `a record of ${call.dbd}`);
  if (status === 'GE' && isGet(func)) {
    return func.endsWith('P') ? `Found no further ${segment} under this parent.` : `Found no such ${segment}.`;
  }
  if (!isSuccess(status)) return meaningOf(status);
  const own = keysOf(nodeNamed(pcb, segment), censor.mask.cells(key, codePage), codePage).at(-1);
  const named = [segment, own].filter(Boolean).join(' ');
  if (func in UPDATES) return `${UPDATES[func]} ${named}.`;
  if (!isGet(func)) return meaningOf(status);
  const hold = func.startsWith('GH') ? ', and held it for an update' : '';
  return `${func.endsWith('U') ? 'Found' : 'Read on to'} ${named}${hold}.`;
}

function messageSentence(call: Recorded<'call'>, { censor }: Context): string {
  const { func, status, isSpa, ioArea, extra, codePage, pcbIndex } = call;
  if (status === 'QC') return 'No more messages are waiting, so the program can end.';
  if (!isSuccess(status)) return meaningOf(status);
  if (isSpa) return `${func === 'GU' ? 'Got' : 'Saved'} the scratchpad (SPA), which is the conversation's memory.`;
  if (func === 'GU') return 'The program took the message from the queue.';
  if (func === 'GN') return 'Read the next segment of the message.';
  if (func === 'CHNG' && ioArea)
    return `Addressed the next message to ${valueIn(censor.mask.cells(ioArea, codePage), codePage)}.`;
  if (func !== 'ISRT') return `This call ${MESSAGE_FUNCTIONS[func]?.[1] ?? 'succeeded'}.`;
  const mod = modIn(extra, codePage);
  return `Wrote a segment of ${pcbIndex === 0 ? 'the reply' : 'a message'}${mod ? `, for MOD ${mod}` : ''}.`;
}
