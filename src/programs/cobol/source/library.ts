import { basename, dirname, extname, sep } from 'node:path';
import { readCardFile } from '../../../base/cards/index.ts';
import { memberName } from '../../../base/files/index.ts';
import { type EntryPoint, entryPoints } from './outline.ts';
import { cobolText, tokensOf } from './tokens.ts';

const COPYBOOK_EXTENSION = /^\.(?:cpy|copy|cpb|cbl|cob|inc)$/i;
/** A DBD, a format or a job often has the name of the copybook that goes with it. */
const OTHER_SOURCE = /^\/\/\S*\s+(?:JOB|EXEC|DD)\s|^(?:[\w@#$]*) +(?:DBD|SEGM|PCB|PSBGEN|[MD]FLD|DSECT|D[CS]) +\S/m;
const DOCUMENT_EXTENSION = /^\.(?:md|json|jsonl|csv|flow|[jt]s|java|html?|xml)$/i;

/** The files of one application. */
export interface LibraryFiles {
  readonly files: readonly string[];
  /** Those that hold a program in any language, the likeliest first. `declared` is the name in the source. */
  readonly programs: readonly { file: string; language: string; declared: { name: string } | undefined }[];
}

/** An application's files at one time, seen as SYSLIB and STEPLIB. */
export class CobolLibrary {
  readonly #members = new Map<string, string[]>();
  readonly #programs: LibraryFiles['programs'];
  readonly #subprograms = new Map<string, string | undefined>();
  /** Both by file, and filled only when a CALL is not found by name. The texts are in capitals. */
  readonly #texts = new Map<string, string>();
  readonly #entries = new Map<string, readonly EntryPoint[]>();

  constructor({ files, programs }: LibraryFiles) {
    this.#programs = programs;
    for (const file of files) {
      const member = memberName(file);
      if (!this.#members.get(member)?.push(file)) this.#members.set(member, [file]);
    }
  }

  has(file: string): boolean {
    return this.#members.get(memberName(file))?.includes(file) ?? false;
  }

  /** The likeliest file for `COPY name OF library` in the file `from`. */
  copybook(name: string, library: string | undefined, from: string): string | undefined {
    const merit = (file: string): number[] => [
      Number(basename(file).toUpperCase() === basename(name).toUpperCase() && name.includes('.')),
      Number(!this.#programs.some((program) => program.file === file && program.declared)),
      Number(basename(dirname(file)).toUpperCase() === library?.toUpperCase()),
      Number(COPYBOOK_EXTENSION.test(extname(file))),
      sharedFolders(file, from),
    ];
    const named = (this.#members.get(memberName(name)) ?? []).filter(couldBeCopybook);
    const ranked = named.map((file) => ({ file, merit: merit(file) }));
    return ranked.sort((a, b) => b.merit.map((value, i) => value - (a.merit[i] ?? 0)).find(Boolean) ?? 0)[0]?.file;
  }

  /** By its file's name, its PROGRAM-ID, or else any of its entry points. */
  subprogram(name: string): string | undefined {
    if (!this.#subprograms.has(name)) this.#subprograms.set(name, this.#findSubprogram(name));
    return this.#subprograms.get(name);
  }

  #findSubprogram(name: string): string | undefined {
    const programs = this.#programs;
    const named =
      programs.find(({ file }) => memberName(file) === name) ??
      programs.find(({ declared }) => declared?.name === name);
    if (named?.language === 'COBOL') return named.file;
    return programs.find(({ file, language }) => language === 'COBOL' && this.#hasEntry(file, name))?.file;
  }

  /** Only a file that has the name somewhere is worth parsing. */
  #hasEntry(file: string, name: string): boolean {
    const text = this.#texts.get(file) ?? readCardFile(file).text.toUpperCase();
    this.#texts.set(file, text);
    if (!text.includes(name)) return false;
    const entries = this.#entries.get(file) ?? entryPoints(tokensOf(cobolText(file, readCardFile(file))));
    this.#entries.set(file, entries);
    return entries.some((entry) => entry.name === name);
  }
}

function couldBeCopybook(file: string): boolean {
  if (COPYBOOK_EXTENSION.test(extname(file))) return true;
  return !DOCUMENT_EXTENSION.test(extname(file)) && !OTHER_SOURCE.test(readCardFile(file).text);
}

function sharedFolders(a: string, b: string): number {
  const others = dirname(b).split(sep);
  const folders = dirname(a).split(sep);
  const firstDifferent = folders.findIndex((folder, i) => folder !== others[i]);
  return firstDifferent < 0 ? folders.length : firstDifferent;
}
