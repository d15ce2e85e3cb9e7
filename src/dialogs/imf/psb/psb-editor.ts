import { pathToRoot } from '../../../base/gen/dbd/hierarchy.ts';
import { type Branch, hierarchyDiagram } from '../../admin/hierarchy-diagram.ts';
import { optionsText } from '../../admin/options-text.ts';
import { branchesIn } from '../dbd/segments.ts';
import type { Editor } from '../editor.ts';
import { type Macro, operandAt } from '../source/macro.ts';
import { withKeyLengths } from './key-lengths.ts';
import { databaseOf, dbdsFor, pcbAt, sensegNameAt, UNDER_A_PCB } from './pcbs.ts';
import { pickSegments } from './pick-segments.ts';
import { PCB, PSBGEN, SENFLD, SENSEG, TPPCB, VIRFLD } from './psb-forms.ts';

const treeAt = (macros: readonly Macro[], at: number): Branch[] => branchesIn(pcbAt(macros, at), 'SENSEG');

export const PSB_EDITOR: Editor = {
  kind: 'PSB',
  forms: { PSBGEN, PCB, TPPCB, SENSEG, SENFLD, VIRFLD },
  formOf: (macro) => (macro.operation === 'PCB' && operandAt(macro, 'TYPE') === 'TP' ? TPPCB : undefined),
  pickers: { SENSEG: pickSegments },
  settle: (macros, library) => withKeyLengths(macros, dbdsFor(macros, library)),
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
  summaryOf: ({ macros }) =>
    macros.flatMap(({ operation }, at) => (operation === 'PCB' ? [pcbSummary(pcbAt(macros, at))] : [])).join(' '),
};

function pcbSummary([pcb, ...members]: readonly Macro[]): string {
  const ofSegments = members.map((member) => operandAt(member, 'PROCOPT'));
  return databaseOf(pcb) ? `${databaseOf(pcb)}(${optionsText(operandAt(pcb, 'PROCOPT') || 'A', ofSegments)})` : 'TP';
}
