import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, type OperandValue } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { LLZZ_LENGTH } from '../../codec/message-segment.ts';
import { MAX_SEGMENT_LENGTH } from '../../limits/limits.ts';
import { type Block, type Section, sectionsOf } from './blocks.ts';
import type { LogicalPage, MessageDescriptor, MessageField, MessageSegment, PageCondition } from './definition.ts';
import { compileMessageFields } from './message-fields.ts';
import { BLANK_FILL, COMPARISONS, definitionName, readFill, warnOfExit } from './shared-operands.ts';

const MSG_RULES = { keywords: ['TYPE', 'SOR', 'OPT', 'NXT', 'PAGE', 'FILL'] };
const LPAGE_KEYWORDS = ['SOR', 'COND', 'NXT', 'PROMPT'];
const SEG_KEYWORDS = ['EXIT', 'GRAPHIC'];
const MAX_PASSWORD_LENGTH = 8;

interface Context {
  readonly head: Statement;
  readonly type: MessageDescriptor['type'];
  readonly next: string | undefined;
  readonly diagnostics: Diagnostics;
}

export function compileMessage({ head, body }: Block, diagnostics: Diagnostics): MessageDescriptor {
  const operands = new Operands(head, diagnostics, MSG_RULES);
  const name = definitionName(operands);
  const type = operands.optional('TYPE').oneOf(['INPUT', 'OUTPUT']) ?? 'INPUT';
  const source = operands.required('SOR');
  const context: Context = { head, type, next: operands.optional('NXT').name(), diagnostics };
  return {
    name,
    type,
    format: source.item(0).name() ?? '',
    ignoresFeatures: source.item(1).oneOf(['IGNORE']) !== undefined,
    option: ([1, 2, 3] as const)[(operands.optional('OPT').integer(1, 3) ?? 1) - 1] ?? 1,
    operatorPaging: operands.optional('PAGE').yesOrNo() ?? false,
    fill: readFill(operands.optional('FILL')) ?? BLANK_FILL,
    pages: sectionsOf(body, 'LPAGE').map((section) => compilePage(section, context)),
    at: head.at,
  };
}

/** The operands of a statement, or none if it is implied. */
function operandsOf(head: Statement | undefined, keywords: readonly string[], context: Context): Operands {
  return new Operands(head ?? { ...context.head, operands: [] }, context.diagnostics, { keywords });
}

function compilePage({ head, body }: Section, context: Context): LogicalPage {
  const operands = operandsOf(head, LPAGE_KEYWORDS, context);
  const sections = sectionsOf(body, 'SEG').flatMap(splitOffPassword);
  const isPassword = (section: Section): boolean => section.head?.operation === 'PASSWORD';
  const segments = sections
    .filter((section) => !isPassword(section))
    .map((section) => compileSegment(section, context));
  const prompt = operands.optional('PROMPT');
  const [field, text] = [prompt.item(0).name(), prompt.item(1).literal()];
  return {
    devicePages: operands.optional('SOR').items.flatMap((item) => item.name() ?? []),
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

function compilePassword({ head, body }: Section, { type, diagnostics }: Context): MessageField[] {
  const fields = compileMessageFields(body, type, diagnostics);
  if (head && fields.reduce((sum, { length }) => sum + length, 0) > MAX_PASSWORD_LENGTH) {
    diagnostics.warn(head.at, `IMS allows ${MAX_PASSWORD_LENGTH} characters in a password, and this has more.`);
  }
  return fields;
}

function compileSegment({ head, body }: Section, context: Context): MessageSegment {
  const operands = operandsOf(head, SEG_KEYWORDS, context);
  warnOfExit(operands);
  const fields = compileMessageFields(body, context.type, context.diagnostics);
  const length = fields.reduce((sum, field) => sum + field.length, LLZZ_LENGTH);
  if (length > MAX_SEGMENT_LENGTH) {
    const message = `This segment has ${length} bytes, and the most is ${MAX_SEGMENT_LENGTH}.`;
    context.diagnostics.error(operands.statement.at, message, 'Split it with SEG.');
  }
  return { graphic: operands.optional('GRAPHIC').yesOrNo() ?? true, fields, length };
}

function readCondition(cond: OperandValue, fields: readonly MessageField[]): PageCondition | undefined {
  if (!cond.present) return undefined;
  const comparison = COMPARISONS.get(cond.item(1).text);
  if (!comparison || !cond.item(2).present) {
    return cond.error('COND needs a place, a comparison and a literal.', "Write, say, COND=(KIND,=,'A').");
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
