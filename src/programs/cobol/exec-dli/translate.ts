// The source changes that stand for EXEC DLI: a call for each command, and the DIB.
import { type Edit, insertingBefore, replacing } from '../source/edits.ts';
import { SourceFault } from '../source/fault.ts';
import { isLiteral, reads, type Token } from '../source/tokens.ts';
import { COMMAND_ROUTINE, type Command } from './command.ts';
import { parseCommand } from './parse.ts';

export const DIB_NAME = 'DLZDIB';
const DIB = [
  `01 ${DIB_NAME} GLOBAL.`,
  "02 DIBVER PIC X(2) VALUE '01'.",
  '02 DIBSTAT PIC X(2).',
  '02 DIBSEGM PIC X(8).',
  '02 DIBFIL01 PIC X.',
  '02 DIBFIL02 PIC X.',
  '02 DIBSEGLV PIC X(2).',
  '02 DIBKFBL PIC S9(4) COMP.',
  '02 DIBDBDNM PIC X(8).',
  '02 DIBDBORG PIC X(8).',
  '02 DIBFIL03 PIC X(6).',
];
const AFTER_WORKING_STORAGE = ['LOCAL-STORAGE SECTION', 'LINKAGE SECTION', 'PROCEDURE DIVISION'];

/** Turns each command into a call, and adds it to `commands`. */
export function commandEdits(tokens: readonly Token[], commands: Command[]): Edit[] {
  return tokens.flatMap((from, start) => {
    if (!reads(tokens, start, 'EXEC', 'DLI') && !reads(tokens, start, 'EXECUTE', 'DLI')) return [];
    const end = tokens.findIndex(({ text }, i) => i > start && ['END-EXEC', 'EXEC', '.'].includes(text));
    const through = tokens[end];
    if (through?.text !== 'END-EXEC') throw new SourceFault(from.at, 'This EXEC DLI has no END-EXEC');
    const { command, args } = parseCommand(from, tokens.slice(start + 2, end));
    const call = `CALL '${COMMAND_ROUTINE}' USING ${DIB_NAME} BY CONTENT ${commands.push(command) - 1}`;
    return replacing(from, [call, ...args.flatMap(argumentLines), 'END-CALL'], through);
  });
}

function argumentLines(tokens: readonly Token[]): string[] {
  const [{ text = '' } = {}] = tokens;
  const isValue = text === 'LENGTH' || isLiteral(text);
  return [isValue ? 'BY CONTENT' : 'BY REFERENCE', ...tokens.map((token) => token.text)];
}

/** Puts a DIB at the end of each program's working storage, and gives a program that has none the headings too. */
export function dibEdits(tokens: readonly Token[]): Edit[] {
  const edits: Edit[] = [];
  let headings: string[] | undefined;
  for (const [i, token] of tokens.entries()) {
    if (token.text === 'PROGRAM-ID') headings = ['DATA DIVISION.', 'WORKING-STORAGE SECTION.'];
    if (reads(tokens, i, 'DATA', 'DIVISION')) headings = headings?.slice(1);
    if (reads(tokens, i, 'WORKING-STORAGE', 'SECTION')) headings &&= [];
    if (!headings || !AFTER_WORKING_STORAGE.includes(`${token.text} ${tokens[i + 1]?.text}`)) continue;
    edits.push(insertingBefore(token, [...headings, ...DIB]));
    headings = undefined;
  }
  return edits;
}
