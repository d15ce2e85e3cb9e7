import { pathToRoot } from '../../../base/gen/dbd/hierarchy.ts';
import { LL_BYTES } from '../../../db/dli/view/area-format.ts';
import type { Branch } from '../../admin/hierarchy-diagram.ts';
import { blockAt, type Macro, operandAt, ownerAt } from '../source/macro.ts';

const UNDER_A_SEGMENT = ['FIELD', 'LCHILD', 'XDFLD', 'DFSMARSH', 'DFSMAP', 'DFSCASE'];

/** The hierarchy that SEGM or SENSEG statements give, whether or not they compile yet. */
export function branchesIn(macros: readonly Macro[], operation = 'SEGM'): Branch[] {
  return macros
    .filter((macro) => macro.operation === operation)
    .map((macro) => ({ name: operandAt(macro, 'NAME.1'), parent: parentIn(macro) }));
}

export function parentIn(segment: Macro | undefined): string | undefined {
  return operandAt(segment, 'PARENT.1.1').replace(/^0+$/, '') || undefined;
}

/** The ACCESS of the DBD statement, such as HIDAM. */
export function organisationIn(macros: readonly Macro[]): string {
  const header = macros.find(({ operation }) => operation === 'DBD');
  return operandAt(header, 'ACCESS.1');
}

/** The name of the segment that a statement defines or stands under. Empty above the first SEGM. */
export function segmentNameAt(macros: readonly Macro[], at: number): string {
  return operandAt(macros[ownerAt(macros, at, 'SEGM')], 'NAME.1');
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
  const branches = branchesIn(macros);
  const top = operandAt(macros[segment], 'NAME.1');
  const last = branches.findLast(({ name }) => pathToRoot(branches, name).some((branch) => branch.name === top));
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
