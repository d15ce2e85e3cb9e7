// From files to definitions. Each file has a row, which holds its parts and what they compiled to, and outlasts the
// compilation. A compilation with no earlier rows runs the same code, and finds nothing to reuse.
import { statSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { type Diagnostic, Diagnostics, type SourceLocation } from '../cards/diagnostic.ts';
import type { SourceFile } from '../cards/statement.ts';
import { readTextHead, unreadable } from '../cards/text-file.ts';
import { messageOf } from '../errors/user-error.ts';
import { isTimeToYield, runAtOnce, type Task } from '../events/task.ts';
import type { FoundFile, Listing } from '../files/find-files.ts';
import { SourceFiles } from '../files/source-files.ts';
import { LARGE_FILE_BYTES } from '../limits/limits.ts';
import { words } from '../text/text.ts';
import {
  type CompiledDeck,
  type CompiledScripts,
  hasRoom,
  noSpending,
  noUnits,
  type Spending,
  spend,
  type Units,
} from './compile-deck.ts';
import { DeckCompiler } from './deck-compiler.ts';
import { type Definitions, fromStoredForm, type StoredDefinitions, storedForm } from './definitions.ts';
import { Linker } from './link.ts';
import { type Deck, DeckList, MemberLibrary } from './sources/decks.ts';
import { recognise, whyNotSource } from './sources/recognise.ts';
import type { PartOutline } from './sources/source-reader.ts';

export interface CompileOptions {
  /** A folder whose definitions take the place of any others of the same name. */
  readonly overrides?: string | undefined;
  /** The task will be run in slices, so it may wait for another thread. */
  readonly inBackground?: boolean | undefined;
}

interface Row {
  stamp: string;
  /** Of its text. Empty for a file that was passed over. */
  readonly digest: string;
  readonly parts: readonly PartOutline[];
  /** By the index of the part. */
  readonly decks: CompiledDeck[];
  /** The first file of CREATE commands holds what they all compile to. */
  scripts?: CompiledScripts;
  /** The lines that diagnostics quote, by number. */
  quoted?: Map<number, string | undefined>;
}

type Result = Definitions & { readonly hasUnreadFiles: boolean };

type UsedDeck = Deck<PartOutline> & { readonly compiled: CompiledDeck };

/** Documents, data and programs may quote source. In a folder they are passed over unread. */
const FOREIGN_EXTENSIONS = new Set(
  words(`.md .rst .htm .html .xml .svg .pdf .json .jsonl .csv .yml .yaml .log .lock .mdb .bak .orig .js
  .mjs .cjs .ts .tsx .py .java .rs .go .sh .flow .panel .part .lesson .glossary .png .jpg .gif .zip .jar .gz .tgz`),
);

/** The linker that last worked on a set of rows. */
const linkers = new WeakMap<object, { readonly overrides: string | undefined; readonly linker: Linker }>();

/** Compiles the source in files and folders, which it knows by content. Throws a UserError if a path is missing. */
export function compileSources(paths: readonly string[], overrides?: string): Definitions {
  return runAtOnce(compileFiles(new SourceFiles(), paths, { overrides }));
}

/** The same, without compiling again what `files` or its cache already has. */
export function* compileFiles(
  files: SourceFiles,
  paths: readonly string[],
  { overrides, inBackground = false }: CompileOptions = {},
): Task<Definitions> {
  return yield* files.derive<Row, Result, StoredDefinitions>({
    name: 'definitions',
    paths: [...new Set(paths)],
    extraPaths: overrides === undefined ? [] : [overrides],
    make: (listing, rows) => new Compilation(rows, new DeckCompiler(inBackground), overrides).run(listing),
    toCache: (result) => (result.hasUnreadFiles ? undefined : storedForm(result)),
    fromCache: (stored) => ({ ...fromStoredForm(stored), hasUnreadFiles: false }),
  });
}

/** Compiles source that is held in memory. Each text must be source, or a member that another copies. */
export function compileTexts(sources: readonly SourceFile[]): Definitions {
  const files = sources.map(({ file }) => ({ file, named: true, stamp: '' }));
  const compilation = new Compilation(new Map(), new DeckCompiler(false, sources), undefined);
  return runAtOnce(compilation.run({ files, unreadable: [] }));
}

class Compilation {
  readonly #rows: Map<string, Row>;
  readonly #compiler: DeckCompiler;
  readonly #linker: Linker;
  readonly #diagnostics = new Diagnostics();
  /** The row of each part of the library, in the same order. */
  readonly #rowsOfParts: Row[] = [];
  readonly #unread = new Set<string>();

  constructor(rows: Map<string, Row>, compiler: DeckCompiler, overrides: string | undefined) {
    const last = linkers.get(rows);
    const prefix = overrides && join(overrides, sep);
    const isOverride = ({ file }: SourceLocation): boolean => prefix !== undefined && file.startsWith(prefix);
    this.#rows = rows;
    this.#compiler = compiler;
    this.#linker = last && last.overrides === overrides ? last.linker : new Linker(isOverride);
    linkers.set(rows, { overrides, linker: this.#linker });
  }

  *run(listing: Pick<Listing, 'files' | 'unreadable'>): Task<Result> {
    const diagnostics = this.#diagnostics;
    for (const { path, thrown } of listing.unreadable)
      diagnostics.warn(startOf(path), unreadable(path, thrown).message);
    try {
      const library = new MemberLibrary(yield* this.#partsOf(listing.files));
      const decks = yield* this.#decksOf(library);
      yield;
      const { units, files } = this.#gather(decks);
      const scripts = library.parts.filter(({ content }) => content === 'commands');
      yield* this.#addScripts(scripts, units);
      for (const { file } of scripts) files.add(file);
      const linked = yield* this.#linker.link(units, diagnostics);
      for (const { file, named } of listing.files) {
        if (!named || files.has(file) || this.#unread.has(file)) continue;
        diagnostics.error(startOf(file), ...whyNotSource(this.#compiler.reader.textOrEmpty(file).text));
      }
      const sorted = yield* this.#forReading(listing.files, files);
      return { ...linked, files: [...files], diagnostics: sorted, hasUnreadFiles: this.#unread.size > 0 };
    } finally {
      this.#compiler.close();
    }
  }

  *#partsOf(files: readonly FoundFile[]): Task<PartOutline[]> {
    const parts: PartOutline[] = [];
    let turn = 0;
    for (const found of files) {
      if (isTimeToYield(turn++)) yield;
      const known = this.#rows.get(found.file);
      const row = found.stamp && known?.stamp === found.stamp ? known : yield* this.#read(found, known);
      if (!row) continue;
      append(parts, row.parts);
      while (this.#rowsOfParts.length < parts.length) this.#rowsOfParts.push(row);
    }
    return parts;
  }

  /** A file whose stamp has changed keeps its row if its text is the same. */
  *#read({ file, named, stamp }: FoundFile, known: Row | undefined): Task<Row | undefined> {
    yield;
    let digest: string;
    try {
      const isSkipped = !named && (FOREIGN_EXTENSIONS.has(extname(file).toLowerCase()) || isLargeData(file));
      digest = isSkipped ? '' : this.#compiler.reader.text(file).digest;
    } catch (thrown) {
      this.#diagnostics.report(named ? 'error' : 'warning', startOf(file), messageOf(thrown));
      this.#unread.add(file);
      return undefined;
    }
    const isSame = known?.digest === digest;
    const row = isSame
      ? known
      : { stamp, digest, parts: digest ? yield* this.#compiler.outlines(file) : [], decks: [] };
    row.stamp = stamp;
    this.#rows.set(file, row);
    return row;
  }

  *#decksOf(library: MemberLibrary<PartOutline>): Task<readonly UsedDeck[]> {
    const list = new DeckList<PartOutline, UsedDeck>(library);
    const spent = noSpending();
    for (let i = 0; i < library.parts.length; i++) {
      if (isTimeToYield(i)) yield;
      const part = library.parts[i] as PartOutline;
      if (!list.isWanted(part)) continue;
      const { decks } = this.#rowsOfParts[i] as Row;
      let compiled = decks[part.index];
      let used = compiled && isReusable(compiled, part, spent) ? unchangedMembers(compiled, library) : undefined;
      if (!compiled || !used) {
        yield;
        compiled = yield* this.#compiler.deck(part, library, spent);
        decks[part.index] = compiled;
        used = compiled.lookups.flatMap(({ kind, name, from }) => library.find(kind, name, from) ?? []);
      }
      spend(spent, compiled.spent);
      list.add({ part, compiled, used }, compiled);
    }
    return list.decks;
  }

  #gather(decks: readonly UsedDeck[]): { units: Units; files: Set<string> } {
    const units = noUnits();
    const files = new Set<string>();
    decks.forEach(({ part, used, compiled }) => {
      files.add(part.file);
      for (let i = 0; i < used.length; i++) files.add((used[i] as PartOutline).file);
      if (compiled.diagnostics.length > 0) this.#diagnostics.addAll(compiled.diagnostics);
      append(units.dbds, compiled.units.dbds);
      append(units.psbs, compiled.units.psbs);
      append(units.faultyPsbs, compiled.units.faultyPsbs);
      append(units.mfs, compiled.units.mfs);
      append(units.stage1, compiled.units.stage1);
    });
    return { units, files };
  }

  *#addScripts(scripts: readonly PartOutline[], units: Units): Task<void> {
    const row = scripts[0] && this.#rows.get(scripts[0].file);
    if (!row) return;
    const isSame = row.scripts?.id === scripts.map(({ id }) => id).join();
    const compiled = isSame && row.scripts ? row.scripts : yield* this.#compiler.scripts(scripts);
    row.scripts = compiled;
    units.stage1.push(compiled.stage1);
    this.#diagnostics.addAll(compiled.diagnostics);
  }

  /** A macro repeats its faults at each call, and each is reported once. Only the lines of `source` are quoted. */
  *#forReading(files: readonly FoundFile[], source: ReadonlySet<string>): Task<Diagnostic[]> {
    if (this.#diagnostics.all.length === 0) return [];
    const byFile = new Map<string, Map<string, Diagnostic>>();
    for (const diagnostic of this.#diagnostics.all) {
      const { at, message } = diagnostic;
      const distinct = byFile.get(at.file) ?? new Map<string, Diagnostic>();
      byFile.set(at.file, distinct.set(`${at.line} ${at.column} ${message}`, diagnostic));
    }
    const read = new Set(files.map(({ file }) => file).filter((file) => byFile.has(file) && !this.#unread.has(file)));
    const sorted: Diagnostic[] = [];
    for (const file of [...[...byFile.keys()].filter((file) => !read.has(file)), ...read]) {
      yield;
      const own = [...(byFile.get(file)?.values() ?? [])];
      own.sort((a, b) => a.at.line - b.at.line || a.at.column - b.at.column);
      const lines = source.has(file) ? this.#quote(file, own) : undefined;
      for (const diagnostic of own) sorted.push({ ...diagnostic, sourceLine: lines?.get(diagnostic.at.line) });
    }
    return sorted;
  }

  #quote(file: string, diagnostics: readonly Diagnostic[]): Row['quoted'] {
    const row = this.#rows.get(file);
    if (diagnostics.every(({ at }) => row?.quoted?.has(at.line))) return row?.quoted;
    const { text, digest } = this.#compiler.reader.textOrEmpty(file);
    const lines = text.split(/\r?\n/);
    const quoted = new Map(diagnostics.map(({ at }) => [at.line, lines[at.line - 1]]));
    if (row?.digest === digest) row.quoted = quoted;
    return quoted;
  }
}

function isReusable({ id, isOverLimit, spent }: CompiledDeck, part: PartOutline, before: Spending): boolean {
  return id === part.id && !isOverLimit && hasRoom(before, spent);
}

/** Undefined if a search for a member or a macro would not find what it found when the deck was compiled. */
function unchangedMembers({ lookups }: CompiledDeck, library: MemberLibrary<PartOutline>): PartOutline[] | undefined {
  const members: PartOutline[] = [];
  const isSame = lookups.every(({ kind, name, from, found }) => {
    const member = library.find(kind, name, from);
    if (member) members.push(member);
    return member?.id === found;
  });
  return isSame ? members : undefined;
}

/** A list may be too long to be spread into arguments. */
function append<T>(list: T[], items: readonly T[]): void {
  for (let i = 0; i < items.length; i++) list.push(items[i] as T);
}

function isLargeData(file: string): boolean {
  if (statSync(file).size <= LARGE_FILE_BYTES) return false;
  return recognise({ file, text: readTextHead(file).text }).every(({ content }) => content === 'other');
}

function startOf(file: string): SourceLocation {
  return { file, line: 1, column: 1 };
}
