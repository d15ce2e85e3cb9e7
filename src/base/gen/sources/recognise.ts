import { END_COLUMN, expandTabs, inStreamData, isJcl, type NumberedLine, type SourceFile } from '../../cards/index.ts';
import { memberName } from '../../files/index.ts';
import { kindOf } from '../operations.ts';
import { CREATE_COMMAND } from '../stage1/create-commands.ts';

/** A file, or the data of one DD statement in it, or one member of an IEBUPDTE stream. */
export interface Part extends SourceFile {
  /** What COPY calls it. */
  readonly member: string;
  /** `cards` may be a COPY member or a call of one, but has no macro of IMS. */
  readonly content: 'definitions' | 'commands' | 'cards' | 'other';
  readonly copies: readonly string[];
  /** Its operations, any of which may be a macro in a file of its own. */
  readonly calls: readonly string[];
  /** The name of the macro that it starts by defining. */
  readonly macro: string | undefined;
}

interface Line {
  readonly text: string;
  readonly operation: string;
  readonly operand: string;
}

const ASSEMBLER_OPERATIONS =
  /^(?:(?:SET|LCL|GBL)[ABC]|MACRO|MEND|COPY|EQU|AIF|AGO|ANOP|ACTR|TITLE|PRINT|SPACE|EJECT|END)$/;
const TYPICAL_OPERATIONS =
  'DBD|SEGM|FIELD|PCB|SENSEG|PSBGEN|APPLCTN|TRANSACT|DATABASE|IMSCTRL|TERMINAL|MSG|DEV|[MD]FLD';
const KEYWORD_OPERAND = /(?:\S*,|'.*',)? ?[A-Z]+=/.source;
const OPERANDS_TO_FOLLOW = /,? +\S$|,\s*$/.source;
/** A statement that prose and other languages do not have. */
const TYPICAL_STATEMENT = new RegExp(
  `^(?:[\\w@#$&.]* +)?(?:${TYPICAL_OPERATIONS}) +(?:${KEYWORD_OPERAND}|${OPERANDS_TO_FOLLOW})`,
  'i',
);
const PROGRAM_OPERATIONS = /^(?:[CDR]SECT|USING)$/;
const UNMISTAKABLE = /^(?:DBDGEN|PSBGEN|MSGEND|FMTEND|TABLEEND|PDBEND)$/;
const NEW_MEMBER = /^\.\/\s+(?:(?:ADD|REPL)\s+(?:\S*,)?NAME=([\w@#$]+))?/i;
const PROSE = /^(?:```|~~~|#{1,6} |<[a-z!?])/i;

/** Splits a file into parts, and recognises each by its content. */
export function recognise({ file, text }: SourceFile): Part[] {
  const stem = memberName(file);
  const blocks = inStreamData(text.split(/\r?\n/)).flatMap((block) => splitMembers(block.lines, stem));
  const isDocument = /^(?:```|~~~)/m.test(text);
  return blocks.map(({ member, lines }) => {
    const statements = significantLines(lines);
    return {
      file,
      text: textOf(withoutTrailer(lines)),
      firstLine: lines[0]?.number ?? 1,
      member,
      content: isDocument ? 'other' : contentOf(statements),
      copies: statements.filter(({ operation }) => operation === 'COPY').map(({ operand }) => operand),
      calls: isDocument ? [] : [...new Set(statements.map(({ operation }) => operation))],
      macro: statements[0]?.operation === 'MACRO' ? statements[1]?.operation : undefined,
    };
  });
}

/** Why a file that the user named holds no source, and what to do about it. */
export function whyNotSource(text: string): [cause: string, remedy: string] {
  const expected = 'Give a file of DBD, PSB, MFS or stage 1 source.';
  if (text.trim() === '') return ['This file is empty.', expected];
  if (text.includes('\0')) return ['This file is binary.', 'Give the source, not the module generated from it.'];
  if (/^.{0,12}(?:IDENTIFICATION|ID|PROCEDURE) +DIVISION/im.test(text)) return ['This file is COBOL.', expected];
  if (/\sDFHM(?:SD|DI|DF)\s/.test(text)) return ['This file is a CICS BMS map.', 'IMS screens are written in MFS.'];
  if (text.split('\n').some(isJcl)) return ['This file is JCL or a program, with no source in it.', expected];
  if (/^(?:```|~~~)/m.test(text)) return ['This file is Markdown.', 'Put the source in a file of its own.'];
  return ['This file does not read as IMS source: it has no DBD, PCB, MSG, FMT or APPLCTN statement.', expected];
}

function splitMembers(lines: readonly NumberedLine[], stem: string): { member: string; lines: NumberedLine[] }[] {
  const members: { member: string; lines: NumberedLine[] }[] = [{ member: stem, lines: [] }];
  for (const line of lines) {
    const control = NEW_MEMBER.exec(line.text);
    if (!control) members.at(-1)?.lines.push(line);
    else if (control[1]) members.push({ member: control[1].toUpperCase(), lines: [] });
  }
  return members.filter((member) => member.lines.length > 0);
}

/** A line that was taken out comes back as a JCL comment, so that those after it keep their numbers. */
function textOf(lines: readonly NumberedLine[]): string {
  return lines
    .map(({ number, text }, i) => '//*\n'.repeat(number - 1 - (lines[i - 1]?.number ?? number - 1)) + text)
    .join('\n');
}

/** The assembler reads nothing after END, so people keep notes there. */
function withoutTrailer(lines: readonly NumberedLine[]): readonly NumberedLine[] {
  const end = lines.findLastIndex(({ text }) => /^\s+END(?:\s|$)/i.test(text)) + 1;
  return end > 0 && contentOf(significantLines(lines.slice(end))) === 'other' ? lines.slice(0, end) : lines;
}

/** Without comments and continuations. */
function significantLines(lines: readonly NumberedLine[]): Line[] {
  let isContinued = false;
  return lines.flatMap((line) => {
    const text = expandTabs(line.text.slice(0, 2 * END_COLUMN)).slice(0, END_COLUMN + 1);
    const continues = isContinued && text.startsWith(' '.repeat(8));
    isContinued = text.charAt(END_COLUMN).trim() !== '' && !text.startsWith('*');
    if (continues || /^(?:\.?\*|\s*$)/.test(text)) return [];
    const [label = '', operation = '', operand = ''] = text.toUpperCase().split(/ +/);
    const isInColumnOne = kindOf(label) !== undefined && (operation === '' || operation.includes('='));
    return [{ text, operation: isInColumnOne ? label : operation, operand }];
  });
}

function contentOf(lines: readonly Line[]): Part['content'] {
  const isKnown = ({ operation }: Line): boolean =>
    kindOf(operation) !== undefined || ASSEMBLER_OPERATIONS.test(operation);
  const isCardLike = (line: Line): boolean => isKnown(line) || /^(?:[\w@#$]* +[\w@#$]+)? +[A-Z]+=\S/.test(line.text);
  const [first] = lines;
  if (!first || PROSE.test(first.text)) return 'other';
  if (lines.some(({ operation, text }) => PROGRAM_OPERATIONS.test(operation) && !/[a-z]/.test(text.slice(0, 16))))
    return 'other';
  const isCommandLike = ({ text }: Line): boolean => /^\s*(?:[A-Z]+ +[A-Z]+\b|[A-Z]+\()/i.test(text);
  const mostly = (test: (line: Line) => boolean): boolean => lines.filter(test).length * 2 > lines.length;
  if (lines.some(({ text }) => CREATE_COMMAND.test(text)) && mostly(isCommandLike)) return 'commands';

  const isTypical = ({ text, operation }: Line): boolean =>
    UNMISTAKABLE.test(operation) || TYPICAL_STATEMENT.test(text);
  const opensAsSource = isKnown(first) && (isTypical(first) || /^[^a-z]*$/.test(first.text.slice(0, 16)));
  if (!opensAsSource && !mostly(isCardLike)) return 'other';
  return lines.some(isTypical) ? 'definitions' : 'cards';
}
