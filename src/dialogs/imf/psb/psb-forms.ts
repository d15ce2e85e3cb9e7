import { didYouMean } from '../../../base/errors/did-you-mean.ts';
import { FieldError } from '../../panels/field-rules.ts';
import type { Values } from '../../panels/panel.ts';
import { type Edit, inPlace, type MacroForm } from '../editor.ts';
import { blockAt, type Macro, newMacro, operandAt, ownerAt, withOperand } from '../source/macro.ts';
import { databaseOf, dbdsFor, sensegNameAt, UNDER_A_PCB, UNDER_A_SENSEG, viewFor } from './pcbs.ts';

const PCB_ORDER = ['TP', 'DB', 'GSAM'];

export const PSBGEN: MacroForm = {
  panel: 'imf/psbgen',
  operation: 'PSBGEN',
  isOpenEnded: true,
  next: 'PCB',
  place: (macro, _values, edit) => (edit.isNew ? [macro, newMacro('END')] : inPlace(macro, edit)),
};

export const PCB: MacroForm = {
  panel: 'imf/pcb',
  operation: 'PCB',
  isOpenEnded: true,
  next: 'SENSEG',
  nextAfter: ({ macros, at }) => (operandAt(macros[at], 'TYPE') === 'GSAM' ? 'PCB' : undefined),
  complete(macro, _values, edit) {
    checkDatabase(macro, edit);
    return edit.isNew ? withType(macro, operandAt(macro, 'TYPE')) : macro;
  },
  place: amongPcbs,
};

export const TPPCB: MacroForm = {
  panel: 'imf/tppcb',
  operation: 'PCB',
  next: 'PCB',
  complete: (macro, _values, { isNew }) => (isNew ? withType(macro, 'TP') : macro),
  place: amongPcbs,
};

export const SENSEG: MacroForm = { panel: 'imf/senseg', operation: 'SENSEG', next: 'SENFLD' };

export const SENFLD: MacroForm = {
  panel: 'imf/senfld',
  operation: 'SENFLD',
  next: 'SENFLD',
  start: ({ macros, at }) => ({ segment: sensegNameAt(macros, at) }),
  place: underSenseg,
};

export const VIRFLD: MacroForm = { ...SENFLD, panel: 'imf/virfld', operation: 'VIRFLD', next: 'VIRFLD' };

/** TYPE comes first, as it is usually written. */
function withType(pcb: Macro, type: string): Macro {
  return { ...pcb, operands: [`TYPE=${type}`, ...withOperand(pcb, 'TYPE', '').operands] };
}

function checkDatabase(pcb: Macro, { library, isNew }: Edit): void {
  const name = databaseOf(pcb);
  if (!name) throw new FieldError('DBDNAME', 'Name the database that the program is to see.');
  const dbds = dbdsFor([pcb], library);
  if (isNew && !dbds.has(name)) {
    const known = [...library.current().values()].filter(({ kind }) => kind === 'DBD').map((dbd) => dbd.name);
    if (known.includes(name)) throw new FieldError('DBDNAME', `DBD ${name} has errors.`);
    const cure = didYouMean(name, known) ?? 'Define it first, with option 1.';
    throw new FieldError('DBDNAME', `There is no DBD ${name}. ${cure}`);
  }
  if (operandAt(pcb, 'TYPE') === 'DB' && dbds.has(name) && !viewFor(pcb, dbds)) {
    throw new FieldError('PROCSEQ', `${operandAt(pcb, 'PROCSEQ')} is no secondary index of ${name}.`);
  }
}

/** A field goes after the others of the segment that it names, in the PCB that the user came from. */
function underSenseg(field: Macro, { segment }: Values, edit: Edit): readonly Macro[] {
  const { macros, at, isNew } = edit;
  const [start, end] = blockAt(macros, ownerAt(macros, at, 'PCB'), UNDER_A_PCB);
  const isOwner = (one: Macro, i: number): boolean =>
    i > start && i < end && one.operation === 'SENSEG' && operandAt(one, 'NAME.1') === segment;
  const owner = macros.findIndex(isOwner);
  if (owner < 0) throw new FieldError('segment', `This PCB is not sensitive to ${segment}. Pick it with SENSEG.`);
  if (!isNew && owner === ownerAt(macros, at, 'SENSEG')) return inPlace(field, edit);
  const [, place] = blockAt(macros, owner, UNDER_A_SENSEG);
  const added = macros.toSpliced(place, 0, field);
  return isNew ? added : added.toSpliced(at < place ? at : at + 1, 1);
}

/** IMS wants alternate PCBs first, then those for databases, then those for GSAM. */
function amongPcbs(macro: Macro, _values: Values, edit: Edit): readonly Macro[] {
  const rank = (pcb: Macro): number => PCB_ORDER.indexOf(operandAt(pcb, 'TYPE'));
  const isLater = (other: Macro): boolean =>
    other.operation === 'PSBGEN' || (other.operation === 'PCB' && rank(other) > rank(macro));
  return edit.isNew ? edit.macros.toSpliced(edit.macros.findIndex(isLater), 0, macro) : inPlace(macro, edit);
}
