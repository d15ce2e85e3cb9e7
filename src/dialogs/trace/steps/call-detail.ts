import { outlineSsa } from '../../../db/dli/calls/ssa.ts';
import { isSuccess, statusCodeNamed } from '../../../db/dli/status-codes.ts';
import type { ViewNode } from '../../../db/dli/view/view.ts';
import { textOf } from '../cells.ts';
import type { Cells } from '../dark/mask.ts';
import { explanation, type Section, sourceOf, type TreeNode } from '../step.ts';
import type { Recorded } from '../story.ts';
import type { Context } from './context.ts';
import { DATABASE_FUNCTIONS, isGet, MESSAGE_FUNCTIONS } from './functions.ts';
import { segmentSections } from './message-detail.ts';
import { fieldsOf, type KnownPcb, nodeNamed } from './pcb-view.ts';
import { fieldValue, keysOf } from './segment-values.ts';

const SEGMENT_CALLS: ReadonlySet<string> = new Set(['GU', 'GN', 'ISRT', 'PURG']);

/** `target` is the segment type that the call reached, or else asked for. */
export function callDetail(
  call: Recorded<'call'>,
  pcb: KnownPcb,
  target: string | undefined,
  context: Context,
): Section[] {
  const { func, status, dbd } = call;
  const [name, about] = (dbd ? DATABASE_FUNCTIONS : MESSAGE_FUNCTIONS)[func] ?? [];
  const meaning = `Status ${status.trim() || 'blank'}: ${statusCodeNamed(status)?.explanation ?? 'unknown.'}`;
  return [
    explanation(name ? `${func} (${name}) ${about}. ${meaning}` : meaning),
    ...(pcb.view ? databaseSections(call, pcb, nodeNamed(pcb, target ?? ''), context) : areaSections(call, context)),
    ...sourceOf('The PCB, in the PSB', pcb.definition),
    ...(pcb.definition
      ? []
      : sourceOf('The PSB. IMS adds the I/O PCB itself', context.libraries.programs.get(call.program)?.psb)),
  ];
}

/** A get that fails leaves in the I/O area only what was there before. */
const usedArea = ({ func, status, ioArea }: Recorded<'call'>): Buffer | undefined =>
  isGet(func) && !isSuccess(status) ? undefined : ioArea;

function areaSections(call: Recorded<'call'>, context: Context): Section[] {
  const { func, dbd, isSpa, codePage } = call;
  const area = usedArea(call);
  if (!area) return [];
  if (!dbd && !isSpa && SEGMENT_CALLS.has(func)) return segmentSections('I/O area', area, codePage, context);
  const title = isSpa ? 'The SPA: 6 bytes for IMS, the next transaction, then the work area' : 'I/O area';
  return [{ kind: 'bytes', title, cells: context.censor.mask.cells(area, codePage), codePage }];
}

function databaseSections(
  call: Recorded<'call'>,
  pcb: KnownPcb,
  node: ViewNode | undefined,
  context: Context,
): Section[] {
  const { codePage, extra, dbd = '' } = call;
  const masked = (bytes: Buffer): Cells => context.censor.mask.cells(bytes, codePage);
  const ssas = extra.map(masked);
  const rows = ssas.map((cells, i) => [`SSA ${i + 1}`, `'${textOf(cells, codePage)}'`]);
  const area = usedArea(call);
  const isPlain = !extra.some((ssa) => pcb.view && outlineSsa(pcb.view, ssa).isPathCall) && !hasOwnLayout(pcb, node);
  const catalog = context.libraries.programs.get(call.program)?.catalog;
  const definition = catalog?.dbds.get(dbd);
  return [
    ...(rows.length > 0 ? [{ kind: 'table', title: 'Segment search arguments', rows } as const] : []),
    { kind: 'tree', title: `Its place in ${dbd}`, nodes: treeOf(call, pcb, node, masked(call.key)) },
    ...(area && isPlain && call.func !== 'FLD' ? fieldTable(node, masked(area), call) : []),
    ...areaSections(call, context),
    ...ssas.map((cells, i): Section => ({ kind: 'bytes', title: `SSA ${i + 1}`, cells, codePage })),
    ...sourceOf('The segment, in the DBD', definition?.segments.find(({ name }) => name === node?.name) ?? definition),
  ];
}

/** SENFLD statements move the fields from where the DBD has them. */
function hasOwnLayout({ definition }: KnownPcb, node: ViewNode | undefined): boolean {
  return (
    definition?.type === 'DB' &&
    definition.segments.some(({ name, fields }) => name === node?.name && fields.length > 0)
  );
}

function fieldTable(node: ViewNode | undefined, area: Cells, { codePage }: Recorded<'call'>): Section[] {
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
function treeOf(call: Recorded<'call'>, pcb: KnownPcb, target: ViewNode | undefined, feedback: Cells): TreeNode[] {
  const reached = nodeNamed(pcb, call.segment.trim());
  const keys = keysOf(reached, feedback, call.codePage);
  return (pcb.view?.nodes ?? []).map((node) => {
    const above = target?.path.includes(node) ? 'path' : 'other';
    const key = reached?.path.includes(node) ? keys[node.level - 1] : undefined;
    return { name: node.name, parent: node.parent?.name, role: node === target ? 'target' : above, key };
  });
}
