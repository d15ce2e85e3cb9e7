import { statSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { type Diagnostic, Diagnostics, type SourceLocation } from '../cards/diagnostic.ts';
import type { SourceFile } from '../cards/statement.ts';
import { readCardFile, readTextHead, unreadable } from '../cards/text-file.ts';
import { messageOf } from '../errors/user-error.ts';
import { type FoundFile, findFiles } from '../files/find-files.ts';
import { LARGE_FILE_BYTES } from '../limits/limits.ts';
import { words } from '../text/text.ts';
import { Compilation, type Compiled } from './compilation.ts';
import type { Overrides } from './registry.ts';
import { recognise, whyNotSource } from './sources/recognise.ts';

/** Everything that some source defines. A definition with errors is left out, so what is here is safe to run. */
export interface Definitions extends Compiled {
  /** In the order of files and lines, each with its source line. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Documents, data and programs may quote source. In a folder they are passed over unread. */
const FOREIGN_EXTENSIONS = new Set(
  words(`.md .rst .htm .html .xml .svg .pdf .json .jsonl .csv .yml .yaml .log .lock .mdb .bak .orig .js
  .mjs .cjs .ts .tsx .py .java .rs .go .sh .flow .panel .part .lesson .glossary .png .jpg .gif .zip .jar .gz .tgz`),
);

/**
 * Compiles the source in files and folders, which it knows by content. Throws a UserError if a path is missing. What
 * the folder `overrides` defines takes the place of what `paths` define under the same name.
 */
export function compileSources(paths: readonly string[], overrides?: string): Definitions {
  const diagnostics = new Diagnostics();
  const found = findFiles(overrides ? [...paths, overrides] : paths, (path, thrown) =>
    diagnostics.warn(startOf(path), unreadable(path, thrown).message),
  );
  const sources = found.flatMap((file) => readSource(file, diagnostics) ?? []);
  const named = new Set(found.filter((file) => file.named).map(({ file }) => file));
  return compile(
    sources,
    named,
    diagnostics,
    ({ file }) => overrides !== undefined && file.startsWith(join(overrides, sep)),
  );
}

/** Compiles source that is held in memory. Each text must be source, or a member that another copies. */
export function compileTexts(sources: readonly SourceFile[]): Definitions {
  return compile(sources, new Set(sources.map(({ file }) => file)), new Diagnostics(), () => false);
}

function readSource({ file, named }: FoundFile, diagnostics: Diagnostics): SourceFile | undefined {
  try {
    const isForeign = FOREIGN_EXTENSIONS.has(extname(file).toLowerCase());
    if (!named && (isForeign || isLargeData(file))) return undefined;
    return { file, text: readCardFile(file).text };
  } catch (thrown) {
    diagnostics.report(named ? 'error' : 'warning', startOf(file), messageOf(thrown));
    return undefined;
  }
}

function isLargeData(file: string): boolean {
  if (statSync(file).size <= LARGE_FILE_BYTES) return false;
  return recognise({ file, text: readTextHead(file).text }).every(({ content }) => content === 'other');
}

function compile(
  sources: readonly SourceFile[],
  named: ReadonlySet<string>,
  diagnostics: Diagnostics,
  overrides: Overrides,
): Definitions {
  const compiled = new Compilation(diagnostics, overrides).run(sources.flatMap(recognise));
  const recognised = new Set(compiled.files);
  for (const { file, text } of sources) {
    if (named.has(file) && !recognised.has(file)) diagnostics.error(startOf(file), ...whyNotSource(text));
  }
  return { ...compiled, diagnostics: forReading(diagnostics.all, sources, recognised) };
}

function startOf(file: string): SourceLocation {
  return { file, line: 1, column: 1 };
}

/** A macro repeats its faults at each call, and each is told once. */
function forReading(
  all: readonly Diagnostic[],
  sources: readonly SourceFile[],
  quoted: ReadonlySet<string>,
): Diagnostic[] {
  const faulty = new Set(all.map(({ at }) => at.file).filter((file) => quoted.has(file)));
  const lines = new Map(
    sources.filter(({ file }) => faulty.has(file)).map(({ file, text }) => [file, text.split(/\r?\n/)]),
  );
  const rank = new Map(sources.map(({ file }, index) => [file, index]));
  const rankOf = ({ at }: Diagnostic): number => rank.get(at.file) ?? -1;
  const distinct = new Map(all.map((diagnostic) => [JSON.stringify([diagnostic.at, diagnostic.message]), diagnostic]));
  return [...distinct.values()]
    .sort((a, b) => rankOf(a) - rankOf(b) || a.at.line - b.at.line || a.at.column - b.at.column)
    .map((diagnostic) => ({ ...diagnostic, sourceLine: lines.get(diagnostic.at.file)?.[diagnostic.at.line - 1] }));
}
