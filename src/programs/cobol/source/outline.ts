// What can be told of a program from its tokens, without compiling it.
import { readCardFile, type SourceLocation } from '../../../base/cards/index.ts';
import { words } from '../../../base/text/index.ts';
import {
  cobolText,
  isLevelNumber,
  isLiteral,
  reads,
  SourceFault,
  startsLine,
  type Token,
  tokensAfter,
  tokensOf,
  unquoted,
} from './tokens.ts';

export interface EntryPoint {
  /** In upper case. */
  readonly name: string;
  readonly parameters: readonly string[];
}

const PARAMETER_NOISE = ['BY', 'REFERENCE', 'VALUE'];
/** An ENTRY statement needs no full stop, so any verb may end its list. */
const AFTER_PARAMETERS = words(`. RETURNING ACCEPT ADD CALL CANCEL COMPUTE CONTINUE COPY DISPLAY ENTRY EVALUATE
  EXAMINE EXEC EXHIBIT GO GOBACK IF INITIALIZE INSPECT MOVE OPEN PERFORM READ SET SORT STOP STRING SUBTRACT UNSTRING`);
const UNSUPPORTED: Readonly<Record<string, string>> = { SQL: 'Db2', SQLIMS: 'SQL', CICS: 'CICS' };

/** With these GnuCOBOL starts its own forms of ASSIGN. */
const ASSIGN_OPTIONS = ['USING', 'VARYING', 'DYNAMIC', 'EXTERNAL'];

export const nameOf = ({ text }: Token): string => unquoted(text).trim().toUpperCase();

/** What a program needs from the rest of its application, as far as its own file tells. */
export interface ProgramSummary {
  readonly file: string;
  /** Its PROGRAM-IDs and entry points, in capitals. */
  readonly entries: readonly string[];
  readonly usesDli: boolean;
  /** The names that it calls by a literal, but for the routines that the region or GnuCOBOL has. */
  readonly calls: ReadonlyMap<string, SourceLocation>;
  readonly ddNames: readonly string[];
  /** Whether it declares something with SPA in its name. */
  readonly hasSpa: boolean;
  /** Every word of the file in capitals, those of comments and literals too. */
  readonly words: ReadonlySet<string>;
}

const DLI_ROUTINES = ['CBLTDLI', 'AIBTDLI', 'CEETDLI'];
/** The first three are in SYSTEM_ROUTINES of cobol/calls.c. */
const BUILT_IN = /^(?:ILBOABN0|CEE3ABD|CEE3AB2|SYSTEM|C\$.*|CBL_.*)$/;

export function isProgramId(tokens: readonly Token[], i: number): boolean {
  return reads(tokens, i - 2, 'PROGRAM-ID', '.') || (reads(tokens, i - 1, 'PROGRAM-ID') && !reads(tokens, i, '.'));
}

/** The tokens that name the file's programs. */
export const programIds = (tokens: readonly Token[]): Token[] => tokens.filter((_, i) => isProgramId(tokens, i));

/** The literals that name the programs that it calls. */
export function calledPrograms(tokens: readonly Token[]): Token[] {
  return tokensAfter(tokens, 'CALL').filter(({ text }) => isLiteral(text));
}

/** The names that follow a level number at the start of an entry. */
export function dataNames(tokens: readonly Token[]): string[] {
  const startsEntry = (i: number): boolean => startsLine(tokens, i) || reads(tokens, i - 1, '.');
  return tokens.filter((_, i) => isLevelNumber(tokens[i - 1]) && startsEntry(i - 1)).map(({ text }) => text);
}

/** What names the file, if an ASSIGN clause starts at `i`. */
export function assignedName(tokens: readonly Token[], i: number): Token | undefined {
  if (!reads(tokens, i, 'ASSIGN')) return undefined;
  const [name, next] = tokens.slice(reads(tokens, i + 1, 'TO') ? i + 2 : i + 1);
  if (next && isLiteral(next.text)) return next;
  return name && !ASSIGN_OPTIONS.includes(name.text) ? name : undefined;
}

/** The DD name in what ASSIGN gives, which may have a label such as UT-S- before it. */
export const ddNameIn = (assigned: string): string => assigned.trim().toUpperCase().replace(/^.*-/, '');

/** Each PROGRAM-ID and each ENTRY statement, with its USING list. The main program is first. */
export function entryPoints(tokens: readonly Token[]): EntryPoint[] {
  const programs = programIds(tokens).map((id) => {
    const start = tokens.indexOf(id);
    const division = tokens.findIndex((_, i) => i > start && reads(tokens, i, 'PROCEDURE', 'DIVISION'));
    return { name: nameOf(id), parameters: parametersAt(tokens, division + 2) };
  });
  const entries = tokensAfter(tokens, 'ENTRY')
    .filter(({ text }) => isLiteral(text))
    .map((name) => ({ name: nameOf(name), parameters: parametersAt(tokens, tokens.indexOf(name) + 1) }));
  return [...programs, ...entries];
}

function parametersAt(tokens: readonly Token[], start: number): string[] {
  if (!reads(tokens, start, 'USING')) return [];
  const rest = tokens.slice(start + 1).map(({ text }) => text);
  const end = rest.findIndex((word) => AFTER_PARAMETERS.includes(word));
  return rest.slice(0, end < 0 ? undefined : end).filter((word) => !PARAMETER_NOISE.includes(word));
}

/** The first EXEC of a product other than DL/I. */
export function unsupportedExec(tokens: readonly Token[]): SourceFault | undefined {
  for (const [i, { text, at }] of tokens.entries()) {
    const product = text === 'EXEC' || text === 'EXECUTE' ? (tokens[i + 1]?.text ?? '') : '';
    const missing = UNSUPPORTED[product];
    if (missing) return new SourceFault(at, `EXEC ${product} is not supported: there is no ${missing} here`);
  }
  return undefined;
}

/** Whether the region or GnuCOBOL has a routine of this name. */
export const isSystemRoutine = (name: string): boolean => DLI_ROUTINES.includes(name) || BUILT_IN.test(name);

/** Throws a `UserError` if the file cannot be read. */
export function summaryOf(file: string): ProgramSummary {
  const decoded = readCardFile(file);
  const tokens = tokensOf(cobolText(file, decoded));
  const entries = entryPoints(tokens).map(({ name }) => name);
  const isDli = (token: Token): boolean => DLI_ROUTINES.includes(nameOf(token));
  const others = calledPrograms(tokens).filter((token) => !isSystemRoutine(nameOf(token)));
  const assigned = tokens.flatMap((_, i) => assignedName(tokens, i) ?? []);
  return {
    file,
    entries,
    usesDli: entries.includes('DLITCBL') || tokens.some(isDli) || tokensAfter(tokens, 'EXEC', 'DLI').length > 0,
    calls: new Map(others.toReversed().map((token) => [nameOf(token), token.at])),
    ddNames: assigned.map((token) => ddNameIn(nameOf(token))),
    hasSpa: tokens.some(({ text }) => /(?:^|-)SPA(?:-|$)/.test(text)),
    words: new Set(decoded.text.toUpperCase().match(/[\w@#$]+/g)),
  };
}
