import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, type OperandValue } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { LLZZ_LENGTH } from '../../codec/message-segment.ts';
import { MAX_MFLD_LENGTH } from '../../limits/limits.ts';
import type { MessageDescriptor, MessageField, SystemLiteral } from './definition.ts';
import { loopsOf, suffixesOf, withSuffix } from './loops.ts';
import { BLANK_FILL, literalOf, readFill, warnOfExit } from './shared-operands.ts';

type Direction = MessageDescriptor['type'];
type Content = Pick<MessageField, 'deviceField' | 'literal' | 'systemLiteral' | 'isControlArea'>;

const MFLD_RULES = {
  keywords: ['LTH', 'JUST', 'ATTR', 'FILL', 'EXIT'],
  positional: 1,
  cures: { LENGTH: 'That is BMS. MFS writes LTH.' },
};
const MAX_EXTENDED_ATTRIBUTES = 6;
const PAIR_LENGTH = 2;
const CONTROL_AREA_LENGTH = 2;

// biome-ignore format: a row for each literal, with its other spellings
const SYSTEM_LITERALS: Readonly<Record<string, SystemLiteral>> = {
  DATE1: 'DATE1', YYDDD: 'DATE1',
  DATE2: 'DATE2', MMDDYY: 'DATE2',
  DATE3: 'DATE3', DDMMYY: 'DATE3',
  DATE4: 'DATE4', YYMMDD: 'DATE4',
  DATE1Y4: 'DATE1Y4', YYYYDDD: 'DATE1Y4', DATEJUL: 'DATE1Y4',
  DATE2Y4: 'DATE2Y4', MMDDYYYY: 'DATE2Y4', DATEUSA: 'DATE2Y4',
  DATE3Y4: 'DATE3Y4', DDMMYYYY: 'DATE3Y4', DATEEUR: 'DATE3Y4',
  DATE4Y4: 'DATE4Y4', YYYYMMDD: 'DATE4Y4', DATEISO: 'DATE4Y4',
  TIME: 'TIME', LTNAME: 'LTNAME', LTSEQ: 'LTSEQ', LTMSG: 'LTMSG', LPAGENO: 'LPAGENO',
};

/** Compiles the MFLDs of a SEG or a PASSWORD, and gives each its offset. */
export function compileMessageFields(
  body: readonly Statement[],
  type: Direction,
  diagnostics: Diagnostics,
): MessageField[] {
  const fields: MessageField[] = [];
  let offset = LLZZ_LENGTH;
  for (const { head, body: statements } of loopsOf(body, diagnostics)) {
    const models = statements.map((statement) => compileField(new Operands(statement, diagnostics, MFLD_RULES), type));
    const suffixes = head && suffixesOf(new Operands(head, diagnostics, { keywords: ['SUF'], positional: 3 }));
    for (const field of suffixes ? repeat(models, suffixes, fields.length) : models) {
      fields.push({ ...field, offset });
      offset += field.length;
    }
  }
  return fields;
}

function repeat(models: readonly MessageField[], suffixes: readonly string[], start: number): MessageField[] {
  const loop = { start, count: suffixes.length };
  return suffixes.flatMap((suffix) =>
    models.map((model) => ({ ...model, deviceField: withSuffix(model.deviceField, suffix), loop })),
  );
}

function compileField(operands: Operands, type: Direction): MessageField {
  warnOfExit(operands);
  const content = readContent(operands.at(0, 'The first operand'), type);
  const lth = operands.optional('LTH');
  const hasStart = lth.item(1).present;
  const given = lth.item(hasStart ? 1 : 0).integer(1, MAX_MFLD_LENGTH);
  const field: MessageField = {
    label: operands.label.name(),
    ...content,
    offset: 0,
    length: 0,
    skip: hasStart ? (lth.item(0).integer(1, MAX_MFLD_LENGTH) ?? 1) - 1 : 0,
    attributeBytes: 0,
    hasBasicAttributes: false,
    justify: operands.optional('JUST').oneOf(['L', 'R'], { LEFT: 'Write L.', RIGHT: 'Write R.' }) ?? 'L',
    fill: readFill(operands.optional('FILL')) ?? BLANK_FILL,
    loop: undefined,
    at: operands.statement.at,
  };
  const { literal, systemLiteral } = content;
  if (type === 'OUTPUT' && (literal !== undefined || systemLiteral)) {
    return { ...field, literal: given ? literal?.padEnd(given).slice(0, given) : literal };
  }

  const { attributeBytes, hasBasicAttributes } = readAttr(operands.optional('ATTR'));
  const length = given ?? attributeBytes + impliedLength(content, lth);
  if (length < attributeBytes) {
    lth.error(`LTH must count the ${attributeBytes} bytes that ATTR reserves.`, `Add ${attributeBytes} to it.`);
  }
  return { ...field, length, attributeBytes, hasBasicAttributes };
}

function impliedLength({ literal, isControlArea }: Content, lth: OperandValue): number {
  if (literal !== undefined) return literal.length;
  if (isControlArea) return CONTROL_AREA_LENGTH;
  if (!lth.present) lth.warn('This MFLD has no LTH, so it holds one character.', 'Add LTH= and its length.');
  return 1;
}

/** `name`, `'literal'`, `(name,'literal')`, `(name,DATE2)`, `(,SCA)` or nothing. */
function readContent(operand: OperandValue, type: Direction): Content {
  const [first, second] = [operand.item(0), operand.item(1)];
  const literal = literalOf(first) ?? literalOf(second);
  const deviceField = literalOf(first) === undefined ? first.name() : undefined;
  const word = literal === undefined ? second.oneOf([...Object.keys(SYSTEM_LITERALS), 'SCA']) : undefined;
  if (word && type === 'INPUT')
    second.error(`${word} is for output only.`, 'Write TYPE=OUTPUT on the MSG, or remove it.');
  if (type === 'OUTPUT' && literal !== undefined && !first.text) {
    operand.warn('This literal names no DFLD, so it is not shown and takes no bytes.', "Write (name,'text').");
  }
  return { deviceField, literal, systemLiteral: SYSTEM_LITERALS[word ?? ''], isControlArea: word === 'SCA' };
}

/** `YES`, `NO`, a count of extended attributes, or both in brackets. */
function readAttr({ items }: OperandValue): Pick<MessageField, 'attributeBytes' | 'hasBasicAttributes'> {
  let pairs = 0;
  let hasBasicAttributes = false;
  for (const item of items) {
    if (/^\d+$/.test(item.text ?? '')) pairs += item.integer(0, MAX_EXTENDED_ATTRIBUTES) ?? 0;
    else hasBasicAttributes = item.yesOrNo() ?? hasBasicAttributes;
  }
  return { attributeBytes: PAIR_LENGTH * (pairs + Number(hasBasicAttributes)), hasBasicAttributes };
}
