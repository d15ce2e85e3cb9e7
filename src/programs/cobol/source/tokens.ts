import type { SourceLocation } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { AREA_A, type CobolText } from './source-text.ts';

/** A word, a literal, an operator or a punctuation mark. */
export interface Token {
  /** In upper case, unless it is a literal. */
  readonly text: string;
  /** An index into the text's lines. */
  readonly row: number;
  readonly at: SourceLocation;
}

const LITERAL = /[XNZ]?(?:'(?:[^']|'')*'?|"(?:[^"]|"")*"?)/.source;
const TOKEN = new RegExp(`\\*>.*|${LITERAL}|[\\p{L}\\d_@#$][\\p{L}\\d_@#$-]*|[<>=¬^!]+|[^\\s,;]`, 'giu');

export const isLiteral = (text: string): boolean => /^[XNZ]?['"]/i.test(text);
export const isLevelNumber = (token: Token | undefined): boolean => /^\d\d?$/.test(token?.text ?? '');
export const isOneOf = (list: readonly string[], token: Token | undefined): boolean => list.includes(token?.text ?? '');
export const isQualifier = (token: Token | undefined): boolean => token?.text === 'OF' || token?.text === 'IN';
export const startsLine = (tokens: readonly Token[], i: number): boolean => tokens[i - 1]?.row !== tokens[i]?.row;
export const unquoted = (text: string): string => text.replace(/^['"]|['"]$/g, '');

export function tokensOf({ file, isFree, lines }: CobolText): Token[] {
  const margin = isFree ? 0 : AREA_A;
  return lines.flatMap(({ number, text: line }, row) =>
    [...line.slice(margin).matchAll(TOKEN)]
      .filter(([text]) => !text.startsWith('*>'))
      .map(({ 0: text, index }) => ({
        text: isLiteral(text) ? text : text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
        row,
        at: { file, line: number, column: margin + index + 1 },
      })),
  );
}

/** Whether the tokens from `start` on are these words. */
export function reads(tokens: readonly Token[], start: number, ...words: readonly string[]): boolean {
  return words.every((word, i) => tokens[start + i]?.text === word);
}

/** Each token that follows these words. */
export function tokensAfter(tokens: readonly Token[], ...words: readonly string[]): Token[] {
  return tokens.filter((_, i) => reads(tokens, i - words.length, ...words));
}

/** Whether `right` follows `left` with no blank between them. */
export function adjoins(left: Token | undefined, right: Token | undefined): boolean {
  return left !== undefined && left.row === right?.row && left.at.column + left.text.length === right.at.column;
}

/** An error in a program's source that is found before the compiler sees it. */
export class SourceFault extends UserError {
  constructor({ file, line }: SourceLocation, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}
