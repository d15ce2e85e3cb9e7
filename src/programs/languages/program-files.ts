import { join, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Task } from '../../base/events/index.ts';
import { type FoundFile, memberName, type SourceFiles } from '../../base/files/index.ts';
import { type ApplicationFiles, languageOf, type ProgramFile, recogniseProgram } from './languages.ts';

interface Row {
  readonly stamp: string;
  readonly program: ProgramFile | undefined;
}

/** Every file under `folders` that could be a program, the likeliest first. */
export function findPrograms(files: SourceFiles, folders: readonly string[]): Task<readonly ProgramFile[]> {
  return files.derive<Row, ProgramFile[], ProgramFile[]>({
    name: 'programs',
    paths: folders,
    *make({ files }, rows, last) {
      if (last?.edited) {
        const before = rows.get(last.edited.file)?.program;
        const [after] = yield* programsIn([last.edited], rows);
        if (isDeepStrictEqual(before, after)) return last.result;
      }
      return byMerit(yield* programsIn(files, rows), folders);
    },
    toCache: (programs) => programs,
    fromCache: (programs) => programs,
  });
}

/**
 * By program name. A program goes by its file's name, and also by the name in its source where no file has that. Of two
 * with one name, the earlier wins.
 */
export function byProgramName(programs: readonly ProgramFile[]): Map<string, ProgramFile> {
  const named = new Map<string, ProgramFile>();
  const add = (name: string | undefined, program: ProgramFile): void => {
    if (name !== undefined && !named.has(name)) named.set(name, program);
  };
  for (const program of programs) add(memberName(program.file), program);
  for (const program of programs) add(program.declared?.name, program);
  return named;
}

export function* applicationFiles(files: SourceFiles, folders: readonly string[]): Task<ApplicationFiles> {
  const programs = yield* findPrograms(files, folders);
  return { files: (yield* files.list(folders)).files.map(({ file }) => file), programs };
}

function* programsIn(files: readonly FoundFile[], rows: Map<string, Row>): Task<ProgramFile[]> {
  const programs: ProgramFile[] = [];
  for (const { file, stamp } of files) {
    let row = rows.get(file);
    if (!stamp || row?.stamp !== stamp) {
      yield;
      row = { stamp, program: recogniseProgram(file) };
      rows.set(file, row);
    }
    if (row.program) programs.push(row.program);
  }
  return programs;
}

/**
 * An extension that says "program" comes first, so that a listing or a PL/I version does not hide the source. After
 * that, the file nearest the top of its folder does.
 */
function byMerit(programs: readonly ProgramFile[], folders: readonly string[]): ProgramFile[] {
  const prefixes = folders.map((folder) => join(folder, '_').slice(0, -1));
  const depthBelow = (prefix: string, file: string): number =>
    file.startsWith(prefix) ? file.slice(prefix.length).split(sep).length : Infinity;
  const ranked = programs.map((program) => {
    const depth = Math.min(...prefixes.map((prefix) => depthBelow(prefix, program.file)));
    return { program, isNamed: languageOf(program).hasFileName(program.file), depth };
  });
  ranked.sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || a.depth - b.depth);
  return ranked.map(({ program }) => program);
}
