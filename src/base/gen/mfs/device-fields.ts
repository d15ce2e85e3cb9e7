import { type Diagnostics, Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { MAX_PHYSICAL_PAGES } from '../../limits/index.ts';
import { loopsOf, suffixesOf, withSuffix } from './blocks.ts';
import type { DeviceAttributes, DeviceField } from './definition.ts';
import { literalOf } from './shared-operands.ts';

const DFLD_RULES = {
  keywords: ['POS', 'LTH', 'ATTR', 'EATTR', 'OPCTL', 'PEN', 'SLDI', 'SLDP'],
  positional: 1,
  remedies: {
    LENGTH: 'That is BMS. MFS writes LTH.',
    ATTRB: 'That is BMS. MFS writes ATTR.',
    COLOR: 'That is BMS. MFS writes EATTR.',
    HILIGHT: 'That is BMS. MFS writes EATTR.',
    INITIAL: "That is BMS. MFS puts the text first: DFLD 'text',POS=...",
  },
};
/** Well past any screen, so that the check of the layout gives the reason. */
export const MAX_COORDINATE = 9_999;

type Words = Readonly<Record<string, Partial<DeviceAttributes>>>;

const ATTR_WORDS: Words = {
  ALPHA: { numeric: false },
  NUM: { numeric: true },
  NOPROT: { protected: false },
  PROT: { protected: true },
  NORM: { intensity: 'normal' },
  HI: { intensity: 'bright' },
  NODISP: { intensity: 'dark' },
  NOMOD: { modified: false },
  MOD: { modified: true },
  NODET: {},
  DET: {},
  IDET: {},
  STRIP: {},
  NOSTRIP: {},
};

const EATTR_WORDS: Words = {
  HD: { highlight: undefined },
  HBLINK: { highlight: 'blink' },
  HREV: { highlight: 'reverse' },
  HUL: { highlight: 'underline' },
  CD: { colour: undefined },
  BLUE: { colour: 'blue' },
  RED: { colour: 'red' },
  PINK: { colour: 'pink' },
  GREEN: { colour: 'green' },
  TURQ: { colour: 'turquoise' },
  YELLOW: { colour: 'yellow' },
  NEUTRAL: { colour: 'white' },
  UNDER: { outlining: 0x01 },
  RIGHT: { outlining: 0x02 },
  OVER: { outlining: 0x04 },
  LEFT: { outlining: 0x08 },
  BOX: { outlining: 0x0f },
  OUTL: {},
  // Field validation and double-byte characters have no effect here.
  VDFLD: {},
  VMFILL: {},
  VMFLD: {},
  EGCS: {},
  MIX: {},
  MIXD: {},
};

const ATTRIBUTE_REMEDIES: Readonly<Record<string, string>> = {
  BRT: 'That is BMS. MFS writes HI.',
  DRK: 'That is BMS. MFS writes NODISP.',
  UNPROT: 'That is BMS. MFS writes NOPROT.',
  ASKIP: 'That is BMS. MFS writes PROT,NUM.',
  FSET: 'That is BMS. MFS writes MOD.',
  IC: 'That is BMS. MFS places the cursor by CURSOR on the DPAGE.',
  WHITE: 'MFS writes NEUTRAL.',
};
const SYMBOL_SETS = ['PX', 'PC', 'EGCS'];

/** Compiles the DFLDs of a DPAGE, on a screen that has `columns`. */
export function compileDeviceFields(body: Statement[], columns: number, diagnostics: Diagnostics): DeviceField[] {
  return loopsOf(body, diagnostics).flatMap(({ head, body }) => {
    const statements = body.filter(({ operation }) => operation === 'DFLD');
    const fields = statements.flatMap((statement) => compileField(statement, diagnostics) ?? []);
    if (!head) return fields;
    return repeat(fields, new Operands(head, diagnostics, { keywords: ['SUF', 'BOUND'], positional: 3 }), columns);
  });
}

/** Undefined if it has no valid position. */
function compileField(statement: Statement, diagnostics: Diagnostics): DeviceField | undefined {
  const operands = new Operands(statement, diagnostics, DFLD_RULES);
  const first = operands.at(0, 'The first operand');
  const text = literalOf(first);
  const isPassword = text === undefined && first.text === 'PASSWORD';
  if (first.present && text === undefined && !isPassword) {
    first.error('A DFLD starts with a literal, PASSWORD or a keyword.', 'Put text in quotes, and a name in column 1.');
  }
  const literal = text === undefined ? undefined : cutToLength(text, operands);
  const length = literal?.length ?? operands.required('LTH').integer(1, MAX_COORDINATE) ?? 1;
  const intensity = isPassword ? 'dark' : 'normal';
  const defaults = { protected: false, numeric: literal !== undefined, intensity, modified: false } as const;
  const given = readAttributes(operands.optional('ATTR'), operands.optional('EATTR'), defaults);
  const attributes = literal === undefined ? given : { ...given, protected: true };
  const name = operands.label.name();
  const controlTable = operands.optional('OPCTL').name();
  const position = readPosition(operands);
  return position && { name, literal, isPassword, ...position, length, attributes, controlTable, at: statement.at };
}

/** A literal is as long as its text. A longer LTH adds nothing. */
function cutToLength(text: string, operands: Operands): string {
  const operand = operands.optional('LTH');
  const length = operand.integer(1, MAX_COORDINATE) ?? text.length;
  if (length < text.trimEnd().length) operand.warn(`LTH cuts a literal of ${text.length} characters.`, 'Remove LTH.');
  return text.slice(0, length);
}

function readPosition(operands: Operands): Pick<DeviceField, 'line' | 'column' | 'physicalPage'> | undefined {
  const pos = operands.required('POS');
  if (pos.present && !(pos.item(0).present && pos.item(1).present)) {
    return pos.error('POS needs a line and a column.', 'Write POS=(line,column).');
  }
  const line = pos.item(0).integer(1, MAX_COORDINATE);
  const column = pos.item(1).integer(1, MAX_COORDINATE);
  const physicalPage = pos.item(2).integer(1, MAX_PHYSICAL_PAGES) ?? 1;
  return line && column ? { line, column, physicalPage } : undefined;
}

/** Fields step across by the column increment while there is room, then go down and start again. */
function repeat(fields: readonly DeviceField[], operands: Operands, columns: number): DeviceField[] {
  const suffixes = suffixesOf(operands);
  const lineStep = operands.at(1, 'The line increment').integer(0, MAX_COORDINATE) ?? 1;
  const across = operands.at(2, 'The column increment');
  const columnStep = (across.text === 'MAX' ? undefined : across.integer(0, MAX_COORDINATE)) || columns;
  const turnsUntil = (column: number): number => Math.max(1, Math.floor((columns - column) / columnStep) + 1);
  const isBoundByField = operands.optional('BOUND').oneOf(['LINE', 'FIELD']) === 'FIELD';
  const rightEdge = fields.reduce((edge, { column, length }) => Math.max(edge, column + length - 1), 1);

  return suffixes.flatMap((suffix, turn) =>
    fields.map((field) => {
      const perLine = turnsUntil(isBoundByField ? field.column : rightEdge);
      const line = field.line + Math.floor(turn / perLine) * lineStep;
      const column = field.column + (turn % perLine) * columnStep;
      return { ...field, name: withSuffix(field.name, suffix), line, column };
    }),
  );
}

/** Reads ATTR and EATTR over `defaults`. */
function readAttributes(attr: OperandValue, eattr: OperandValue, defaults: DeviceAttributes): DeviceAttributes {
  const changes = [...attr.items.map((item) => wordOf(item, ATTR_WORDS)), ...eattr.items.map(extendedOf)];
  const attributes: DeviceAttributes = Object.assign({}, defaults, ...changes);
  const outlining = changes.reduce((sum, change) => sum | (change.outlining ?? 0), 0);
  const isDetectable = attributes.intensity === 'normal' && attr.items.some(({ text }) => /^I?DET$/.test(text ?? ''));
  return { ...attributes, ...(outlining > 0 && { outlining }), ...(isDetectable && { intensity: 'detectable' }) };
}

function wordOf(item: OperandValue, words: Words): Partial<DeviceAttributes> {
  return words[item.oneOf(Object.keys(words), ATTRIBUTE_REMEDIES) ?? ''] ?? {};
}

function extendedOf(item: OperandValue): Partial<DeviceAttributes> {
  const { value } = item;
  if (value?.kind !== 'literal') return wordOf(item, EATTR_WORDS);
  if (value.prefix === 'OUTL') return { outlining: Number.parseInt(value.text, 16) & 0x0f };
  return SYMBOL_SETS.includes(value.prefix) ? {} : wordOf(item, EATTR_WORDS);
}
