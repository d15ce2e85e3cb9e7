// As much of JCL as it takes to find source inside a job, and the programs that a job runs.
import type { SourceLocation } from './diagnostic.ts';

/** A line of a file. Its number counts from 1. */
export interface NumberedLine {
  readonly number: number;
  readonly text: string;
}

/** Lines that are not JCL: the data of a `DD *`, or what stands outside any job. */
interface InStreamData {
  /** Without its step: SYSIN for `//C.SYSIN DD *`. Undefined where no DD statement announces the data. */
  readonly ddName: string | undefined;
  readonly lines: NumberedLine[];
}

const IN_STREAM_DD = /^\/\/(?:[^\s.*]+\.)?([^\s*]*)\s+DD\s+(?:\*|DATA\b)/i;
const NULL_STATEMENT = /^\/\/(?: *| {70}.*)$/;
const DELIMITER = /\bDLM=(?:'(..)'|([^\s,']{2}))/i;

/** A step of a job that runs a program under IMS. */
export interface JobStep {
  readonly program: string;
  readonly psb: string;
  readonly at: SourceLocation;
}

const LAST_COLUMN = 71;
const EXEC = /^\/\/(?!\*)\S* +EXEC +(\S+)/i;
const CONTINUATION = /^\/\/ +(\S+)/;
const NAME = /[A-Z@#$][\w@#$]*/.source;
const REGION_PARM = new RegExp(`\\bPARM=[('"]+(?:DLI|DBB|BMP)'?,'?(${NAME})'?(?:,'?(${NAME}|&))?`);

/** A statement, a comment, a delimiter or a JES control statement, of z/OS or of VSE. */
export function isJcl(line: string): boolean {
  return line.startsWith('//') || line.startsWith('/*') || line.startsWith('/&') || line.startsWith('* $$ ');
}

/**
 * Takes the JCL off a file. A file without JCL is one block of data. Blocks of blank lines are left out, and so is what
 * follows the null statement that ends a job with data of its own: people keep spare commands there.
 */
export function inStreamData(lines: readonly string[]): InStreamData[] {
  const blocks: InStreamData[] = [{ ddName: undefined, lines: [] }];
  let ddName: string | undefined;
  let delimiter: string | undefined;
  let hasJobEnded = false;
  let hasOwnData = false;

  for (const [index, text] of lines.entries()) {
    const isDelimiter = delimiter !== undefined && text.startsWith(delimiter);
    const isData = !isDelimiter && !isJcl(text);
    if (isData ? hasJobEnded : text.startsWith('//*')) continue;
    if (isData) {
      blocks.at(-1)?.lines.push({ number: index + 1, text });
      hasOwnData ||= ddName !== undefined;
    } else {
      ddName = announcedName(text, ddName);
      delimiter = DELIMITER.exec(text)?.slice(1).find(Boolean);
      if (text.startsWith('//')) hasJobEnded = hasOwnData && NULL_STATEMENT.test(text);
      blocks.push({ ddName, lines: [] });
    }
  }
  return blocks.filter((block) => block.lines.some((line) => line.text.trim() !== ''));
}

/** A DD statement with no name is concatenated to the one before, and a statement may go on over several lines. */
function announcedName(statement: string, previous: string | undefined): string | undefined {
  const name = IN_STREAM_DD.exec(statement)?.[1];
  if (name) return name.toUpperCase();
  return /^\/\/\s+(?:DD\s|\w+=)/i.test(statement) ? previous : undefined;
}

const keyword = (name: string): RegExp => new RegExp(`,${name}='?(${NAME}|&)`);

/**
 * The steps that name their program and PSB: to DFSRRC00 in its PARM, or to a procedure such as DLIBATCH in MBR and
 * PSB. The PSB defaults to the program's name. A step that gives either as a symbol is skipped.
 */
export function jobSteps(file: string, lines: readonly string[]): JobStep[] {
  return lines.flatMap((line, index) => {
    if (!EXEC.test(line)) return [];
    const operands = operandsAt(lines, index);
    const [, program = keyword('MBR').exec(operands)?.[1], psb = keyword('PSB').exec(operands)?.[1] ?? program] =
      REGION_PARM.exec(operands) ?? [];
    if (!program || !psb || [program, psb].includes('&')) return [];
    return { program, psb, at: { file, line: index + 1, column: 1 } };
  });
}

function operandsAt(lines: readonly string[], start: number): string {
  let operands = '';
  for (const line of lines.slice(start).filter((each) => !each.startsWith('//*'))) {
    operands += (operands ? CONTINUATION : EXEC).exec(line.slice(0, LAST_COLUMN))?.[1] ?? ' ';
    if (!operands.endsWith(',')) break;
  }
  return operands.toUpperCase();
}
