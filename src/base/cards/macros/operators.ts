import { DEFAULT_CODE_PAGE } from '../../codec/code-page.ts';
import type { SymbolValue } from './scope.ts';

/** Sticky patterns for the binary operators, from the loosest to the tightest. */
export const PRECEDENCE = [
  / *(X?OR)\b */iy,
  / *(AND)\b */iy,
  / *(EQ|NE|LT|LE|GT|GE)\b */iy,
  / *([+-]) */y,
  / *([*/]) */y,
];
export const RELATION_LEVEL = 2;

/** Each is given the sign of a comparison. */
export const RELATIONS: Readonly<Record<string, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
};

export const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  OR: (left, right) => left | right,
  XOR: (left, right) => left ^ right,
  AND: (left, right) => left & right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  // The assembler defines division by zero as zero.
  '/': (left, right) => (right === 0 ? 0 : Math.trunc(left / right)),
};

/** Of two strings the shorter is less, and those of one length compare in EBCDIC. */
export function compare(left: SymbolValue, right: SymbolValue): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  const [a, b] = [String(left), String(right)];
  return a.length - b.length || Buffer.compare(DEFAULT_CODE_PAGE.encode(a), DEFAULT_CODE_PAGE.encode(b));
}

/** The number that a term such as `12`, `X'0C'`, `B'1100'` or `C'A'` stands for. */
export function selfDefiningTerm(text: string): number | undefined {
  if (/^\d{1,10}$/.test(text)) return Number(text);
  if (/^X'[\dA-F]{1,8}'$/i.test(text)) return Number.parseInt(text.slice(2), 16) | 0;
  if (/^B'[01]{1,32}'$/i.test(text)) return Number.parseInt(text.slice(2), 2) | 0;
  if (!/^C'[^']{1,4}'$/i.test(text)) return undefined;
  return DEFAULT_CODE_PAGE.encode(text.slice(2, -1)).reduce((sum, byte) => (sum << 8) | byte, 0);
}
