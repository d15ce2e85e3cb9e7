import { createHash } from 'node:crypto';
import { type NumberedLine, readCardFile } from '../../../base/cards/index.ts';
import { codePageNamed } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { stampOf } from '../../../base/files/index.ts';
import { COPY_LIMITS } from '../../../base/limits/index.ts';
import { counted } from '../../../base/text/index.ts';
import type { DliCommand } from '../exec-dli/syntax.ts';
import { commandEdits, DIB_NAME, dibEdits } from '../exec-dli/translate.ts';
import { dialectEdits } from '../source/dialect.ts';
import { type Edit, edited, replacing } from '../source/edits.ts';
import type { CobolLibrary } from '../source/library.ts';
import type { EntryPoint } from '../source/outline.ts';
import { calledPrograms, dataNames, entryPoints, nameOf, programIds, unsupportedExec } from '../source/outline.ts';
import type { CobolText, Token } from '../source/tokens.ts';
import {
  adjoins,
  cobolText,
  isLevelNumber,
  isOneOf,
  isQualifier,
  reads,
  SourceFault,
  tokensOf,
  unquoted,
} from '../source/tokens.ts';

interface StagedFile {
  readonly original: string;
  readonly lines: readonly NumberedLine[];
}

/** The start of a COPY statement: as much as names the copybook. */
interface CopyStatement {
  readonly verb: Token;
  readonly member: string;
  /** What follows OF or IN. */
  readonly library: string | undefined;
  /** The last token of those names. */
  readonly last: Token;
  /** A full stop, if the statement lacks its own. */
  readonly ending: '.' | '';
  /** Whether it follows a level number and a name, as in `01 NAME COPY MEMBER.` */
  readonly isInEntry: boolean;
}

const AFTER_NAMES = ['.', 'SUPPRESS', 'REPLACING'];

/**
 * A program and its copybooks as the compiler is to see them: plain cards in ISO 8859-1, with EXEC DLI translated. The
 * files get names of our own, because cobc passes names to a shell.
 */
export class CompilationUnit {
  /** Of the main file. It changes with the content of any. */
  readonly name: string;
  /** The main program is first. */
  readonly entries: EntryPoint[] = [];
  readonly commands: DliCommand[] = [];
  /** The names in its CALL statements that are literals. */
  readonly called = new Set<string>();
  readonly #library: CobolLibrary;
  readonly #files = new Map<string, StagedFile>();
  /** By the user's path: how each file stood when it was read. */
  readonly #stamps = new Map<string, string>();
  readonly #dataNames = new Set<string>();
  #copiedLines = 0;

  /** Throws a `UserError` that names the file and line. */
  constructor(file: string, library: CobolLibrary) {
    this.#library = library;
    const text = this.#read(file);
    const tokens = tokensOf(text);
    if (!programIds(tokens)[0]) throw new UserError(`${file}: this is not a COBOL program: it has no PROGRAM-ID`);
    const edits = this.#edits(tokens, [file]);
    if (this.commands.length > 0 && !this.#dataNames.has(DIB_NAME)) edits.push(...dibEdits(tokens));
    const main = staged(text, edits);
    const texts = [main, ...this.#files.values()].map(({ lines }) => lines.map((line) => line.text));
    this.name = `${createHash('sha256').update(JSON.stringify(texts)).digest('hex').slice(0, 24)}.cob`;
    this.#files.set(this.name, main);
  }

  /** The contents of its files, by name. */
  get files(): Map<string, Buffer> {
    const encode = ({ lines }: StagedFile): Buffer =>
      codePageNamed('ascii').encode(lines.map(({ text }) => `${text}\n`).join(''));
    return new Map([...this.#files].map(([name, file]) => [name, encode(file)]));
  }

  /** Whether any of the user's files has changed since it was read. */
  get isStale(): boolean {
    return [...this.#stamps].some(([file, stamp]) => stampOf(file) !== stamp);
  }

  isMadeFrom(file: string): boolean {
    return this.#stamps.has(file);
  }

  hasEntry(name: string): boolean {
    return this.entries.some((entry) => entry.name === name);
  }

  /** Where a line of one of its files came from. */
  locate(name: string, line: number): { file: string; line: number } | undefined {
    const file = this.#files.get(name);
    return file && { file: file.original, line: (file.lines[line - 1] ?? file.lines.at(-1))?.number ?? 1 };
  }

  #read(file: string): CobolText {
    this.#stamps.set(file, stampOf(file));
    return cobolText(file, readCardFile(file));
  }

  /** `copiers` is the chain of files that leads to these tokens, and ends with their own. */
  #edits(tokens: readonly Token[], copiers: readonly string[]): Edit[] {
    const unsupported = unsupportedExec(tokens);
    if (unsupported) throw unsupported;
    this.entries.push(...entryPoints(tokens));
    for (const program of calledPrograms(tokens)) this.called.add(nameOf(program));
    for (const name of dataNames(tokens)) this.#dataNames.add(name);
    return [
      ...tokens.flatMap((verb, i) => (verb.text === 'COPY' ? this.#copy(readCopy(verb, i, tokens), copiers) : [])),
      ...commandEdits(tokens, this.commands),
      ...dialectEdits(tokens, this.#dataNames),
    ];
  }

  #copy(statement: CopyStatement, copiers: readonly string[]): Edit {
    const { verb, member, library, last, ending } = statement;
    const file = this.#library.copybook(member, library, verb.at.file);
    if (!file) throw new SourceFault(verb.at, `COPY ${member}: the application has no such copybook`);
    if (copiers.includes(file)) throw new SourceFault(verb.at, `COPY ${member} leads back to itself`);

    const text = this.#read(file);
    this.#copiedLines += text.lines.length;
    const excess = this.#exceededLimit(copiers.length);
    if (excess) throw new SourceFault(verb.at, `COPY ${member} passes the limit of ${excess}`);
    const tokens = tokensOf(text);
    const copybook = staged(text, [...renamingEdits(statement, tokens), ...this.#edits(tokens, [...copiers, file])]);
    const stagedName = `copy${this.#files.size + 1}.cpy`;
    this.#files.set(stagedName, copybook);
    return replacing(verb, [`COPY '${stagedName}'${ending}`], last);
  }

  #exceededLimit(nesting: number): string | undefined {
    const { depth, statements, lines } = COPY_LIMITS;
    if (nesting > depth) return `${depth} nested copybooks`;
    if (this.#files.size + nesting > statements) return counted(statements, 'COPY statement');
    return this.#copiedLines > lines ? counted(lines, 'copied line') : undefined;
  }
}

function staged(text: CobolText, edits: readonly Edit[]): StagedFile {
  const format = { number: 1, text: `       >>SOURCE ${text.isFree ? 'FREE' : 'FIXED'}` };
  return { original: text.file, lines: [format, ...edited(text, edits)] };
}

/** In OS/VS COBOL, the name in `01 NAME COPY MEMBER.` takes the place of that of the copybook's own record. */
function renamingEdits({ isInEntry }: CopyStatement, [level, name]: readonly Token[]): Edit[] {
  return isInEntry && level && /^(?:0?1|77)$/.test(level.text) ? [replacing(level, [], name)] : [];
}

function readCopy(verb: Token, i: number, tokens: readonly Token[]): CopyStatement {
  const following = tokens.slice(i + 1, i + 7);
  // The first full stop of `COPY NAME.CPY.` does not end the statement.
  const hasExtension = reads(following, 1, '.') && adjoins(following[1], following[2]);
  const name = following.slice(0, hasExtension ? 3 : 1);
  const library = isQualifier(following[name.length]) ? following[name.length + 1] : undefined;
  const last = library ?? name.at(-1) ?? verb;
  return {
    verb,
    member: unquoted(name.map(({ text }) => text).join('')),
    library: library && unquoted(library.text),
    last,
    ending: isOneOf(AFTER_NAMES, following[following.indexOf(last) + 1]) ? '' : '.',
    isInEntry: isLevelNumber(tokens[i - 2]) && !reads(tokens, i - 1, '.') && tokens[i - 2]?.row === verb.row,
  };
}
