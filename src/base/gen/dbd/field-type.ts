import type { Operands, OperandValue } from '../../cards/operands.ts';
import type { FieldType } from './definition.ts';

export const FIELD_TYPES = ['C', 'X', 'P', 'Z', 'H', 'F', 'E', 'D', 'L'] as const;

/** The length that a type has unless BYTES says otherwise. */
export const IMPLIED_BYTES: Readonly<Partial<Record<FieldType, number>>> = { H: 2, F: 4, E: 4, D: 8, L: 16 };

export interface FieldFormat {
  readonly type: FieldType;
  readonly impliedBytes?: number | undefined;
  readonly scale?: number | undefined;
}

const CATALOG_TYPES: Readonly<Record<string, FieldFormat>> = {
  CHAR: { type: 'C' },
  BINARY: { type: 'X' },
  BIT: { type: 'X', impliedBytes: 1 },
  BYTE: { type: 'X', impliedBytes: 1 },
  UBYTE: { type: 'X', impliedBytes: 1 },
  SHORT: { type: 'H', impliedBytes: 2 },
  USHORT: { type: 'X', impliedBytes: 2 },
  INT: { type: 'F', impliedBytes: 4 },
  UINT: { type: 'X', impliedBytes: 4 },
  LONG: { type: 'F', impliedBytes: 8 },
  ULONG: { type: 'X', impliedBytes: 8 },
  FLOAT: { type: 'E', impliedBytes: 4 },
  DOUBLE: { type: 'D', impliedBytes: 8 },
};
const DECIMAL = /^DECIMAL(?:\((\d{1,2})(?:,(\d{1,2}))?\))?$/;

/** TYPE=C and TYPE=X say nothing of a field's meaning, so the catalog's DATATYPE overrules them. */
export function readFieldFormat(operands: Operands): FieldFormat {
  const type = operands.optional('TYPE').oneOf(FIELD_TYPES);
  const catalog = readDatatype(operands.optional('DATATYPE'));
  if (catalog && (!type || type === 'C' || type === 'X')) return catalog;
  return { type: type ?? 'C', impliedBytes: IMPLIED_BYTES[type ?? 'C'], scale: catalog?.scale };
}

/** Undefined for a type that leaves the bytes as they are, such as STRUCT, ARRAY or DATE. */
function readDatatype(operand: OperandValue): FieldFormat | undefined {
  const text = operand.text ?? '';
  const [isDecimal, digits, scale] = DECIMAL.exec(text) ?? [];
  if (!isDecimal) return CATALOG_TYPES[text];
  return {
    type: 'P',
    impliedBytes: digits ? Math.floor(Number(digits) / 2) + 1 : undefined,
    scale: Number(scale ?? 0),
  };
}
