import { Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import { MAX_LEVELS, MAX_SEGMENT_BYTES, MAX_SEGMENT_TYPES } from '../../limits/index.ts';
import { words } from '../../text/index.ts';
import {
  type LogicalRule,
  named,
  type Placement,
  pathToRoot,
  type SegmentDefinition,
  type SegmentReference,
  type SegmentSource,
} from './definition.ts';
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
export function readPlacement(operand: OperandValue): Placement {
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
