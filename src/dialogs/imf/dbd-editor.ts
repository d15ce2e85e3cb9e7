// The panels for a DBD's statements, and where each new statement goes.

import { didYouMean } from '../../base/errors/index.ts';
import { pathToRoot } from '../../base/gen/index.ts';
import { hierarchyDiagram } from '../admin/index.ts';
import { FieldError, type Values } from '../panels/index.ts';
import type { Edit, Editor, MacroForm } from './editor.ts';
import { DBD_ENDING, nameIn } from './source/definition.ts';
import {
  hierarchyIn,
  nextFreeByte,
  organisationIn,
  parentIn,
  segmentEnd,
  segmentIndex,
  segmentNameAt,
  subtreeEnd,
} from './source/hierarchy.ts';
import { blockAt, enclosingIndex, type Macro, newMacro, operandAt, withOperand } from './source/macro.ts';

const HDAM_RANDOMIZER = '(DFSHDC40,2,100)';
const RANDOMIZERS = new Map(Object.entries({ HDAM: HDAM_RANDOMIZER, PHDAM: HDAM_RANDOMIZER, DEDB: 'DBFHDC40' }));

const segmentNamesIn = (macros: readonly Macro[]): string[] => hierarchyIn(macros).map(({ name }) => name);
const segmentOf = ({ macros, at }: Edit): string => segmentNameAt(macros, at);

const DBD: MacroForm = {
  operation: 'DBD',
  isOpenEnded: true,
  next: 'SEGM',
  nextAfter: ({ macros, isNew }) => (isNew && organisationIn(macros) === 'GSAM' ? 'DATASET' : undefined),
  complete(macro) {
    const usual = RANDOMIZERS.get(operandAt(macro, 'ACCESS.1'));
    return usual && !operandAt(macro, 'RMNAME') ? withOperand(macro, 'RMNAME', usual) : macro;
  },
  insert: (macro) => [macro, ...storageFor(macro), ...DBD_ENDING],
};

const LCHILD: MacroForm = {
  operation: 'LCHILD',
  isOpenEnded: true,
  next: 'SEGM',
  start: (edit) => ({ segment: segmentOf(edit) }),
  place: (macro, values, edit) => underSegment([macro], values, edit),
};

const PARTITIONED = ['PHDAM', 'PHIDAM', 'PSINDEX'];
/** IMS requires these on every AREA. */
const USUAL_AREA = { SIZE: '4096', 'UOW.1': '10', 'UOW.2': '2', 'ROOT.1': '10', 'ROOT.2': '2' };

/** A new one goes after the other areas, wherever the user came from. */
const AREA: MacroForm = {
  operation: 'AREA',
  next: 'AREA',
  start: ({ isNew }): Values => (isNew ? USUAL_AREA : {}),
  insert: (macro, macros) => macros.toSpliced(blockAt(macros, 0, ['AREA', 'DATASET'])[1], 0, macro),
};

const SEGM: MacroForm = {
  operation: 'SEGM',
  isOpenEnded: true,
  next: 'FIELD',
  start: (edit): Values => (edit.isNew ? { 'PARENT.1.1': segmentOf(edit) || '0' } : {}),
  nextAfter: ({ macros, at }) => (operandAt(macros[at], 'SOURCE') ? 'SEGM' : undefined),
  complete(macro) {
    if (!operandAt(macro, 'BYTES') && !operandAt(macro, 'SOURCE')) {
      throw new FieldError('BYTES.1', 'Give the length of the segment, in bytes.');
    }
    return withLogicalParentKey(macro);
  },
  /** It goes after its parent's other dependents, as hierarchic order requires, and its dependents move with it. */
  place(macro, _values, { macros, at, isNew }) {
    const all = isNew ? macros : renamed(macros, at, macro);
    if (!isNew && parentIn(macro) === parentIn(macros[at])) return all;
    const moved = isNew ? [macro] : all.slice(at, subtreeEnd(all, at));
    const rest = all.filter((other) => !moved.includes(other));
    const parent = segmentIndex(rest, parentIn(macro) ?? '');
    const closing = rest.findIndex(({ operation }) => operation === 'DBDGEN');
    return rest.toSpliced(parent < 0 ? closing : subtreeEnd(rest, parent), 0, ...moved);
  },
};

const FIELD: MacroForm = {
  operation: 'FIELD',
  next: 'FIELD',
  start(edit): Values {
    const { macros, at, isNew } = edit;
    const segment = segmentOf(edit);
    if (!isNew) return { segment };
    const owner = enclosingIndex(macros, at, 'SEGM');
    const isFirst = macros[owner + 1]?.operation !== 'FIELD';
    return { segment, 'NAME.2': isFirst ? 'SEQ' : '', START: String(nextFreeByte(macros, owner)), TYPE: 'C' };
  },
  nextAfter({ macros, at }) {
    const segment = enclosingIndex(macros, at, 'SEGM');
    return nextFreeByte(macros, segment) > Number(operandAt(macros[segment], 'BYTES.1')) ? 'SEGM' : undefined;
  },
  complete(macro, values, { isNew }) {
    if (!values['NAME.2']) return withOperand(macro, 'NAME.3', '');
    return isNew ? withOperand(macro, 'NAME.3', values['NAME.3'] || 'U') : macro;
  },
  place: (macro, values, edit) => lengthened(underSegment([macro], values, edit), macro, edit),
};

/** The panel also writes the LCHILD before the XDFLD, which names the index's DBD. */
const XDFLD: MacroForm = {
  operation: 'XDFLD',
  isOpenEnded: true,
  next: 'SEGM',
  start: (edit) => ({
    segment: segmentOf(edit),
    index: edit.isNew ? '' : operandAt(edit.macros[edit.at - 1], 'NAME.2'),
  }),
  place(macro, values, edit) {
    const { macros, at, isNew } = edit;
    const { index = '' } = values;
    const link = isNew ? undefined : macros[at - 1];
    if (link?.operation !== 'LCHILD') {
      return underSegment([newMacro('LCHILD', `NAME=(INDEX,${index})`, 'POINTER=INDX'), macro], values, edit);
    }
    const relinked = operandAt(link, 'NAME.2') === index ? link : withOperand(link, 'NAME.2', index);
    return underSegment([relinked, macro], values, { ...edit, macros: macros.toSpliced(at - 1, 1), at: at - 1 });
  },
};

const DATASET: MacroForm = {
  operation: 'DATASET',
  next: 'SEGM',
  /** GSAM has no segments, so this statement completes it. */
  start: ({ macros, isNew }): Values =>
    isNew && organisationIn(macros) === 'GSAM'
      ? { DD1: nameIn('DBD', macros), RECFM: 'F', RECORD: '80', next: 'REVIEW' }
      : {},
  insert: (macro, macros, at) => macros.toSpliced(Math.max(1, enclosingIndex(macros, at, 'SEGM')), 0, macro),
};

/** An access path of a DOS/VS database with ACCESS=HD. A new one goes after the others, above the first SEGM. */
const ACCESS: MacroForm = {
  operation: 'ACCESS',
  next: 'ACCESS',
  start({ macros, at, isNew }): Values {
    if (!isNew) return {};
    const root = segmentNamesIn(macros)[0] ?? '';
    if (macros.some(({ operation }) => operation === 'ACCESS')) return { SEGM: segmentNameAt(macros, at) || root };
    const key = macros.find((macro, i) => macro.operation === 'FIELD' && segmentNameAt(macros, i) === root);
    return { SEGM: root, SEQFLD: operandAt(key, 'NAME.1') };
  },
  insert: (macro, macros) => macros.toSpliced(blockAt(macros, 0, ['DATASET', 'ACCESS'])[1], 0, macro),
};

export const DBD_EDITOR: Editor = {
  kind: 'DBD',
  forms: { DBD, SEGM, FIELD, XDFLD, LCHILD, DATASET, AREA, ACCESS },
  diagram: (macros, at) => hierarchyDiagram(hierarchyIn(macros), segmentNameAt(macros, at)),
  depthOf(macros, at) {
    const owner = enclosingIndex(macros, at, 'SEGM');
    if (owner < 0 || at >= segmentEnd(macros, owner)) return 0;
    const level = pathToRoot(hierarchyIn(macros), segmentNameAt(macros, at)).length;
    return at === owner ? level - 1 : level;
  },
  extentOf(macros, at) {
    const operation = macros[at]?.operation;
    if (operation === 'SEGM') return [at, subtreeEnd(macros, at)];
    if (operation === 'XDFLD' && macros[at - 1]?.operation === 'LCHILD') return [at - 1, at + 1];
    return blockAt(macros, at, operation === 'LCHILD' ? ['XDFLD'] : ['DFSMARSH']);
  },
  summaryOf: ({ macros }) => `${organisationIn(macros).padEnd(7)} ${segmentNamesIn(macros).join(' ')}`,
};

/** What IMS expects between a new DBD statement and its first SEGM. For GSAM, the user is asked for the DATASET. */
function storageFor(header: Macro): Macro[] {
  const [access, dd] = [operandAt(header, 'ACCESS.1'), `DD1=${operandAt(header, 'NAME')}`];
  if (PARTITIONED.includes(access) || access === 'GSAM') return [];
  if (access === 'LOGICAL') return [newMacro('DATASET', 'LOGICAL')];
  if (access === 'MSDB') return [newMacro('DATASET', 'REL=NO')];
  if (access !== 'DEDB') return [newMacro('DATASET', dd)];
  return [Object.entries(USUAL_AREA).reduce((area, operand) => withOperand(area, ...operand), newMacro('AREA', dd))];
}

/** Defaults a logical parent's key to PHYSICAL, and brackets the physical parent: PARENT=((A),(B,PHYSICAL)). */
function withLogicalParentKey(segment: Macro): Macro {
  if (!operandAt(segment, 'PARENT.2.1') || operandAt(segment, 'PARENT.2.2')) return segment;
  return withOperand(withOperand(segment, 'PARENT.2.2', 'PHYSICAL'), 'PARENT.1.1', operandAt(segment, 'PARENT.1.1'));
}

/** A FIELD goes after the segment's other fields, and anything else at its end. */
function underSegment(added: readonly Macro[], { segment = '' }: Values, edit: Edit): readonly Macro[] {
  const { macros, at, isNew } = edit;
  if (!isNew && segment === segmentOf(edit)) return macros.toSpliced(at, 1, ...added);
  const rest = isNew ? macros : macros.toSpliced(at, 1);
  const owner = segmentIndex(rest, segment);
  if (owner < 0) {
    const remedy = didYouMean(segment, segmentNamesIn(macros)) ?? 'Define it first, with SEGM.';
    throw new FieldError('segment', `This database has no segment ${segment}. ${remedy}`);
  }
  const [, fieldsEnd] = blockAt(rest, owner, ['FIELD', 'DFSMARSH']);
  return rest.toSpliced(added[0]?.operation === 'FIELD' ? fieldsEnd : segmentEnd(rest, owner), 0, ...added);
}

/** Lengthens a segment to hold a new field that starts inside it, or straight after it. */
function lengthened(macros: readonly Macro[], field: Macro, { panels, isNew }: Edit): readonly Macro[] {
  const owner = enclosingIndex(macros, macros.indexOf(field), 'SEGM');
  const segment = macros[owner];
  const [length, needed] = [Number(operandAt(segment, 'BYTES.1')), nextFreeByte(macros, owner) - 1];
  const leavesGap = Number(operandAt(field, 'START')) > length + 1;
  if (!isNew || !segment || !length || needed <= length || leavesGap) return macros;
  panels.tell(`${operandAt(segment, 'NAME.1')} has grown from ${length} to ${needed} bytes, to hold the new field.`);
  return macros.with(owner, withOperand(segment, 'BYTES.1', String(needed)));
}

/** Replaces a SEGM. If its name has changed, so does the PARENT of its children. */
function renamed(macros: readonly Macro[], at: number, segment: Macro): Macro[] {
  const [before, after] = [operandAt(macros[at], 'NAME.1'), operandAt(segment, 'NAME.1')];
  const isChild = (macro: Macro): boolean =>
    before !== after && macro.operation === 'SEGM' && parentIn(macro) === before;
  return macros.map((macro) => (isChild(macro) ? withOperand(macro, 'PARENT.1.1', after) : macro)).with(at, segment);
}
