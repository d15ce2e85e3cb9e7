// A program's text without its margins and comments, and its tokens.

import type { DecodedText, NumberedLine, SourceLocation } from '../../../base/cards/index.ts';
import { expandTabs, inStreamData, linesOf } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';

/** 0-based columns of the fixed reference format. */
const INDICATOR = 6;
export const AREA_A = 7;
const AREA_B = 11;
const RIGHT_MARGIN = 72;

/** A program or copybook with nothing left but program text, each character in the column that it had. */
export interface CobolText {
  readonly file: string;
  /** Written without the columns of a card, as GnuCOBOL allows. */
  readonly isFree: boolean;
  readonly lines: readonly NumberedLine[];
}

const DIVISION = /\b(?:ID|IDENTIFICATION|ENVIRONMENT|DATA|PROCEDURE) +DIVISION\b/i;
const LATER_DIVISION = /^\s*(?:ENVIRONMENT|DATA|PROCEDURE) +DIVISION\b/i;
const COMMENT_ENTRY = /^\s*(?:AUTHOR|INSTALLATION|DATE-WRITTEN|DATE-COMPILED|SECURITY|REMARKS)\b/i;
const COMPILER_OPTIONS = /^(?:\d{6})?\s*(?:CBL|PROCESS)(?:\s|$)/i;
const FORMAT_DIRECTIVE = /^.{0,6}\s*(?:>> *SOURCE|\$ *SET +SOURCEFORMAT)\b.*\b(FREE|FIXED)\b/i;
/** Panvalet's and Librarian's ways to say COPY. */
const LIBRARY_INCLUDE = /^(?:.{6} +\+\+INCLUDE|-INC) +([\w@#$]+)/i;
const SEQUENCE_NUMBER = /\d{4} *$/;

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

export function cobolText(file: string, decoded: DecodedText): CobolText {
  const blocks = inStreamData(linesOf(decoded));
  const program = blocks.find(({ lines }) => lines.some(({ text }) => DIVISION.test(text)));
  const raw = withoutOptions((program ?? blocks[0])?.lines ?? []);
  const isFree = isFreeFormat(raw.map(({ text }) => expandTabs(text)));
  const isDebugging = raw.some(({ text }) => /^.{6} .*\bDEBUGGING +MODE\b/i.test(text));
  const lines = raw
    .filter(({ text }) => !FORMAT_DIRECTIVE.test(text))
    .map(({ number, text }) => ({ number, text: isFree ? expandTabs(text) : programArea(text, isDebugging) }))
    .filter(({ text }) => text.trim() !== '');
  return { file, isFree, lines: withoutCommentEntries(lines, isFree) };
}

/** CBL and PROCESS lines come before the first division, and may start in any column. */
function withoutOptions(lines: readonly NumberedLine[]): NumberedLine[] {
  const start = lines.findIndex(({ text }) => DIVISION.test(text));
  return lines.filter(({ text }, i) => i >= start || !COMPILER_OPTIONS.test(text));
}

function isFreeFormat(lines: readonly string[]): boolean {
  const declared = lines.map((line) => FORMAT_DIRECTIVE.exec(line)?.[1]).find(Boolean);
  if (declared) return declared.toUpperCase() === 'FREE';
  const heading = lines.find((line) => DIVISION.test(line) && !line.includes('*'));
  if (heading) return heading.search(DIVISION) < AREA_A;
  const filled = lines.filter((line) => line.trim() !== '');
  return filled.filter((line) => /^.{6}[^-*/D ]|^ {0,4}\d\d +[A-Z]|^ {0,5}\*>/i.test(line)).length * 2 > filled.length;
}

/** Columns 7 to 72. Comments come back empty, as do debugging lines unless they are wanted. */
function programArea(raw: string, isDebugging: boolean): string {
  const included = LIBRARY_INCLUDE.exec(raw)?.[1];
  if (included) return `${' '.repeat(AREA_B)}COPY ${included}.`;
  const line = fitted(raw).slice(0, RIGHT_MARGIN);
  if (isDebugging && /^.{6}D/i.test(line)) return ' '.repeat(AREA_A) + line.slice(AREA_A);
  if (/^.{6}[*/D]|^\s*\*>/i.test(line)) return '';
  return ' '.repeat(INDICATOR) + line.slice(INDICATOR);
}

/** A line that only its tabs push past the margin was written with narrower ones. */
function fitted(raw: string): string {
  const line = expandTabs(raw);
  if (!raw.includes('\t') || line.trimEnd().length <= RIGHT_MARGIN || SEQUENCE_NUMBER.test(line)) return line;
  const [, start = '', rest = ''] = /^([^\t]*)\t\s*(.*)$/.exec(raw) ?? [];
  return `${start} `.padEnd(AREA_B) + rest.replace(/\t+/g, ' ');
}

/** AUTHOR, REMARKS and their like hold prose, which goes on until something starts in area A. */
function withoutCommentEntries(lines: readonly NumberedLine[], isFree: boolean): NumberedLine[] {
  let isIdentification = false;
  let isProse = false;
  return lines.filter(({ text }) => {
    if (/\bPROGRAM-ID\b/i.test(text) && !isProse) isIdentification = true;
    if (LATER_DIVISION.test(text)) isIdentification = false;
    const goesOn = isProse && !isFree && text.slice(AREA_A, AREA_B).trim() === '';
    isProse = isIdentification && (goesOn || COMMENT_ENTRY.test(text));
    return !isProse;
  });
}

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
