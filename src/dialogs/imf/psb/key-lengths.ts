import type { Dbds } from '../../../base/gen/dbd/hierarchy.ts';
import { blockAt, type Macro, operandAt, withOperand } from '../source/macro.ts';
import { UNDER_A_PCB, viewFor } from './pcbs.ts';

/** Raises each KEYLEN to the longest concatenated key of its PCB's segments. */
export function withKeyLengths(macros: readonly Macro[], dbds: Dbds): Macro[] {
  return macros.map((macro, i) => {
    const view = macro.operation === 'PCB' ? viewFor(macro, dbds) : undefined;
    if (!view) return macro;
    const segments = macros.slice(...blockAt(macros, i, UNDER_A_PCB)).filter(({ operation }) => operation === 'SENSEG');
    const needed = Math.max(1, ...segments.map((one) => view.concatenatedKeyLength(operandAt(one, 'NAME.1'))));
    return Number(operandAt(macro, 'KEYLEN')) >= needed ? macro : withOperand(macro, 'KEYLEN', String(needed));
  });
}
