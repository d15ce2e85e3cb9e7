import { basename, dirname, extname, sep } from 'node:path';
import { readCardFile } from '../../../base/cards/text-file.ts';
import { findFiles } from '../../../base/files/find-files.ts';
import { findProgramFiles } from '../../languages/program-files.ts';
import { isCobolFile, memberName, sourceProgramIn } from '../../languages/source-program.ts';
import { entryPoints } from './outline.ts';
import { cobolText } from './source-text.ts';
import { tokensOf } from './tokens.ts';

const COPYBOOK_EXTENSION = /^\.(?:cpy|copy|cpb|cbl|cob|inc)$/i;
/** A DBD, a format or a job often has the name of the copybook that goes with it. */
const OTHER_SOURCE = /^\/\/\S*\s+(?:JOB|EXEC|DD)\s|^(?:[\w@#$]*) +(?:DBD|SEGM|PCB|PSBGEN|[MD]FLD|DSECT|D[CS]) +\S/m;
const DOCUMENT_EXTENSION = /^\.(?:md|json|jsonl|csv|flow|[jt]s|java|html?|xml)$/i;

/** An application's folders as they are now, seen as SYSLIB and STEPLIB. */
export class Library {
  readonly #folders: readonly string[];
  #files: readonly string[] | undefined;

  constructor(folders: readonly string[]) {
    this.#folders = folders;
  }

  get #all(): readonly string[] {
    this.#files ??= findFiles(this.#folders, () => {}).map(({ file }) => file);
    return this.#files;
  }

  /** The likeliest file for `COPY name OF library` in the file `from`. */
  copybook(name: string, library: string | undefined, from: string): string | undefined {
    const merit = (file: string): number[] => [
      Number(basename(file).toUpperCase() === basename(name).toUpperCase() && name.includes('.')),
      Number(sourceProgramIn(file) === undefined),
      Number(basename(dirname(file)).toUpperCase() === library?.toUpperCase()),
      Number(COPYBOOK_EXTENSION.test(extname(file))),
      sharedFolders(file, from),
    ];
    const named = this.#all.filter((file) => memberName(file) === memberName(name) && couldBeCopybook(file));
    const ranked = named.map((file) => ({ file, merit: merit(file) }));
    return ranked.sort((a, b) => b.merit.map((value, i) => value - (a.merit[i] ?? 0)).find(Boolean) ?? 0)[0]?.file;
  }

  /** By its file's name, its PROGRAM-ID, or else any of its entry points. */
  subprogram(name: string): string | undefined {
    const file = findProgramFiles(this.#folders).get(name);
    if (file && isCobolFile(file)) return file;
    return this.#all.find((candidate) => sourceProgramIn(candidate)?.language === 'COBOL' && hasEntry(candidate, name));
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

function hasEntry(file: string, name: string): boolean {
  const decoded = readCardFile(file);
  if (!decoded.text.toUpperCase().includes(name)) return false;
  return entryPoints(tokensOf(cobolText(file, decoded))).some((entry) => entry.name === name);
}
