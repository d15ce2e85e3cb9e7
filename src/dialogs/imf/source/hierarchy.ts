// Finds the segments and PCBs in the statements of a DBD or PSB, whether or not they compile yet.

import { Diagnostics } from '../../../base/cards/index.ts';
import { type Dbds, type PcbView, pathToRoot, References, viewOf } from '../../../base/gen/index.ts';
import { LL_BYTES } from '../../../db/dli/index.ts';
import type { HierarchyNode } from '../../admin/index.ts';
import { headerIn } from './definition.ts';
import type { Library } from './library.ts';
import { blockAt, enclosingIndex, type Macro, operandAt, withOperand } from './macro.ts';

const UNDER_A_SEGMENT = ['FIELD', 'LCHILD', 'XDFLD', 'DFSMARSH', 'DFSMAP', 'DFSCASE'];

export const UNDER_A_SENSEG = ['SENFLD', 'VIRFLD'];
export const UNDER_A_PCB = ['SENSEG', ...UNDER_A_SENSEG];

/** The hierarchy that SEGM or SENSEG statements give. */
export function hierarchyIn(macros: readonly Macro[], operation = 'SEGM'): HierarchyNode[] {
  return macros
    .filter((macro) => macro.operation === operation)
    .map((macro) => ({ name: operandAt(macro, 'NAME.1'), parent: parentIn(macro) }));
}

export function parentIn(segment: Macro | undefined): string | undefined {
  return operandAt(segment, 'PARENT.1.1').replace(/^0+$/, '') || undefined;
}

/** The ACCESS of the DBD statement, such as HIDAM. */
export const organisationIn = (macros: readonly Macro[]): string => operandAt(headerIn('DBD', macros), 'ACCESS.1');

/** The name of the segment that a statement defines or belongs to. Empty above the first SEGM. */
export function segmentNameAt(macros: readonly Macro[], at: number): string {
  return operandAt(macros[enclosingIndex(macros, at, 'SEGM')], 'NAME.1');
}

/** The index of a segment's SEGM, or -1. */
export function segmentIndex(macros: readonly Macro[], name: string): number {
  return macros.findIndex((macro) => macro.operation === 'SEGM' && operandAt(macro, 'NAME.1') === name);
}

/** The index after a SEGM's own fields and links. */
export function segmentEnd(macros: readonly Macro[], segment: number): number {
  return blockAt(macros, segment, UNDER_A_SEGMENT)[1];
}

/** The index after a SEGM's last dependent. */
export function subtreeEnd(macros: readonly Macro[], segment: number): number {
  const nodes = hierarchyIn(macros);
  const top = operandAt(macros[segment], 'NAME.1');
  const last = nodes.findLast(({ name }) => pathToRoot(nodes, name).some((node) => node.name === top));
  return segmentEnd(macros, Math.max(segment, segmentIndex(macros, last?.name ?? top)));
}

/** The first byte, from 1, that no field of a segment covers. A variable-length segment starts with its length. */
export function nextFreeByte(macros: readonly Macro[], segment: number): number {
  const ends = macros
    .slice(segment + 1, segmentEnd(macros, segment))
    .filter((macro) => macro.operation === 'FIELD' && !operandAt(macro, 'NAME.1').startsWith('/'))
    .map((field) => Number(operandAt(field, 'START')) + Number(operandAt(field, 'BYTES')) || 0);
  const isVariable = operandAt(macros[segment], 'BYTES.2') !== '';
  return Math.max(isVariable ? LL_BYTES + 1 : 1, ...ends);
}

/** Empty for an alternate PCB. */
export function databaseOf(pcb: Macro | undefined): string {
  return operandAt(pcb, 'TYPE') === 'TP' ? '' : operandAt(pcb, 'DBDNAME') || operandAt(pcb, 'NAME');
}

/** The PCB at or above `at`, with its segments. */
export function pcbAt(macros: readonly Macro[], at: number): readonly Macro[] {
  const start = enclosingIndex(macros, at, 'PCB');
  return start < 0 ? [] : macros.slice(...blockAt(macros, start, UNDER_A_PCB));
}

/** The name of the SENSEG at or above `at` in the same PCB. Empty if there is none. */
export function sensegNameAt(macros: readonly Macro[], at: number): string {
  const senseg = enclosingIndex(macros, at, 'SENSEG');
  return senseg > enclosingIndex(macros, at, 'PCB') ? operandAt(macros[senseg], 'NAME.1') : '';
}

/** The valid DBDs that a PSB's statements refer to, drafts included. */
export function dbdsFor(macros: readonly Macro[], library: Library): Dbds {
  return library.compileWith({ kind: 'PSB', name: '', macros }).dbds;
}

/** The hierarchy that a PCB may see. Undefined if its DBD or its index is not among `dbds`. */
export function viewFor(pcb: Macro | undefined, dbds: Dbds): PcbView | undefined {
  const dbd = dbds.get(databaseOf(pcb));
  if (!dbd || operandAt(pcb, 'TYPE') !== 'DB') return undefined;
  const processingSequence = operandAt(pcb, 'PROCSEQ') || undefined;
  return viewOf({ processingSequence, at: dbd.at }, dbd, new References(dbds, new Diagnostics()));
}

/** Raises each KEYLEN to the longest concatenated key of its PCB's segments. */
export function withKeyLengths(macros: readonly Macro[], dbds: Dbds): Macro[] {
  return macros.map((macro, i) => {
    const view = macro.operation === 'PCB' ? viewFor(macro, dbds) : undefined;
    if (!view) return macro;
    const segments = pcbAt(macros, i).filter(({ operation }) => operation === 'SENSEG');
    const needed = Math.max(1, ...segments.map((one) => view.concatenatedKeyLength(operandAt(one, 'NAME.1'))));
    return Number(operandAt(macro, 'KEYLEN')) >= needed ? macro : withOperand(macro, 'KEYLEN', String(needed));
  });
}
