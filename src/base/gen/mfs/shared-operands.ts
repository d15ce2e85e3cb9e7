// Operands that several MFS statements share.
import type { Operands, OperandValue } from '../../cards/index.ts';
import type { Comparison, Fill } from './definition.ts';

const MFS_NULL = 0x3f;

// biome-ignore format: a row for each comparison, with its other spellings
export const COMPARISONS: ReadonlyMap<string | undefined, Comparison> = new Map([
  ['EQ', 'EQ'], ['=', 'EQ'],
  ['NE', 'NE'], ['¬=', 'NE'], ['¬', 'NE'], ['^=', 'NE'], ['!=', 'NE'], ['≠', 'NE'],
  ['GT', 'GT'], ['>', 'GT'],
  ['GE', 'GE'], ['>=', 'GE'], ['≥', 'GE'],
  ['LT', 'LT'], ['<', 'LT'],
  ['LE', 'LE'], ['<=', 'LE'], ['≤', 'LE'],
]);

/** The label of a MSG, FMT or TABLE, which must have one. */
export function definitionName({ label, statement }: Operands): string {
  if (!label.present) label.error(`${statement.operation} needs a name.`, 'Write it in column 1.');
  return label.name() ?? '';
}

export function readFill(operand: OperandValue): Fill | undefined {
  const { value, text } = operand.item(0);
  if (!value) return undefined;
  if (text === 'NULL') return { kind: 'null' };
  if (text === 'PT') return { kind: 'tab' };
  if (value.kind === 'literal' && value.prefix === 'X' && /^[\dA-F]{2}$/i.test(value.text)) {
    const byte = Number.parseInt(value.text, 16);
    return byte === MFS_NULL ? { kind: 'null' } : { kind: 'byte', byte };
  }
  if (value.kind === 'literal' && /^C?$/.test(value.prefix) && value.text.length === 1) {
    return { kind: 'character', character: value.text };
  }
  return operand.error("FILL must be C'c', X'hh', NULL or PT.");
}

/** The text of a literal, or undefined, with no report, for anything else. MFS takes an empty one as a blank. */
export function literalOf({ value }: OperandValue): string | undefined {
  return value?.kind === 'literal' ? value.text || ' ' : undefined;
}
