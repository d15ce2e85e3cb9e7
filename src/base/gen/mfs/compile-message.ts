// Compiles a MSG, which is a MID or a MOD.

import { type Diagnostics, Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { LLZZ_LENGTH } from '../../codec/index.ts';
import { MAX_MFLD_LENGTH, MAX_SEGMENT_LENGTH } from '../../limits/index.ts';
import { type Block, loopsOf, type Section, sectionsOf, suffixesOf, withSuffix } from './blocks.ts';
import type {
  Fill,
  LogicalPage,
  MessageDescriptor,
  MessageField,
  MessageSegment,
  PageCondition,
  SystemLiteral,
} from './definition.ts';
import { COMPARISONS, definitionName, literalOf, readFill } from './shared-operands.ts';

const MSG_RULES = { keywords: ['TYPE', 'SOR', 'OPT', 'NXT', 'PAGE', 'FILL'] };
const LPAGE_RULES = { keywords: ['SOR', 'COND', 'NXT', 'PROMPT'] };
const SEG_RULES = { keywords: ['EXIT', 'GRAPHIC'] };
const MAX_PASSWORD_LENGTH = 8;
const BLANK_FILL: Fill = { kind: 'character', character: ' ' };

interface MessageContext {
  /** Stands for an LPAGE or a SEG that the source leaves out. */
  readonly implied: Statement;
  readonly type: Direction;
  readonly next: string | undefined;
  readonly diagnostics: Diagnostics;
}

type Direction = MessageDescriptor['type'];
type Content = Pick<MessageField, 'deviceField' | 'literal' | 'systemLiteral' | 'isControlArea'>;

const MFLD_RULES = {
  keywords: ['LTH', 'JUST', 'ATTR', 'FILL', 'EXIT'],
  positional: 1,
  remedies: { LENGTH: 'That is BMS. MFS writes LTH.' },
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

export function compileMessage({ head, body }: Block, diagnostics: Diagnostics): MessageDescriptor {
  const operands = new Operands(head, diagnostics, MSG_RULES);
  const name = definitionName(operands);
  const type = operands.optional('TYPE').oneOf(['INPUT', 'OUTPUT']) ?? 'INPUT';
  const source = operands.required('SOR');
  const context = { implied: { ...head, operands: [] }, type, next: operands.optional('NXT').name(), diagnostics };
  return {
    name,
    type,
    format: source.item(0).name() ?? '',
    ignoresFeatures: source.item(1).oneOf(['IGNORE']) !== undefined,
    option: (operands.optional('OPT').integer(1, 3) ?? 1) as MessageDescriptor['option'],
    operatorPaging: operands.optional('PAGE').yesOrNo() ?? false,
    fill: readFill(operands.optional('FILL')) ?? BLANK_FILL,
    pages: sectionsOf(body, 'LPAGE').map((section) => compilePage(section, context)),
    at: head.at,
  };
}

function compilePage({ head, body }: Section, context: MessageContext): LogicalPage {
  const operands = new Operands(head ?? context.implied, context.diagnostics, LPAGE_RULES);
  const sections = sectionsOf(body, 'SEG').flatMap(splitOffPassword);
  const isPassword = (section: Section): boolean => section.head?.operation === 'PASSWORD';
  const segments = sections.flatMap((section) => (isPassword(section) ? [] : compileSegment(section, context)));
  const prompt = operands.optional('PROMPT');
  const [field, text] = [prompt.item(0).name(), prompt.item(1).literal()];
  return {
    devicePages: operands.optional('SOR').names(),
    condition: readCondition(operands.optional('COND'), segments[0]?.fields ?? []),
    next: operands.optional('NXT').name() ?? context.next,
    prompt: field && text !== undefined ? { field, text } : undefined,
    password: sections.filter(isPassword).flatMap((section) => compilePassword(section, context)),
    segments,
    at: operands.statement.at,
  };
}

/** The MFLDs after a PASSWORD are its own, up to the next SEG. */
function splitOffPassword({ head, body }: Section): Section[] {
  const parts = sectionsOf(body, 'PASSWORD');
  const own = parts.find((part) => !part.head);
  const passwords = parts.filter((part) => part.head);
  return head || own ? [{ head, body: own?.body ?? [] }, ...passwords] : passwords;
}

function compilePassword({ head, body }: Section, { type, diagnostics }: MessageContext): MessageField[] {
  const fields = compileMessageFields(body, type, diagnostics);
  if (head && fields.reduce((sum, { length }) => sum + length, 0) > MAX_PASSWORD_LENGTH) {
    diagnostics.warn(head.at, `IMS allows ${MAX_PASSWORD_LENGTH} characters in a password, and this has more.`);
  }
  return fields;
}

function compileSegment({ head, body }: Section, context: MessageContext): MessageSegment {
  const operands = new Operands(head ?? context.implied, context.diagnostics, SEG_RULES);
  warnOfExit(operands);
  const fields = compileMessageFields(body, context.type, context.diagnostics);
  const length = fields.reduce((sum, field) => sum + field.length, LLZZ_LENGTH);
  if (length > MAX_SEGMENT_LENGTH) {
    const message = `This segment has ${length} bytes, and the maximum is ${MAX_SEGMENT_LENGTH}.`;
    context.diagnostics.error(operands.statement.at, message, 'Split it with SEG.');
  }
  return { graphic: operands.optional('GRAPHIC').yesOrNo() ?? true, fields, length };
}

function readCondition(cond: OperandValue, fields: readonly MessageField[]): PageCondition | undefined {
  if (!cond.present) return undefined;
  const comparison = COMPARISONS.get(cond.item(1).text);
  if (!comparison || !cond.item(2).present) {
    return cond.error('COND needs a place, a comparison and a literal.', "For example: COND=(KIND,=,'A').");
  }
  const offset = readConditionOffset(cond.item(0), fields);
  const value = cond.item(2).literal();
  return offset === undefined || value === undefined ? undefined : { offset, comparison, value };
}

/** An offset in the segment, the label of an MFLD, or a label and a position in that field, from 1. */
function readConditionOffset(place: OperandValue, fields: readonly MessageField[]): number | undefined {
  const [, name = '', position = '1'] = /^(.*?)(?:\((\d+)\))?$/s.exec(place.text ?? '') ?? [];
  if (/^\d+$/.test(name)) return place.integer(0, MAX_SEGMENT_LENGTH);
  const field = fields.find(({ label }) => label === name) ?? fields.find(({ deviceField }) => deviceField === name);
  if (field) return field.offset + Number(position) - 1;
  return place.error(`COND names ${name}, which is not an MFLD of the first segment.`, 'Label that MFLD in column 1.');
}

/** Compiles the MFLDs of a SEG or a PASSWORD, and gives each its offset. */
function compileMessageFields(body: readonly Statement[], type: Direction, diagnostics: Diagnostics): MessageField[] {
  const fields: MessageField[] = [];
  let offset = LLZZ_LENGTH;
  for (const { head, body: statements } of loopsOf(body, diagnostics)) {
    const models = statements.map((statement) => compileField(new Operands(statement, diagnostics, MFLD_RULES), type));
    const suffixes = head && suffixesOf(new Operands(head, diagnostics, { keywords: ['SUF'], positional: 3 }));
    const loop = suffixes && { start: fields.length, count: suffixes.length };
    for (const suffix of suffixes ?? ['']) {
      for (const model of models) {
        fields.push({ ...model, deviceField: withSuffix(model.deviceField, suffix), loop, offset });
        offset += model.length;
      }
    }
  }
  return fields;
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

function warnOfExit(operands: Operands): void {
  const exit = operands.optional('EXIT');
  if (exit.present) exit.warn('Edit routines are not run, so the data reaches the program as it was typed.');
}
