// Tells COBOL and PL/I programs from other files. Source from a mainframe has any extension, or none.
import { basename, extname } from 'node:path';
import { type DecodedText, linesOf, readTextHead } from '../../base/cards/text-file.ts';
import { nameOf, programIds } from '../cobol/source/outline.ts';
import { cobolText } from '../cobol/source/source-text.ts';
import { tokensOf } from '../cobol/source/tokens.ts';

export interface SourceProgram {
  readonly language: 'COBOL' | 'PL/I';
  /** Its PROGRAM-ID, or the label of its procedure. */
  readonly name: string;
  readonly line: number;
}

const COBOL_EXTENSION = /^\.(?:cbl|cob|cobol|cb2)$/i;
const OTHER_EXTENSION =
  /^\.(?:[cm]?[jt]sx?|json|md|html?|xml|ya?ml|java|py|sh|c|h|flow|screen|csv|lst|log|dbd|psb|mfs|bms|pdf|png|jpe?g|svg|zip|jar)$/i;
const PLI_PROCEDURE = /^[ \d]*([\w@#$]+) *: *(?:PROC|PROCEDURE|PACKAGE)\b *(?:[(;]|OPTIONS|REORDER|EXPORTS|\d*$)/i;

export const hasCobolExtension = (path: string): boolean => COBOL_EXTENSION.test(extname(path));

/** The name that the file would have in a library: `dir/payroll.cbl.txt` is PAYROLL. */
export const memberName = (path: string): string => basename(path).replace(/\..*/s, '').toUpperCase();

export function isCobolFile(path: string): boolean {
  return hasCobolExtension(path) || sourceProgramIn(path)?.language === 'COBOL';
}

/** Undefined for a copybook, for any other kind of file, and for one that cannot be read. */
export function sourceProgramIn(path: string): SourceProgram | undefined {
  const head = OTHER_EXTENSION.test(extname(path)) ? undefined : headOf(path);
  return head && (cobolProgram(path, head) ?? pliProgram(head));
}

function cobolProgram(path: string, head: DecodedText): SourceProgram | undefined {
  if (!/\bPROGRAM-ID\b/i.test(head.text) || !/\bDIVISION\b/i.test(head.text)) return undefined;
  const text = cobolText(path, head);
  const row = text.lines.findIndex((line) => /^\s*(?:ID\w* +DIVISION *\. *)?PROGRAM-ID\b/i.test(line.text));
  const [id] = row < 0 ? [] : programIds(tokensOf({ ...text, lines: text.lines.slice(row, row + 2) }));
  return id && { language: 'COBOL', name: nameOf(id), line: id.at.line };
}

function pliProgram(head: DecodedText): SourceProgram | undefined {
  if (!/: *(?:PROC|PACKAGE)/i.test(head.text) || !/\b(?:DCL|DECLARE|OPTIONS)\b/i.test(head.text)) return undefined;
  const names = linesOf(head).map((line) => PLI_PROCEDURE.exec(line)?.[1]);
  const row = names.findIndex(Boolean);
  const name = names[row]?.toUpperCase();
  return name === undefined ? undefined : { language: 'PL/I', name, line: row + 1 };
}

function headOf(path: string): DecodedText | undefined {
  try {
    return readTextHead(path);
  } catch {
    return undefined;
  }
}
