// The steps for DL/I calls, and their details.

import { outlineSsa } from '../../db/dli/calls/ssa.ts';
import { isSuccess, STATUS_MEANINGS } from '../../db/dli/status-codes.ts';
import type { ViewNode } from '../../db/dli/view/view.ts';
import type { Recorded } from '../trace/interaction.ts';
import { modIn } from './message-layouts.ts';
import { type MaskedBytes, maskedText, maskedValue } from './redaction.ts';
import {
  fieldsOf,
  fieldValue,
  keysOf,
  nodeNamed,
  pcbOf,
  type ResolvedPcb,
  segmentNameIn,
  ssaText,
} from './segments.ts';
import {
  explanation,
  type NarrationContext,
  sourceOf,
  type TraceSection,
  type TraceStep,
  type TreeNode,
} from './step.ts';
import { segmentSections } from './terminal-steps.ts';

/** Status codes that a correct program expects. */
const ROUTINE: ReadonlySet<string> = new Set(['GE', 'GB', 'QC', 'QD', 'II']);
const SEGMENT_CALLS: ReadonlySet<string> = new Set(['GU', 'GN', 'ISRT', 'PURG']);

const UPDATES: Readonly<Record<string, string>> = {
  ISRT: 'Added',
  REPL: 'Changed',
  DLET: 'Deleted',
  FLD: 'Asked the commit to check or change',
};

/** Each function's name in full, and what it does. */
type FunctionWords = readonly [name: string, about: string];

// biome-ignore format: a table
const DATABASE_FUNCTIONS: Readonly<Record<string, FunctionWords>> = {
  GU:   ['Get Unique', 'finds the first segment that fits the SSAs, wherever it is'],
  GN:   ['Get Next', 'moves on from the current position to the next segment that fits'],
  GNP:  ['Get Next within Parent', 'moves on as GN does, but only under the parent that the last GU or GN found'],
  GHU:  ['Get Hold Unique', 'finds a segment as GU does, and holds it for a REPL or DLET'],
  GHN:  ['Get Hold Next', 'moves on as GN does, and holds the segment for a REPL or DLET'],
  GHNP: ['Get Hold Next within Parent', 'moves on as GNP does, and holds the segment for a REPL or DLET'],
  ISRT: ['Insert', 'adds the segment in the I/O area under the parents that the SSAs name'],
  REPL: ['Replace', 'writes the I/O area over the segment that is held'],
  DLET: ['Delete', 'removes the segment that is held, and all its dependents'],
  FLD:  ['Field', 'verifies or changes fields of a Fast Path segment, at the sync point'],
  POS:  ['Position', 'tells where the sequential dependents of a DEDB are'],
  OPEN: ['Open', 'opens a GSAM data set'],
  CLSE: ['Close', 'closes a GSAM data set'],
};

// biome-ignore format: a table
const MESSAGE_FUNCTIONS: Readonly<Record<string, FunctionWords>> = {
  GU:   ['Get Unique', "takes the next message from the transaction's queue"],
  GN:   ['Get Next', 'reads the next segment of the same message'],
  ISRT: ['Insert', 'adds a segment to an output message, which is sent at the commit'],
  CHNG: ['Change', 'sets the destination of an alternate PCB'],
  PURG: ['Purge', 'ends an output message, so that another can begin'],
  CHKP: ['Checkpoint', 'commits the work so far'],
  SYNC: ['Sync point', 'commits the work so far'],
  XRST: ['Extended restart', 'asks whether the program is being restarted'],
  ROLB: ['Roll back', 'undoes the work since the last commit'],
  ROLL: ['Roll', 'undoes the work and ends the program'],
  ROLS: ['Roll back to SETS', 'undoes the work since a backout point'],
  SETS: ['Set backout point', 'marks a point that ROLS can go back to'],
  SETU: ['Set backout point', 'marks a point that ROLS can go back to'],
  INIT: ['Initialise', 'asks for status codes in place of abends'],
  INQY: ['Inquiry', 'asks about the system or a destination'],
  LOG:  ['Log', "writes a record of the program's own to the log"],
  CMD:  ['Command', 'issues a command'],
  ICMD: ['Issue command', 'issues a command'],
  GCMD: ['Get command', "reads more of a command's reply"],
  RCMD: ['Retrieve command', "reads more of a command's reply"],
  DEQ:  ['Dequeue', 'gives up segments reserved with command code Q'],
};

const isGet = (func: string): boolean => /^GH?(U|NP?)$/.test(func);

export const isUpdate = ({ dbd, func, status }: Recorded<'call'>): boolean =>
  !!dbd && func in UPDATES && isSuccess(status);

export function callStep(call: Recorded<'call'>, context: NarrationContext): TraceStep {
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
    signature: [pcbIndex, func, sought].join(' '),
    detail: () => callDetail(call, pcb, target, context),
  };
}

export function failedCallStep(call: Recorded<'failed-call'>, context: NarrationContext): TraceStep {
  const pcb = pcbOf(context.libraries, call.program, call.pcbIndex);
  const note = 'IMS ended the program during this call, so the program never saw a status code. The abend says why.';
  return {
    part: 'call',
    term: termOf(call, pcb, context),
    sentence: 'This call did not return.',
    tone: 'fault',
    detail: () => [explanation(note)],
  };
}

/** The call that step mode is holding. */
export function heldStep(call: Recorded<'held-call'>, context: NarrationContext): TraceStep {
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
  pcb: ResolvedPcb,
  context: NarrationContext,
): string {
  const { func, extra, codePage } = call;
  const { view } = pcb;
  if (!view) return `${func} ${call.pcb}`;
  return [func, ...extra.map((ssa) => ssaText(ssa, context.redactor.mask.cells(ssa, codePage), view))].join(' ');
}

const meaningOf = (status: string): string => STATUS_MEANINGS.get(status) ?? `The status is ${status}.`;

function databaseSentence(
  call: Recorded<'call'>,
  pcb: ResolvedPcb,
  target: string | undefined,
  { redactor }: NarrationContext,
): string {
  const { func, status, key, codePage } = call;
  const segment = target ?? (pcb.view ? 'segment' : `a record of ${call.dbd}`);
  if (status === 'GE' && isGet(func)) {
    return func.endsWith('P') ? `Found no further ${segment} under this parent.` : `Found no such ${segment}.`;
  }
  if (!isSuccess(status)) return meaningOf(status);
  const own = keysOf(nodeNamed(pcb, segment), redactor.mask.cells(key, codePage), codePage).at(-1);
  const named = [segment, own].filter(Boolean).join(' ');
  if (func in UPDATES) return `${UPDATES[func]} ${named}.`;
  if (!isGet(func)) return meaningOf(status);
  const hold = func.startsWith('GH') ? ', and held it for an update' : '';
  return `${func.endsWith('U') ? 'Found' : 'Read on to'} ${named}${hold}.`;
}

function messageSentence(call: Recorded<'call'>, { redactor }: NarrationContext): string {
  const { func, status, isSpa, ioArea, extra, codePage, pcbIndex } = call;
  if (status === 'QC') return 'No more messages are waiting, so the program can end.';
  if (!isSuccess(status)) return meaningOf(status);
  if (isSpa) return `${func === 'GU' ? 'Got' : 'Saved'} the scratchpad (SPA), which is the conversation's memory.`;
  if (func === 'GU') return 'The program took the message from the queue.';
  if (func === 'GN') return 'Read the next segment of the message.';
  if (func === 'CHNG' && ioArea)
    return `Addressed the next message to ${maskedValue(redactor.mask.cells(ioArea, codePage), codePage)}.`;
  if (func !== 'ISRT') return `This call ${MESSAGE_FUNCTIONS[func]?.[1] ?? 'succeeded'}.`;
  const mod = modIn(extra, codePage);
  return `Wrote a segment of ${pcbIndex === 0 ? 'the reply' : 'a message'}${mod ? `, for MOD ${mod}` : ''}.`;
}

/** `target` is the segment type that the call reached, or else asked for. */
function callDetail(
  call: Recorded<'call'>,
  pcb: ResolvedPcb,
  target: string | undefined,
  context: NarrationContext,
): TraceSection[] {
  const { func, status, dbd } = call;
  const [name, about] = (dbd ? DATABASE_FUNCTIONS : MESSAGE_FUNCTIONS)[func] ?? [];
  const meaning = `Status ${status.trim() || 'blank'}: ${STATUS_MEANINGS.get(status) ?? 'unknown.'}`;
  return [
    explanation(name ? `${func} (${name}) ${about}. ${meaning}` : meaning),
    ...(pcb.view ? databaseSections(call, pcb, nodeNamed(pcb, target ?? ''), context) : areaSections(call, context)),
    ...sourceOf('The PCB, in the PSB', pcb.definition),
    ...(pcb.definition
      ? []
      : sourceOf('The PSB. IMS adds the I/O PCB itself', context.libraries.programs.get(call.program)?.psb)),
  ];
}

/** The I/O area, unless the call is a failed get, which leaves stale data there. */
const usedArea = ({ func, status, ioArea }: Recorded<'call'>): Buffer | undefined =>
  isGet(func) && !isSuccess(status) ? undefined : ioArea;

function areaSections(call: Recorded<'call'>, context: NarrationContext): TraceSection[] {
  const { func, dbd, isSpa, codePage } = call;
  const area = usedArea(call);
  if (!area) return [];
  if (!dbd && !isSpa && SEGMENT_CALLS.has(func)) return segmentSections('I/O area', area, codePage, context);
  const title = isSpa ? 'The SPA: 6 bytes for IMS, the next transaction, then the work area' : 'I/O area';
  return [{ kind: 'bytes', title, cells: context.redactor.mask.cells(area, codePage), codePage }];
}

function databaseSections(
  call: Recorded<'call'>,
  pcb: ResolvedPcb,
  node: ViewNode | undefined,
  context: NarrationContext,
): TraceSection[] {
  const { codePage, extra, dbd = '' } = call;
  const masked = (bytes: Buffer): MaskedBytes => context.redactor.mask.cells(bytes, codePage);
  const ssas = extra.map(masked);
  const rows = ssas.map((cells, i) => [`SSA ${i + 1}`, `'${maskedText(cells, codePage)}'`]);
  const area = usedArea(call);
  const isPlain = !extra.some((ssa) => pcb.view && outlineSsa(pcb.view, ssa).isPathCall) && !hasOwnLayout(pcb, node);
  const catalog = context.libraries.programs.get(call.program)?.catalog;
  const definition = catalog?.dbds.get(dbd);
  return [
    ...(rows.length > 0 ? [{ kind: 'table', title: 'Segment search arguments', rows } as const] : []),
    { kind: 'tree', title: `Its place in ${dbd}`, nodes: treeOf(call, pcb, node, masked(call.key)) },
    ...(area && isPlain && call.func !== 'FLD' ? fieldTable(node, masked(area), call) : []),
    ...areaSections(call, context),
    ...ssas.map((cells, i): TraceSection => ({ kind: 'bytes', title: `SSA ${i + 1}`, cells, codePage })),
    ...sourceOf('The segment, in the DBD', definition?.segments.find(({ name }) => name === node?.name) ?? definition),
  ];
}

/** SENFLD statements move the fields from where the DBD has them. */
function hasOwnLayout({ definition }: ResolvedPcb, node: ViewNode | undefined): boolean {
  return (
    definition?.type === 'DB' &&
    definition.segments.some(({ name, fields }) => name === node?.name && fields.length > 0)
  );
}

function fieldTable(node: ViewNode | undefined, area: MaskedBytes, { codePage }: Recorded<'call'>): TraceSection[] {
  const rows = fieldsOf(node)
    .filter(({ offset }) => offset < area.length)
    .map((field) => {
      const { name, offset, bytes, type, sequence } = field;
      const value = fieldValue(field, area.slice(offset, offset + bytes), codePage);
      return [sequence ? `${name} (key)` : name, String(offset + 1), String(bytes), type, value];
    });
  const headings = ['FIELD', 'START', 'BYTES', 'TYPE', 'Value'];
  return rows.length > 0 ? [{ kind: 'table', title: `The fields of ${node?.name}`, headings, rows }] : [];
}

/** After a call that fails, the key feedback still tells how far down it got. */
function treeOf(
  call: Recorded<'call'>,
  pcb: ResolvedPcb,
  target: ViewNode | undefined,
  feedback: MaskedBytes,
): TreeNode[] {
  const reached = nodeNamed(pcb, call.segment.trim());
  const keys = keysOf(reached, feedback, call.codePage);
  return (pcb.view?.nodes ?? []).map((node) => {
    const above = target?.path.includes(node) ? 'path' : 'other';
    const key = reached?.path.includes(node) ? keys[node.level - 1] : undefined;
    return { name: node.name, parent: node.parent?.name, role: node === target ? 'target' : above, key };
  });
}
