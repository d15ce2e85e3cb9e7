import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { readTextFile, type SourceLocation } from '../../../base/cards/index.ts';
import type { Libraries } from '../../../dc/libraries/index.ts';

/** A program as imslab.json or CREATE commands define it. IMF lists it, but has no macros of it to edit. */
export interface ExternalProgram {
  readonly name: string;
  readonly type: string;
  readonly codes: readonly string[];
  readonly file: string;
  /** All of imslab.json, or only the CREATE commands, since the JCL around them may hold a password. */
  readonly lines: readonly string[];
}

const CREATE_COMMAND = /^\s*CRE(?:ATE)?\s/i;
const CONTINUED = /[-+]\s*\d*\s*$/;

/** An entry for each pair of a program and a file, where the file defines the program or one of its transactions. */
export function externalProgramsOf({ programs, transactions }: Libraries): ExternalProgram[] {
  const defined = [
    ...Array.from(programs.values(), ({ macro: { name, at } }) => ({ name, at, codes: [] })),
    ...Array.from(transactions.values(), ({ program, code, at }) => ({ name: program, at, codes: [code] })),
  ];
  const files = new Set(defined.map(({ at }) => at.file).filter((file) => existsSync(file)));
  const texts = new Map(Array.from(files, (file) => [file, readTextFile(file).text.split('\n')]));
  const isExternal = ({ file, line }: SourceLocation): boolean =>
    isManifest(file) || CREATE_COMMAND.test(texts.get(file)?.[line - 1] ?? '');

  const entries = new Map<string, ExternalProgram>();
  for (const { name, at, codes } of defined.filter((one) => isExternal(one.at))) {
    const { file, line } = at;
    const type = programs.get(name)?.macro.type ?? 'TP';
    const [text, earlier] = [texts.get(file) ?? [], entries.get(`${name} ${file}`)];
    const lines = isManifest(file) ? text : [...(earlier?.lines ?? []), ...commandAt(text, line)];
    entries.set(`${name} ${file}`, { name, type, codes: [...(earlier?.codes ?? []), ...codes], file, lines });
  }
  return [...entries.values()];
}

export const isManifest = (file: string): boolean => extname(file) === '.json';

/** `line` counts from 1. */
function commandAt(text: readonly string[], line: number): string[] {
  const rest = text.slice(line - 1);
  return rest.slice(0, rest.findIndex((one) => !CONTINUED.test(one)) + 1);
}
