// The steps for DL/I calls, and their details.

import type { CodePage } from '../../base/codec/index.ts';
import type { DbPcbDefinition, FieldDefinition, PcbDefinition } from '../../base/gen/index.ts';
import type { View, ViewNode } from '../../db/dli/index.ts';
import { buildView, isSuccess, NAME_BYTES, outlineSsa, STATUS_MEANINGS } from '../../db/dli/index.ts';
import { decodeField, isNumeric } from '../../db/fields/index.ts';
import type { Libraries } from '../../dc/libraries/index.ts';
import type { Recorded } from '../trace/index.ts';
import { HIDDEN, type MaskedBytes, maskedText, maskedValue, modIn, squeezed } from './redaction.ts';
import type { NarrationContext, TraceSection, TraceStep, TreeNode } from './step.ts';
import { explainedBy, explanation, sourceOf, tableOf } from './step.ts';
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

const views = new WeakMap<DbPcbDefinition, View>();

/** A program's PCB as its PSB defines it. The I/O PCB has no definition, and only a database PCB has a view. */
interface ResolvedPcb {
  readonly definition?: PcbDefinition | undefined;
  readonly view?: View | undefined;
}

type NamedCall = Pick<ResolvedCall, 'func' | 'extra' | 'codePage' | 'pcb' | 'view'>;

/** A call that has returned, with its PCB's definition. */
interface ResolvedCall extends Recorded<'call'>, ResolvedPcb {
  /** The segment type that it reached, or else asked for. */
  readonly target: string | undefined;
}

const isGet = (func: string): boolean => /^GH?(U|NP?)$/.test(func);

export const isUpdate = ({ dbd, func, status }: Recorded<'call'>): boolean =>
  !!dbd && func in UPDATES && isSuccess(status);

export function callStep(event: Recorded<'call'>, context: NarrationContext): TraceStep {
  const { func, status, extra, codePage, program, pcbIndex } = event;
  const pcb = pcbOf(context.libraries, program, pcbIndex);
  const lastSsa = pcb.view && extra.at(-1);
  const sought = lastSsa ? codePage.decode(lastSsa, 0, NAME_BYTES).trim() : undefined;
  const call = { ...event, ...pcb, target: (isSuccess(status) && event.segment.trim()) || sought };
  return {
    part: 'call',
    term: termOf(call, context),
    sentence: call.dbd ? databaseSentence(call, context) : messageSentence(call, context),
    status,
    tone: isSuccess(status) || ROUTINE.has(status) ? undefined : 'fault',
    signature: [pcbIndex, func, sought].join(' '),
    detail: () => callDetail(call, context),
  };
}

export function failedCallStep(call: Recorded<'failed-call'>, context: NarrationContext): TraceStep {
  const pcb = pcbOf(context.libraries, call.program, call.pcbIndex);
  const note = 'IMS ended the program during this call, so the program never saw a status code. The abend says why.';
  const term = termOf({ ...call, ...pcb }, context);
  return { part: 'call', term, sentence: 'This call did not return.', tone: 'fault', detail: explainedBy(note) };
}

/** The call that step mode is holding. */
export function heldStep(call: Recorded<'held-call'>, context: NarrationContext): TraceStep {
  const pcb = pcbOf(context.libraries, call.program, call.pcbIndex);
  const [, about = 'is made next'] = (pcb.view ? DATABASE_FUNCTIONS : MESSAGE_FUNCTIONS)[call.func] ?? [];
  const term = `Next: ${termOf({ ...call, ...pcb, pcb: pcb.definition?.name ?? 'IOPCB' }, context)}`;
  const sentence = `${call.program} is paused before this call, which ${about}.`;
  const note = 'Step mode holds a program before each call. It keeps its region and its locks meanwhile.';
  return { part: 'call', term, sentence, tone: 'wait', detail: explainedBy(note) };
}

function termOf({ func, extra, codePage, pcb, view }: NamedCall, { redactor }: NarrationContext): string {
  if (!view) return `${func} ${pcb}`;
  return [func, ...extra.map((ssa) => ssaText(ssa, redactor.mask.cells(ssa, codePage), view))].join(' ');
}

const meaningOf = (status: string): string => STATUS_MEANINGS.get(status) ?? `The status is ${status}.`;

function databaseSentence(call: ResolvedCall, { redactor }: NarrationContext): string {
  const { func, status, key, codePage } = call;
  const segment = call.target ?? (call.view ? 'segment' : `a record of ${call.dbd}`);
  if (status === 'GE' && isGet(func)) {
    return func.endsWith('P') ? `Found no further ${segment} under this parent.` : `Found no such ${segment}.`;
  }
  if (!isSuccess(status)) return meaningOf(status);
  const own = keysOf(nodeNamed(call, segment), redactor.mask.cells(key, codePage), codePage).at(-1);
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

function callDetail(call: ResolvedCall, context: NarrationContext): TraceSection[] {
  const { func, status, dbd, definition } = call;
  const [name, about] = (dbd ? DATABASE_FUNCTIONS : MESSAGE_FUNCTIONS)[func] ?? [];
  const meaning = `Status ${status.trim() || 'blank'}: ${STATUS_MEANINGS.get(status) ?? 'unknown.'}`;
  const psb = context.libraries.programs.get(call.program)?.psb;
  return [
    explanation(name ? `${func} (${name}) ${about}. ${meaning}` : meaning),
    ...(call.view ? databaseSections(call, context) : areaSections(call, context)),
    ...sourceOf(definition ? 'The PCB, in the PSB' : 'The PSB. IMS adds the I/O PCB itself', definition ?? psb),
  ];
}

/** The I/O area, unless the call is a failed get, which leaves stale data there. */
const usedArea = ({ func, status, ioArea }: Recorded<'call'>): Buffer | undefined =>
  isGet(func) && !isSuccess(status) ? undefined : ioArea;

function areaSections(call: Recorded<'call'>, context: NarrationContext): TraceSection[] {
  const { func, dbd, isSpa, codePage } = call;
  const area = usedArea(call);
  if (!area) return [];
  if (!dbd && !isSpa && SEGMENT_CALLS.has(func)) return segmentSections('I/O area', area, codePage, context.redactor);
  const title = isSpa ? 'The SPA: 6 bytes for IMS, the next transaction, then the work area' : 'I/O area';
  return [{ kind: 'bytes', title, cells: context.redactor.mask.cells(area, codePage), codePage }];
}

function databaseSections(call: ResolvedCall, context: NarrationContext): TraceSection[] {
  const { codePage, extra, view, dbd = '' } = call;
  const node = nodeNamed(call, call.target ?? '');
  const masked = (bytes: Buffer): MaskedBytes => context.redactor.mask.cells(bytes, codePage);
  const ssas = extra.map(masked);
  const rows = ssas.map((cells, i) => [`SSA ${i + 1}`, `'${maskedText(cells, codePage)}'`]);
  const area = usedArea(call);
  const isPlain = !extra.some((ssa) => view && outlineSsa(view, ssa).isPathCall) && !hasOwnLayout(call, node);
  const definition = context.libraries.programs.get(call.program)?.catalog.dbds.get(dbd);
  return [
    ...tableOf('Segment search arguments', rows),
    { kind: 'tree', title: `Its place in ${dbd}`, nodes: treeOf(call, node, masked(call.key)) },
    ...(area && isPlain && call.func !== 'FLD' ? fieldTable(node, masked(area), call) : []),
    ...areaSections(call, context),
    ...ssas.map((cells, i): TraceSection => ({ kind: 'bytes', title: `SSA ${i + 1}`, cells, codePage })),
    ...sourceOf('The segment, in the DBD', definition?.segments.find(({ name }) => name === node?.name) ?? definition),
  ];
}

/** SENFLD statements move the fields from where the DBD has them. */
function hasOwnLayout({ definition }: ResolvedPcb, node: ViewNode | undefined): boolean {
  const segments = definition?.type === 'DB' ? definition.segments : [];
  return segments.some(({ name, fields }) => name === node?.name && fields.length > 0);
}

function fieldTable(node: ViewNode | undefined, area: MaskedBytes, { codePage }: Recorded<'call'>): TraceSection[] {
  const rows = fieldsOf(node)
    .filter(({ offset }) => offset < area.length)
    .map((field) => {
      const { name, offset, bytes, type, sequence } = field;
      const value = fieldValue(field, area.slice(offset, offset + bytes), codePage);
      return [sequence ? `${name} (key)` : name, String(offset + 1), String(bytes), type, value];
    });
  return tableOf(`The fields of ${node?.name}`, rows, ['FIELD', 'START', 'BYTES', 'TYPE', 'Value']);
}

/** After a call that fails, the key feedback still tells how far down it got. */
function treeOf(call: ResolvedCall, target: ViewNode | undefined, feedback: MaskedBytes): TreeNode[] {
  const reached = nodeNamed(call, call.segment.trim());
  const keys = keysOf(reached, feedback, call.codePage);
  return (call.view?.nodes ?? []).map((node) => {
    const above = target?.path.includes(node) ? 'path' : 'other';
    const key = reached?.path.includes(node) ? keys[node.level - 1] : undefined;
    return { name: node.name, parent: node.parent?.name, role: node === target ? 'target' : above, key };
  });
}

function pcbOf({ programs }: Libraries, program: string, index: number): ResolvedPcb {
  const entry = programs.get(program);
  const definition = entry?.psb?.pcbs[index - 1];
  if (!entry || definition?.type !== 'DB') return { definition };
  const view = views.get(definition) ?? buildView(entry.catalog, definition);
  views.set(definition, view);
  return { definition, view };
}

const nodeNamed = ({ view }: ResolvedPcb, name: string): ViewNode | undefined =>
  view?.nodes.find((node) => node.name === name);

/** The fields of the stored segment. For a concatenated segment, those of its first part. */
const fieldsOf = (node: ViewNode | undefined): readonly FieldDefinition[] =>
  node?.route.shownAs.definition.fields.filter(({ system }) => !system) ?? [];

function fieldValue(field: FieldDefinition | undefined, cells: MaskedBytes, codePage: CodePage): string {
  if (!field || !isNumeric(field) || cells.length !== field.bytes) return maskedValue(cells, codePage);
  if (!cells.every((byte) => byte !== undefined)) return HIDDEN.repeat(cells.length);
  return decodeField(field, Buffer.from(cells), codePage) ?? maskedValue(cells, codePage);
}

/** The key of each segment from the root down, as far as the key feedback goes. */
function keysOf(node: ViewNode | undefined, feedback: MaskedBytes, codePage: CodePage): string[] {
  return (node?.path ?? []).map((each) => {
    const end = each.concatenatedKeyLength;
    const field = fieldsOf(each).find(({ sequence }) => sequence && each.route.kind !== 'secondary index');
    return fieldValue(field, feedback.slice(end - each.key.bytes, end), codePage);
  });
}

/** `COURSE(CODE=MATH)`, from the SSA's masked `cells`. Text that does not parse is kept, as it may be the bug. */
function ssaText(ssa: Buffer, cells: MaskedBytes, view: View): string {
  const { codePage } = view;
  const { node, comparisons, end } = outlineSsa(view, ssa);
  const text = maskedText(cells, codePage);
  let [shown, at] = [text.slice(0, NAME_BYTES).trim(), NAME_BYTES];
  for (const { field, operator, value, end } of comparisons) {
    const name = text.slice(field, operator).trim();
    const relation = squeezed(text.slice(operator, value)).replace(/^[A-Z]+$/, ' $& ');
    const definition = fieldsOf(node).find((each) => each.name === name);
    shown += text.slice(at, field) + name + relation;
    shown += fieldValue(definition, cells.slice(value, end), codePage) || "' '";
    at = end;
  }
  return shown + squeezed(text.slice(at, end));
}
