import { type DecodedText, expandTabs, inStreamData, linesOf, type NumberedLine } from '../../../base/cards/index.ts';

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
