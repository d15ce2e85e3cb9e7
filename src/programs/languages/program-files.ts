import { basename, sep } from 'node:path';
import { findFiles } from '../../base/files/find-files.ts';
import { hasCobolExtension, memberName, sourceProgramIn } from './source-program.ts';

export { isCobolFile } from './source-program.ts';

/** A TypeScript program's file is named after its PSB, in either case: `edulist.ts` is the program EDULIST. */
const SCRIPT_FILE = /^[a-z@#$][a-z0-9@#$]{0,7}\.(?:ts|mts|js|mjs)$/i;

/**
 * Every file under `folders` that could be a program, by program name. COBOL and PL/I go by the file's name, and also
 * by the name in the source where no file has that. Of two with one name, the one nearest the top wins.
 */
export function findProgramFiles(folders: readonly string[]): Map<string, string> {
  const byFileName: [string, string][] = [];
  const byInnerName: [string, string][] = [];
  for (const file of filesByMerit(folders)) {
    const source = sourceProgramIn(file);
    if (source || SCRIPT_FILE.test(basename(file))) byFileName.push([memberName(file), file]);
    if (source) byInnerName.push([source.name, file]);
  }
  const files = new Map<string, string>();
  for (const [name, file] of [...byFileName, ...byInnerName]) if (!files.has(name)) files.set(name, file);
  return files;
}

/** An extension that says "program" comes first, so that a listing or a PL/I version does not hide the source. */
function filesByMerit(folders: readonly string[]): string[] {
  const found = folders.flatMap((folder) =>
    findFiles([folder], () => {}).map(({ file }) => ({
      file,
      isTelling: hasCobolExtension(file) || SCRIPT_FILE.test(basename(file)),
      depth: file.split(sep).length - folder.split(sep).length,
    })),
  );
  return found.sort((a, b) => Number(b.isTelling) - Number(a.isTelling) || a.depth - b.depth).map(({ file }) => file);
}
