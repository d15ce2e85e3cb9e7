// The panels for a PSB's statements, and where each new statement goes.

import { didYouMean, UserError } from '../../base/errors/index.ts';
import { type PcbView, pathToRoot } from '../../base/gen/index.ts';
import { type HierarchyNode, hierarchyDiagram, procoptText } from '../admin/index.ts';
import { CLOSE, FieldError, namedRow, type Panels, STYLE, type TableRow, type Values } from '../panels/index.ts';
import type { Edit, Editor, MacroForm } from './editor.ts';
import {
  databaseOf,
  dbdsFor,
  hierarchyIn,
  pcbAt,
  sensegNameAt,
  UNDER_A_PCB,
  UNDER_A_SENSEG,
  viewFor,
  withKeyLengths,
} from './source/hierarchy.ts';
import { blockAt, enclosingIndex, type Macro, newMacro, operandAt, withOperand } from './source/macro.ts';

const PCB_ORDER = ['TP', 'DB', 'GSAM'];

const PSBGEN: MacroForm = {
  operation: 'PSBGEN',
  isOpenEnded: true,
  next: 'PCB',
  insert: (macro) => [macro, newMacro('END')],
};

const PCB: MacroForm = {
  operation: 'PCB',
  isOpenEnded: true,
  next: 'SENSEG',
  nextAfter: ({ macros, at }) => (operandAt(macros[at], 'TYPE') === 'GSAM' ? 'PCB' : undefined),
  complete(macro, _values, edit) {
    checkDatabase(macro, edit);
    return edit.isNew ? withType(macro, operandAt(macro, 'TYPE')) : macro;
  },
  insert: amongPcbs,
};

const TPPCB: MacroForm = {
  panel: 'tppcb',
  operation: 'PCB',
  next: 'PCB',
  complete: (macro, _values, { isNew }) => (isNew ? withType(macro, 'TP') : macro),
  insert: amongPcbs,
};

const SENSEG: MacroForm = { operation: 'SENSEG', next: 'SENFLD' };

const SENFLD: MacroForm = {
  operation: 'SENFLD',
  next: 'SENFLD',
  start: ({ macros, at }) => ({ segment: sensegNameAt(macros, at) }),
  place: underSenseg,
};

const VIRFLD: MacroForm = { ...SENFLD, operation: 'VIRFLD', next: 'VIRFLD' };

const treeAt = (macros: readonly Macro[], at: number): HierarchyNode[] => hierarchyIn(pcbAt(macros, at), 'SENSEG');

export const PSB_EDITOR: Editor = {
  kind: 'PSB',
  forms: { PSBGEN, PCB, TPPCB, SENSEG, SENFLD, VIRFLD },
  formOf: (macro) => (macro.operation === 'PCB' && operandAt(macro, 'TYPE') === 'TP' ? TPPCB : undefined),
  pickers: { SENSEG: pickSegments },
  recalculate: (macros, library) => withKeyLengths(macros, dbdsFor(macros, library)),
  diagram: (macros, at) => hierarchyDiagram(treeAt(macros, at), sensegNameAt(macros, at)),
  depthOf(macros, at) {
    const { operation = '' } = macros[at] ?? {};
    if (!UNDER_A_PCB.includes(operation)) return 0;
    const level = pathToRoot(treeAt(macros, at), sensegNameAt(macros, at)).length;
    return operation === 'SENSEG' ? level : level + 1;
  },
  extentOf(macros, at) {
    const depth = this.depthOf(macros, at);
    const end = macros.findIndex((_, i) => i > at && this.depthOf(macros, i) <= depth);
    return [at, end < 0 ? macros.length : end];
  },
  summaryOf: ({ macros }) => blocksOf(macros, 'PCB', UNDER_A_PCB).map(pcbSummary).join(' '),
};

function pcbSummary([pcb, ...members]: readonly Macro[]): string {
  const ofSegments = members.map((member) => operandAt(member, 'PROCOPT'));
  return databaseOf(pcb) ? `${databaseOf(pcb)}(${procoptText(operandAt(pcb, 'PROCOPT') || 'A', ofSegments)})` : 'TP';
}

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
    const remedy = didYouMean(name, known) ?? 'Define it first, with option 1.';
    throw new FieldError('DBDNAME', `There is no DBD ${name}. ${remedy}`);
  }
  if (operandAt(pcb, 'TYPE') === 'DB' && dbds.has(name) && !viewFor(pcb, dbds)) {
    throw new FieldError('PROCSEQ', `${operandAt(pcb, 'PROCSEQ')} is not a secondary index of ${name}.`);
  }
}

/** A field goes after the others of the segment that it names, in the PCB that the user came from. */
function underSenseg(field: Macro, { segment }: Values, { macros, at, isNew }: Edit): readonly Macro[] {
  const [start, end] = blockAt(macros, enclosingIndex(macros, at, 'PCB'), UNDER_A_PCB);
  const isOwner = (one: Macro, i: number): boolean =>
    i > start && i < end && one.operation === 'SENSEG' && operandAt(one, 'NAME.1') === segment;
  const owner = macros.findIndex(isOwner);
  if (owner < 0) throw new FieldError('segment', `This PCB is not sensitive to ${segment}. Pick it with SENSEG.`);
  if (!isNew && owner === enclosingIndex(macros, at, 'SENSEG')) return macros.with(at, field);
  const [, place] = blockAt(macros, owner, UNDER_A_SENSEG);
  const added = macros.toSpliced(place, 0, field);
  return isNew ? added : added.toSpliced(at < place ? at : at + 1, 1);
}

/** IMS requires alternate PCBs first, then those for databases, then those for GSAM. */
function amongPcbs(macro: Macro, macros: readonly Macro[]): readonly Macro[] {
  const rank = (pcb: Macro): number => PCB_ORDER.indexOf(operandAt(pcb, 'TYPE'));
  const isLater = (other: Macro): boolean =>
    other.operation === 'PSBGEN' || (other.operation === 'PCB' && rank(other) > rank(macro));
  return macros.toSpliced(macros.findIndex(isLater), 0, macro);
}

/** Lets the user pick a PCB's segments from the tree. A SENSEG that stays keeps its operands and its fields. */
async function pickSegments({ panels, library, macros, at }: Edit): Promise<readonly Macro[] | undefined> {
  const start = enclosingIndex(macros, at, 'PCB');
  const pcb = macros[start];
  const view = viewFor(pcb, dbdsFor(macros, library));
  if (!pcb || !view) throw new UserError('Segments are picked for a database PCB with a valid DBD. Add a PCB first.');
  const [, end] = blockAt(macros, start, UNDER_A_PCB);
  const sensegs = blocksOf(macros.slice(start, end), 'SENSEG', UNDER_A_SENSEG);
  const old = new Map(sensegs.map((block) => [operandAt(block[0], 'NAME.1'), block]));
  const picked = new Set([view.root, ...[...old.keys()].filter((name) => view.parents.has(name))]);
  if (!(await showPicker(panels, view, picked))) return undefined;
  if (picked.size === old.size && [...picked].every((name) => old.has(name))) return macros;
  const chosen = treeOf(view)
    .filter(({ name }) => picked.has(name))
    .flatMap(({ name, parent }) => old.get(name) ?? newMacro('SENSEG', `NAME=${name}`, `PARENT=${parent ?? 0}`));
  return macros.toSpliced(start, end - start, withOperand(pcb, 'KEYLEN', keyLengthOf(picked, view)), ...chosen);
}

/** Lets the user change `picked`. False if the user cancels. */
function showPicker(panels: Panels, view: PcbView, picked: Set<string>): Promise<boolean> {
  const tree = treeOf(view);
  const pathOf = (name: string): string[] => pathToRoot(tree, name).map((node) => node.name);
  const pick = (names: Iterable<string>): void => {
    for (const name of names) picked.add(name);
  };
  const rowOf = ({ name }: HierarchyNode): TableRow<string> => {
    const key = String(view.concatenatedKeyLength(name)).padStart(5);
    const cells = {
      tree: '  '.repeat(pathOf(name).length - 1) + name,
      picked: picked.has(name) ? 'Sensitive' : '',
      key,
    };
    return { ...namedRow(name, cells), style: picked.has(name) ? STYLE.bright : STYLE.quiet };
  };
  return panels.show<string>('imf/pick', {
    variables: () => ({ dbd: view.dbd.name, keylen: keyLengthOf(picked, view) }),
    rows: () => tree.map(rowOf),
    lineCommands: {
      S: (name) => pick(pathOf(name)),
      D: (top) => {
        if (top === view.root) throw new UserError('A PCB always sees its root.');
        for (const name of picked) if (pathOf(name).includes(top)) picked.delete(name);
      },
    },
    commands: { ALL: () => pick(view.parents.keys()), END: () => CLOSE },
    enter: () => CLOSE,
  });
}

function keyLengthOf(segments: ReadonlySet<string>, view: PcbView): string {
  return String(Math.max(1, ...Array.from(segments, view.concatenatedKeyLength)));
}

/** Each statement of this operation, with the `members` that follow it. */
function blocksOf(macros: readonly Macro[], operation: string, members: readonly string[]): Macro[][] {
  const starts = [...macros.keys()].filter((i) => macros[i]?.operation === operation);
  return starts.map((start) => macros.slice(...blockAt(macros, start, members)));
}

/** In hierarchic order. */
function treeOf(view: PcbView, name = view.root): HierarchyNode[] {
  const children = view.dbd.segments.filter((segment) => view.parents.get(segment.name) === name);
  return [{ name, parent: view.parents.get(name) }, ...children.flatMap((child) => treeOf(view, child.name))];
}
