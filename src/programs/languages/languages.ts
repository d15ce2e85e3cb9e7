// The languages that programs are written in. To add one, add a row.
import { basename, extname } from 'node:path';
import { type DecodedText, linesOf, readTextHead } from '../../base/cards/index.ts';
import type { CodePageName } from '../../base/codec/index.ts';
import { type Cache, packagePath, userCacheFolder } from '../../base/files/index.ts';
import { words } from '../../base/text/index.ts';
import { cobolDefect, cobolProgramIn, hasCobolExtension, loadCobolRuntime } from '../cobol/index.ts';
import type { Runtime } from '../port/index.ts';

/** The name that a program has in its source, such as its PROGRAM-ID. */
export interface ProgramName {
  readonly name: string;
  readonly line: number;
}

/** A file that could be a program. It is plain data. */
export interface ProgramFile {
  readonly file: string;
  /** The name of its row. */
  readonly language: string;
  readonly declared: ProgramName | undefined;
}

/** The files of one application, among which a program's copybooks and subprograms are. */
export interface ApplicationFiles {
  readonly files: readonly string[];
  /** The likeliest first. */
  readonly programs: readonly ProgramFile[];
}

export interface RuntimeContext {
  readonly cache: Cache | undefined;
  /** The files of the application that a program belongs to, as they are now. */
  filesOf(program: string): Promise<ApplicationFiles>;
}

export interface Language {
  readonly name: string;
  /** Whether the name of a file says that it is in this language. */
  hasFileName(file: string): boolean;
  /**
   * Finds a program in the start of a file. Source from a mainframe has any extension, or none, so a language that has
   * this goes by content, and one that lacks it goes by the file's name.
   */
  programIn?(head: DecodedText, file: string): ProgramName | undefined;
  /** The default for an application that has such a program. */
  readonly codePage?: CodePageName;
  /** Why a program cannot run here, as far as that shows without compiling it. It has no final full stop. */
  defectOf?(program: ProgramFile): string | undefined;
  /** Called when the first program is needed. A language that is only recognised, to be refused, has none. */
  loadRuntime?(context: RuntimeContext): Promise<Runtime>;
}

/** A TypeScript program's file is named after its PSB, in either case: `edulist.ts` is the program EDULIST. */
const SCRIPT_FILE = /^[a-z@#$][a-z0-9@#$]{0,7}\.(?:ts|mts|js|mjs)$/i;
const PLI_PROCEDURE = /^[ \d]*([\w@#$]+) *: *(?:PROC|PROCEDURE|PACKAGE)\b *(?:[(;]|OPTIONS|REORDER|EXPORTS|\d*$)/i;
/** The content of such a file is not looked at. */
const OTHER_EXTENSIONS = new Set(
  words(`.js .jsx .mjs .cjs .ts .tsx .mts .cts .json .md .htm .html .xml .yml .yaml .java .py .sh .c .h .flow .screen
  .csv .lst .log .dbd .psb .mfs .bms .pdf .png .jpg .jpeg .svg .zip .jar`),
);

const TYPESCRIPT: Language = {
  name: 'TypeScript',
  hasFileName: (file) => SCRIPT_FILE.test(basename(file)),
  loadRuntime: async ({ cache }) => new (await import('../typescript/index.ts')).TypeScriptRuntime(cache),
};

const COBOL: Language = {
  name: 'COBOL',
  hasFileName: hasCobolExtension,
  programIn: cobolProgramIn,
  codePage: 'ascii',
  defectOf: ({ file }) => cobolDefect(file),
  loadRuntime: ({ filesOf }) =>
    loadCobolRuntime({ cacheFolder: userCacheFolder(), regionSource: packagePath('cobol'), filesOf }),
};

const PLI: Language = {
  name: 'PL/I',
  hasFileName: () => false,
  programIn: pliProgramIn,
  defectOf: ({ file, declared }) => `${file}:${declared?.line}: PL/I is not supported, only COBOL and TypeScript`,
};

const LANGUAGES: readonly Language[] = [TYPESCRIPT, COBOL, PLI];

export function languageOf({ language }: ProgramFile): Language {
  return LANGUAGES.find(({ name }) => name === language) ?? TYPESCRIPT;
}

/** Undefined for a copybook, for any other kind of file, and for one that cannot be read. */
export function recogniseProgram(file: string): ProgramFile | undefined {
  const head = OTHER_EXTENSIONS.has(extname(file).toLowerCase()) ? undefined : headOf(file);
  for (const { name: language, programIn, hasFileName } of LANGUAGES) {
    const declared = head && programIn?.(head, file);
    if (programIn ? declared : hasFileName(file)) return { file, language, declared };
  }
  return undefined;
}

/** For a file that is known to be a program, as a manifest names it. What is not recognised is taken for TypeScript. */
export function programAt(file: string): ProgramFile {
  const byName = LANGUAGES.find(({ hasFileName }) => hasFileName(file)) ?? TYPESCRIPT;
  return recogniseProgram(file) ?? { file, language: byName.name, declared: undefined };
}

export interface ExaminedProgram {
  readonly language: Language;
  readonly defect: string | undefined;
}

export function examineProgram(file: string): ExaminedProgram {
  const program = programAt(file);
  return { language: languageOf(program), defect: languageOf(program).defectOf?.(program) };
}

export const programDefect = (file: string): string | undefined => examineProgram(file).defect;

export const isCobolFile = (file: string): boolean => programAt(file).language === COBOL.name;

function pliProgramIn(head: DecodedText): ProgramName | undefined {
  if (!/: *(?:PROC|PACKAGE)/i.test(head.text) || !/\b(?:DCL|DECLARE|OPTIONS)\b/i.test(head.text)) return undefined;
  const names = linesOf(head).map((line) => PLI_PROCEDURE.exec(line)?.[1]);
  const row = names.findIndex(Boolean);
  const name = names[row]?.toUpperCase();
  return name === undefined ? undefined : { name, line: row + 1 };
}

function headOf(path: string): DecodedText | undefined {
  try {
    return readTextHead(path);
  } catch {
    return undefined;
  }
}
