import { pathToRoot } from '../../../base/gen/dbd/hierarchy.ts';
import { hierarchyDiagram } from '../../admin/hierarchy-diagram.ts';
import type { Editor } from '../editor.ts';
import { blockAt, ownerAt } from '../source/macro.ts';
import { ACCESS } from './access-form.ts';
import { DBD, FIELD, LCHILD, SEGM, XDFLD } from './dbd-forms.ts';
import { branchesIn, organisationIn, segmentEnd, segmentNameAt, subtreeEnd } from './segments.ts';
import { AREA, DATASET } from './storage-forms.ts';

export const DBD_EDITOR: Editor = {
  kind: 'DBD',
  forms: { DBD, SEGM, FIELD, XDFLD, LCHILD, DATASET, AREA, ACCESS },
  diagram: (macros, at) => hierarchyDiagram(branchesIn(macros), segmentNameAt(macros, at)),
  depthOf(macros, at) {
    const owner = ownerAt(macros, at, 'SEGM');
    if (owner < 0 || at >= segmentEnd(macros, owner)) return 0;
    const level = pathToRoot(branchesIn(macros), segmentNameAt(macros, at)).length;
    return at === owner ? level - 1 : level;
  },
  extentOf(macros, at) {
    const operation = macros[at]?.operation;
    if (operation === 'SEGM') return [at, subtreeEnd(macros, at)];
    if (operation === 'XDFLD' && macros[at - 1]?.operation === 'LCHILD') return [at - 1, at + 1];
    return blockAt(macros, at, operation === 'LCHILD' ? ['XDFLD'] : ['DFSMARSH']);
  },
  summaryOf({ macros }) {
    const names = branchesIn(macros).map(({ name }) => name);
    return `${organisationIn(macros).padEnd(7)} ${names.join(' ')}`;
  },
};
