import { createHash } from 'node:crypto';
import type { NumberedLine } from '../../../base/cards/jcl.ts';
import { readCardFile } from '../../../base/cards/text-file.ts';
import { codePageNamed } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { stampOf } from '../../../base/files/stamp.ts';
import { COPY_LIMITS } from '../../../base/limits/limits.ts';
import type { Command } from '../exec-dli/command.ts';
import { commandEdits, DIB_NAME, dibEdits } from '../exec-dli/translate.ts';
import { type CopyStatement, copyStatements, renamingEdits } from '../source/copy.ts';
import { dialectEdits } from '../source/dialect.ts';
import { type Edit, edited, replacing } from '../source/edits.ts';
import { SourceFault } from '../source/fault.ts';
import { assumedFullStops } from '../source/full-stops.ts';
import type { Library } from '../source/library.ts';
import { osVsEdits } from '../source/os-vs.ts';
import {
  calledPrograms,
  dataNames,
  type EntryPoint,
  entryPoints,
  nameOf,
  programIds,
  unsupportedExec,
} from '../source/outline.ts';
import { type CobolText, cobolText } from '../source/source-text.ts';
import { type Token, tokensOf } from '../source/tokens.ts';

interface StagedFile {
  readonly original: string;
  readonly lines: readonly NumberedLine[];
}

/**
 * A program and its copybooks as the compiler is to see them: plain cards in ISO 8859-1, with EXEC DLI translated. The
 * files get names of our own, because cobc passes names to a shell.
 */
export class Unit {
  /** Of the main file. It changes with the content of any. */
  readonly name: string;
  /** The main program is first. */
  readonly entries: EntryPoint[] = [];
  readonly commands: Command[] = [];
  /** The names in its CALL statements that are literals. */
  readonly called = new Set<string>();
  readonly #library: Library;
  readonly #files = new Map<string, StagedFile>();
  /** By the user's path: how each file stood when it was read. */
  readonly #stamps = new Map<string, string>();
  readonly #dataNames = new Set<string>();
  #copiedLines = 0;

  /** Throws a `UserError` that names the file and line. */
  constructor(file: string, library: Library) {
    this.#library = library;
    const text = this.#read(file);
    const tokens = tokensOf(text);
    if (programIds(tokens).length === 0) {
      throw new UserError(`${file}: this is not a COBOL program: it has no PROGRAM-ID`);
    }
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
      ...copyStatements(tokens).map((statement) => this.#copy(statement, copiers)),
      ...commandEdits(tokens, this.commands),
      ...assumedFullStops(tokens),
      ...dialectEdits(tokens),
      ...osVsEdits(tokens, this.#dataNames),
    ];
  }

  #copy(statement: CopyStatement, copiers: readonly string[]): Edit {
    const { verb, member, library, last, ending } = statement;
    const file = this.#library.copybook(member, library, verb.at.file);
    if (!file) throw new SourceFault(verb.at, `COPY ${member}: the application has no such copybook`);
    if (copiers.includes(file)) throw new SourceFault(verb.at, `COPY ${member} leads back to itself`);

    const text = this.#read(file);
    this.#copiedLines += text.lines.length;
    const excess = this.#limitPassed(copiers.length);
    if (excess) throw new SourceFault(verb.at, `COPY ${member} passes the limit of ${excess}`);
    const tokens = tokensOf(text);
    const copybook = staged(text, [...renamingEdits(statement, tokens), ...this.#edits(tokens, [...copiers, file])]);
    const stagedName = `copy${this.#files.size + 1}.cpy`;
    this.#files.set(stagedName, copybook);
    return replacing(verb, [`COPY '${stagedName}'${ending}`], last);
  }

  #limitPassed(nesting: number): string | undefined {
    const { depth, statements, lines } = COPY_LIMITS;
    if (nesting > depth) return `${depth} nested copybooks`;
    if (this.#files.size + nesting > statements) return `${statements.toLocaleString('en')} COPY statements`;
    return this.#copiedLines > lines ? `${lines.toLocaleString('en')} copied lines` : undefined;
  }
}

function staged(text: CobolText, edits: readonly Edit[]): StagedFile {
  const format = { number: 1, text: `       >>SOURCE ${text.isFree ? 'FREE' : 'FIXED'}` };
  return { original: text.file, lines: [format, ...edited(text, edits)] };
}
