// Reads the SEGM statement, and the LCHILD and XDFLD statements that link a segment to others.

import { Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import { MAX_LEVELS, MAX_SEGMENT_BYTES, MAX_SEGMENT_TYPES } from '../../limits/index.ts';
import { words } from '../../text/index.ts';
import type {
  IndexedField,
  LogicalChild,
  LogicalRule,
  Placement,
  SegmentDefinition,
  SegmentReference,
  SegmentSource,
} from './definition.ts';
import { isIndexOrganisation, named, pathToRoot } from './definition.ts';
import { type DbdDraft, MAX_SUBSET_POINTERS, type SegmentDraft } from './draft.ts';

/** Replaces an invalid length, so that every field fits. */
const UNKNOWN_LENGTH = MAX_SEGMENT_BYTES;

const RULES = {
  keywords: words(`NAME PARENT BYTES POINTER RULES SOURCE TYPE FREQ COMPRTN EXIT SSPTR DSGROUP EXTERNALNAME ENCODING
    REMARKS`),
  aliases: { PTR: 'POINTER' },
  remedies: { LENGTH: 'Write BYTES.', LTH: 'Write BYTES.' },
  tolerant: true,
};
const PLACEMENTS = ['FIRST', 'LAST', 'HERE'] as const;
const POINTERS = words('HIER HIERBWD TWIN TWINBWD NOTWIN LTWIN LTWINBWD LPARNT CTR PAIRED NONE SYMB');
const SHORT_POINTERS = ['H', 'HB', 'T', 'TB', 'NT', 'LT', 'LTB', 'LP', 'C', 'P'];
const KEY_STORAGE = ['V', 'VIRTUAL', 'P', 'PHYSICAL'];
const SOURCE_PARTS = ['DATA', 'D', 'KEY', 'K'];

const MAX_INDEX_FIELDS = 5;
const MAX_BYTE = 255;

const LCHILD_RULES = {
  keywords: ['NAME', 'POINTER', 'PAIR', 'INDEX', 'RULES', 'RKSIZE', 'MULTISEG', 'REMARKS'],
  aliases: { PTR: 'POINTER' },
  tolerant: true,
};
const XDFLD_RULES = {
  keywords: words('NAME SEGMENT SRCH SUBSEQ DDATA NULLVAL CONST EXTRTN EXTERNALNAME PSELRTN PSELOPT REMARKS'),
  remedies: { SEARCH: 'Write SRCH.' },
  tolerant: true,
};

/** SEGM. A faulty one still gives a segment, so that its fields and children cause no further errors. */
export function readSegment(statement: Statement, dbd: DbdDraft): SegmentDraft {
  const operands = new Operands(statement, dbd.diagnostics, RULES);
  const nameOperand = operands.required('NAME');
  const name = nameOperand.name() ?? nameOperand.text ?? '';
  if (name && named(dbd.segments, name)) nameOperand.error(`The segment ${name} is defined twice.`, 'Rename one.');
  if (dbd.segments.length === MAX_SEGMENT_TYPES) {
    nameOperand.error(`A database has at most ${MAX_SEGMENT_TYPES} segment types, and this is one more.`);
  }
  const parent = readParent(operands, dbd);
  const level = (parent?.level ?? 0) + 1;
  if (level === MAX_LEVELS + 1) {
    operands.optional('PARENT').error(`${name} is on level ${level}, and a database has at most ${MAX_LEVELS} levels.`);
  }
  const source = dbd.organisation === 'LOGICAL' ? operands.required('SOURCE') : operands.optional('SOURCE');
  const sources = readSources(source, dbd);
  const second = operands.optional('PARENT').item(1);
  const isLogicalChild = second.present && second.text !== 'SNGL' && second.text !== 'DBLE';
  const logicalParent = isLogicalChild ? readReference(second, KEY_STORAGE, dbd) : undefined;
  return {
    name,
    parent: parent?.name,
    level,
    ...(sources.length > 0 ? { bytes: 0 } : readLengths(operands)),
    fields: [],
    ...readRules(operands.optional('RULES'), dbd.isDos && isLogicalChild),
    noTwins: hasNoTwins(operands.optional('POINTER')),
    logicalParent,
    sources,
    logicalChildren: [],
    indexedFields: [],
    sequentialDependent: operands.optional('TYPE').oneOf(['DIR', 'SEQ']) === 'SEQ',
    subsetPointers: operands.optional('SSPTR').integer(0, MAX_SUBSET_POINTERS),
    at: statement.at,
  };
}

/** FIRST, LAST or HERE, or the initial of one. */
function readPlacement(operand: OperandValue): Placement {
  return PLACEMENTS.find((placement) => placement[0] === operand.text) ?? operand.oneOf(PLACEMENTS) ?? 'LAST';
}

function readParent(operands: Operands, { segments }: DbdDraft): SegmentDraft | undefined {
  const operand = operands.optional('PARENT').item(0).item(0);
  const isRoot = !operand.present || /^0+$/.test(operand.text ?? '');
  const [root] = segments;
  if (isRoot) {
    const message = `This segment has no parent, but the database already has its root, ${root?.name}.`;
    if (root && !operands.mayLack('PARENT')) operand.error(message, 'Name its parent with PARENT=.');
    return root;
  }
  const name = operand.word();
  const parent = named(segments, name);
  if (!root) {
    operand.error('The first segment is the root, which has no parent.', 'Write PARENT=0.');
  } else if (name && !parent && !named(segments, '')) {
    const names = segments.map((segment) => segment.name);
    const remedy = didYouMean(name, names) ?? 'Define a parent before its children.';
    operand.error(`The parent ${name} is not defined above this segment.`, remedy);
  } else if (parent && !named(pathToRoot(segments, segments.at(-1)?.name), name)) {
    const remedy = `Move it up among the other dependents of ${name}.`;
    operand.error(`This child of ${name} is out of hierarchic order: top to bottom, then left to right.`, remedy);
  }
  return parent ?? root;
}

function readSources(operand: OperandValue, dbd: DbdDraft): SegmentSource[] {
  const isListOfSources = operand.item(0).value?.kind === 'list';
  const sources = (isListOfSources ? operand.items : [operand]).filter((source) => source.present);
  const limit = dbd.organisation === 'LOGICAL' || !dbd.organisation ? 2 : 1;
  sources[limit]?.error('This is one source too many.', 'Only a logical DBD concatenates segments, and only two.');
  return sources.map((source) => ({
    ...readReference(source, SOURCE_PARTS, dbd),
    keyOnly: ['KEY', 'K'].includes(source.item(1).text ?? ''),
  }));
}

/** `(segment,option,dbd)`, or in DOS/VS `(segment,dbd)`. The DBD is by default the one being defined. */
function readReference(operand: OperandValue, options: readonly string[], dbd: DbdDraft): SegmentReference {
  const [segment, second, third] = [operand.item(0), operand.item(1), operand.item(2)];
  const hasOption = third.present || options.includes(second.text ?? '');
  if (hasOption) second.oneOf(options);
  if (!segment.present) segment.error(`${operand.subject} needs the name of a segment here.`);
  return { segment: segment.name() ?? '', dbd: (hasOption ? third : second).name() ?? dbd.name };
}

/** Without BYTES the length is 0 for now, and the fields will decide it. */
function readLengths(operands: Operands): Pick<SegmentDefinition, 'bytes' | 'minBytes'> {
  const operand = operands.optional('BYTES');
  if (!operand.present) return { bytes: operands.mayLack('BYTES') ? UNKNOWN_LENGTH : 0 };
  const bytes = operand.item(0).integer(1, MAX_SEGMENT_BYTES) ?? UNKNOWN_LENGTH;
  const minBytes = operand.item(1).integer(1, MAX_SEGMENT_BYTES);
  if (minBytes !== undefined && minBytes > bytes) {
    operand.error('The minimum length is greater than the maximum.', `Write BYTES=(${minBytes},${bytes}).`);
  }
  return minBytes === undefined ? { bytes } : { bytes, minBytes };
}

function readRules(operand: OperandValue, needsVirtualReplace: boolean): Pick<SegmentDraft, 'rules' | 'placement'> {
  const isPlacementAlone = PLACEMENTS.some((placement) => placement === operand.text);
  const letters = isPlacementAlone ? '' : (operand.item(0).word() ?? '');
  if (!/^(?:[PLV](?:[PLVB][PLV]?)?)?$/.test(letters)) {
    const remedy = 'Write the insert, delete and replace rules, each P, L or V, as in RULES=(LLV,LAST).';
    operand.item(0).error(`${letters} is not a set of rules.`, remedy);
  } else if (needsVirtualReplace && /^..[PL]$/.test(letters)) {
    operand.item(0).error('The replace rule of a logical child must be V.', `Write ${letters.slice(0, 2)}V.`);
  }
  const rule = (index: number): LogicalRule => (letters[index] ?? 'L') as LogicalRule;
  const placement = readPlacement(isPlacementAlone ? operand : operand.item(1));
  return { rules: { insert: rule(0), delete: rule(1), replace: rule(2) }, placement };
}

function hasNoTwins({ items }: OperandValue): boolean {
  for (const item of items) if (!SHORT_POINTERS.includes(item.text ?? '')) item.oneOf(POINTERS);
  return items.some(({ text }) => text === 'NOTWIN' || text === 'NT');
}

/** LCHILD. A Fast Path index may list several partitions and XDFLDs, of which the first stands for all. */
export function readLogicalChild(statement: Statement, dbd: DbdDraft): LogicalChild {
  const operands = new Operands(statement, dbd.diagnostics, LCHILD_RULES);
  const name = operands.required('NAME');
  const pointer = operands.optional('POINTER').oneOf(['SNGL', 'DBLE', 'NONE', 'INDX', 'SYMB']);
  const inIndex = isIndexOrganisation(dbd.organisation);
  return {
    segment: name.item(0).name() ?? '',
    dbd: name.item(1).item(0).name() ?? dbd.name,
    isIndex: inIndex || pointer === 'INDX' || pointer === 'SYMB',
    indexedField: (inIndex ? operands.required('INDEX') : operands.optional('INDEX')).item(0).name(),
    pair: operands.optional('PAIR').name(),
    placement: readPlacement(operands.optional('RULES').items.at(-1) ?? operands.optional('RULES')),
    at: statement.at,
  };
}

/** XDFLD. It marks the LCHILD before it as the link to an index. */
export function readIndexedField(statement: Statement, target: SegmentDraft, dbd: DbdDraft): undefined {
  const operands = new Operands(statement, dbd.diagnostics, XDFLD_RULES);
  const hasExternalName = operands.optional('EXTERNALNAME').present;
  const name = (hasExternalName ? operands.optional('NAME') : operands.required('NAME')).name();
  const field = {
    sourceSegment: operands.optional('SEGMENT').name() ?? target.name,
    search: readFieldNames(operands.required('SRCH')),
    subsequence: readFieldNames(operands.optional('SUBSEQ')),
    duplicateData: readFieldNames(operands.optional('DDATA')),
    nullValue: readByte(operands.optional('NULLVAL')),
    constant: readByte(operands.optional('CONST')),
    at: statement.at,
  };
  warnOfExit(operands.optional('EXTRTN'));
  const link = target.logicalChildren.pop();
  if (!link) {
    const remedy = 'Add LCHILD NAME=(pointer segment,index DBD),POINTER=INDX before it.';
    return dbd.diagnostics.error(statement.at, 'XDFLD must follow the LCHILD that names its index.', remedy);
  }
  target.logicalChildren.push({ ...link, isIndex: true });
  target.indexedFields.push({ name: name ?? link.dbd, index: { segment: link.segment, dbd: link.dbd }, ...field });
}

export function readFieldNames(operand: OperandValue): string[] {
  const names = operand.items.filter((item) => item.present);
  names[MAX_INDEX_FIELDS]?.error(`${operand.subject} names at most ${MAX_INDEX_FIELDS} fields.`);
  return names.flatMap((item) => item.word() ?? []);
}

/** `X'00'`, `C' '`, `B'1'`, a number, ZERO or BLANK. */
export function readByte(operand: OperandValue): IndexedField['nullValue'] {
  const { value } = operand.item(0);
  if (value?.kind !== 'literal') {
    if (operand.text === 'BLANK') return ' ';
    if (operand.text === 'ZERO') return 0;
    return operand.subject === 'CONST' && operand.text?.length === 1 ? operand.text : operand.integer(0, MAX_BYTE);
  }
  if (value.prefix === 'X' && /^[\dA-F]{1,2}$/i.test(value.text)) return Number.parseInt(value.text, 16);
  if (value.prefix === 'B' && /^[01]{1,8}$/.test(value.text)) return Number.parseInt(value.text, 2);
  if (['C', ''].includes(value.prefix) && value.text.length === 1) return value.text;
  return operand.error(`${operand.subject} must be one byte.`, "Write a value such as X'00', C' ', ZERO or BLANK.");
}

export function warnOfExit(operand: OperandValue): void {
  if (operand.text) operand.warn(`The exit routine ${operand.text} is not run, so it suppresses no index entry.`);
}
