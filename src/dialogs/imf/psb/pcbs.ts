// Reads a PSB's statements, whether or not they compile yet.
import { Diagnostics } from '../../../base/cards/diagnostic.ts';
import type { Dbd } from '../../../base/gen/dbd/definition.ts';
import type { Dbds } from '../../../base/gen/dbd/hierarchy.ts';
import { type View, viewOf } from '../../../base/gen/psb/view.ts';
import { References } from '../../../base/gen/references.ts';
import { Registry } from '../../../base/gen/registry.ts';
import type { Library } from '../source/library.ts';
import { blockAt, type Macro, operandAt, ownerAt } from '../source/macro.ts';

export const UNDER_A_SENSEG = ['SENFLD', 'VIRFLD'];
export const UNDER_A_PCB = ['SENSEG', ...UNDER_A_SENSEG];

/** Empty for an alternate PCB. */
export function databaseOf(pcb: Macro | undefined): string {
  return operandAt(pcb, 'TYPE') === 'TP' ? '' : operandAt(pcb, 'DBDNAME') || operandAt(pcb, 'NAME');
}

/** The PCB at or above `at`, with its segments. */
export function pcbAt(macros: readonly Macro[], at: number): readonly Macro[] {
  const start = ownerAt(macros, at, 'PCB');
  return start < 0 ? [] : macros.slice(...blockAt(macros, start, UNDER_A_PCB));
}

/** The name of the SENSEG at or above `at` in the same PCB. Empty if there is none. */
export function sensegNameAt(macros: readonly Macro[], at: number): string {
  const senseg = ownerAt(macros, at, 'SENSEG');
  return senseg > ownerAt(macros, at, 'PCB') ? operandAt(macros[senseg], 'NAME.1') : '';
}

/** The sound DBDs that a PSB's statements lead to, drafts included. */
export function dbdsFor(macros: readonly Macro[], library: Library): Dbds {
  return library.compileWith({ kind: 'PSB', name: '', macros }).dbds;
}

/** The hierarchy that a PCB may see. Undefined if its DBD or its index is not among `dbds`. */
export function viewFor(pcb: Macro | undefined, dbds: Dbds): View | undefined {
  const dbd = dbds.get(databaseOf(pcb));
  if (!dbd || operandAt(pcb, 'TYPE') !== 'DB') return undefined;
  const diagnostics = new Diagnostics();
  const registry = new Registry<Dbd>('DBD', diagnostics, () => false);
  for (const [name, other] of dbds) registry.add(name, other, true);
  const processingSequence = operandAt(pcb, 'PROCSEQ') || undefined;
  return viewOf({ processingSequence, at: dbd.at }, dbd, new References(registry, diagnostics));
}
