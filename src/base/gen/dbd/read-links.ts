import { Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { words } from '../../text/index.ts';
import { type IndexedField, isIndexOrganisation, type LogicalChild } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';
import { readPlacement } from './read-segment.ts';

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
