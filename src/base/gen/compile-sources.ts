// From files to definitions. Each file has a row, which holds its parts and what they compiled to, and outlasts the
// compilation. A compilation with no earlier rows runs the same code, and finds nothing to reuse.
import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Diagnostic, SourceFile, SourceLocation } from '../cards/index.ts';
import { Diagnostics, readTextHead, unreadable } from '../cards/index.ts';
import { messageOf } from '../errors/index.ts';
import { isTimeToYield, runAtOnce, type Task } from '../events/index.ts';
import { type FoundFile, type LastRun, type Listing, SourceFiles } from '../files/index.ts';
import { LARGE_FILE_BYTES } from '../limits/index.ts';
import { words } from '../text/index.ts';
import type { CompiledDeck, CompiledScripts, Lookup, Spending, Units } from './compile-deck.ts';
import { hasRoom, noSpending, noUnits, spend } from './compile-deck.ts';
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
  readonly stamp: string;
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

type UsedDeck = Deck<PartOutline> & { readonly compiled: CompiledDeck };

/** All the decks, compiled but not linked. */
interface Assembly {
  readonly library: MemberLibrary<PartOutline>;
  readonly decks: readonly UsedDeck[];
  /** The files of CREATE commands. */
  readonly scripts: readonly PartOutline[];
  /** The files that hold source, and those of them that another file draws on. */
  readonly files: ReadonlySet<string>;
  readonly members: ReadonlySet<string>;
  /** Undefined if a limit on all the source was passed. */
  readonly spent: Spending | undefined;
}

interface Result {
  readonly definitions: Definitions;
  readonly hasUnreadFiles: boolean;
  /** What the next compilation starts from. The cache has neither. */
  readonly assembly?: Assembly;
  readonly linker?: Linker;
}

/** Documents, data and programs may quote source. In a folder they are passed over unread. */
const FOREIGN_EXTENSIONS = new Set(
  words(`.md .rst .htm .html .xml .svg .pdf .json .jsonl .csv .yml .yaml .log .lock .mdb .bak .orig .js
  .mjs .cjs .ts .tsx .py .java .rs .go .sh .flow .panel .part .lesson .glossary .png .jpg .gif .zip .jar .gz .tgz`),
);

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
  const { definitions } = yield* files.derive<Row, Result, StoredDefinitions>({
    name: 'definitions',
    paths: [...new Set(paths)],
    extraPaths: overrides === undefined ? [] : [overrides],
    make: (listing, rows, last) => new Compilation(rows, new DeckCompiler(inBackground)).run(listing, overrides, last),
    toCache: (result) => (result.hasUnreadFiles ? undefined : storedForm(result.definitions)),
    fromCache: (stored) => ({ definitions: fromStoredForm(stored), hasUnreadFiles: false }),
  });
  return definitions;
}

/** Compiles source that is held in memory. Each text must be source, or a member that another copies. */
export const compileTexts = (sources: readonly SourceFile[]): Definitions => runAtOnce(compileHeld(sources, false));

/** The same as a task. */
export function* compileHeld(sources: readonly SourceFile[], inBackground: boolean): Task<Definitions> {
  const files = sources.map(({ file }) => ({ file, named: true, stamp: '' }));
  const compilation = new Compilation(new Map(), new DeckCompiler(inBackground, sources));
  return (yield* compilation.run({ files, unreadable: [] })).definitions;
}

class Compilation {
  readonly #diagnostics = new Diagnostics();
  readonly #unread = new Set<string>();

  constructor(
    private readonly rows: Map<string, Row>,
    private readonly compiler: DeckCompiler,
  ) {}

  *run(listing: Pick<Listing, 'files' | 'unreadable'>, overrides?: string, last?: LastRun<Result>): Task<Result> {
    const diagnostics = this.#diagnostics;
    for (const { path, thrown } of listing.unreadable)
      diagnostics.warn(startOf(path), unreadable(path, thrown).message);
    try {
      const assembly = (last && (yield* this.#reassemble(last))) ?? (yield* this.#assemble(listing.files));
      const { files } = assembly;
      yield;
      const units = yield* this.#gather(assembly);
      const linker = last?.result.linker ?? new Linker(overrides);
      const linked = yield* linker.link(units, diagnostics);
      for (const { file } of listing.files.filter(({ named }) => named)) {
        if (files.has(file) || this.#unread.has(file)) continue;
        diagnostics.error(startOf(file), ...whyNotSource(this.compiler.reader.textOrEmpty(file).text));
      }
      const definitions = { ...linked, files: [...files], diagnostics: yield* this.#forReading(listing.files, files) };
      return { definitions, hasUnreadFiles: this.#unread.size > 0, assembly, linker };
    } finally {
      this.compiler.close();
    }
  }

  *#assemble(found: readonly FoundFile[]): Task<Assembly> {
    const rows = yield* this.#rowsByPart(found);
    const library = new MemberLibrary([...rows.keys()]);
    const list = new DeckList<PartOutline, UsedDeck>(library);
    const [spent, members] = [noSpending(), new Set<string>()];
    let isOverLimit = false;
    for (const [turn, [part, row]] of [...rows].entries()) {
      if (isTimeToYield(turn)) yield;
      if (!list.isWanted(part)) continue;
      const deck = yield* this.#deck(part, row, library, spent);
      for (const { file } of deck.used) members.add(file);
      isOverLimit ||= deck.compiled.isOverLimit;
      list.add(deck, deck.compiled);
    }
    const { decks } = list;
    const scripts = library.parts.filter(({ content }) => content === 'commands');
    const parts = decks.flatMap(({ part, used }) => [part, ...used]).concat(scripts);
    const files = new Set(parts.map(({ file }) => file));
    return { library, decks, scripts, files, members, spent: isOverLimit ? undefined : spent };
  }

  /**
   * The usual save changes a file that no other draws on, and leaves its outline and its members as they were. Then no
   * other deck need be looked at. Undefined for any other change.
   */
  *#reassemble({ result: { assembly, hasUnreadFiles }, edited }: LastRun<Result>): Task<Assembly | undefined> {
    if (!edited || hasUnreadFiles || !assembly?.spent || assembly.members.has(edited.file)) return undefined;
    const { library } = assembly;
    const before = library.parts.filter(({ file }) => file === edited.file);
    const row = yield* this.#read(edited);
    if (!row || !isDeepStrictEqual(before.map(withoutId), row.parts.map(withoutId))) return undefined;
    if (before.some(({ content }) => content === 'commands')) return undefined;
    const [decks, spent] = [[...assembly.decks], { ...assembly.spent }];
    for (const part of row.parts) {
      const place = decks.findIndex((deck) => deck.part.file === part.file && deck.part.index === part.index);
      const old = decks[place]?.compiled;
      if (!old) continue;
      const deck = yield* this.#deck(part, row, library, spend(spent, old.spent, -1));
      const { isOverLimit, isEmpty, lookups } = deck.compiled;
      if (isOverLimit || isEmpty !== old.isEmpty || !isDeepStrictEqual(lookups, old.lookups)) return undefined;
      decks[place] = deck;
    }
    return hasRoom(spent, noSpending()) ? { ...assembly, decks, spent } : undefined;
  }

  *#rowsByPart(found: readonly FoundFile[]): Task<Map<PartOutline, Row>> {
    const rows = new Map<PartOutline, Row>();
    for (const [turn, file] of found.entries()) {
      if (isTimeToYield(turn)) yield;
      const row = yield* this.#read(file);
      if (row) for (const part of row.parts) rows.set(part, row);
    }
    return rows;
  }

  /** A file whose stamp has changed keeps its row if its text is the same. */
  *#read({ file, named, stamp }: FoundFile): Task<Row | undefined> {
    const known = this.rows.get(file);
    if (stamp && known?.stamp === stamp) return known;
    yield;
    let digest: string;
    try {
      const isSkipped = !named && (FOREIGN_EXTENSIONS.has(extname(file).toLowerCase()) || isLargeData(file));
      digest = isSkipped ? '' : this.compiler.reader.text(file).digest;
    } catch (thrown) {
      this.#diagnostics.report(named ? 'error' : 'warning', startOf(file), messageOf(thrown));
      this.#unread.add(file);
      return undefined;
    }
    const row =
      known?.digest === digest
        ? { ...known, stamp }
        : { stamp, digest, parts: digest ? yield* this.compiler.outlines(file) : [], decks: [] };
    this.rows.set(file, row);
    return row;
  }

  /** Compiles a part, unless its row has a deck that still holds. What the deck spends is added to `spent`. */
  *#deck(part: PartOutline, { decks }: Row, library: MemberLibrary<PartOutline>, spent: Spending): Task<UsedDeck> {
    const find = ({ kind, name, from }: Lookup): PartOutline | undefined => library.find(kind, name, from);
    let compiled = decks[part.index];
    if (
      compiled?.id !== part.id ||
      compiled.isOverLimit ||
      !hasRoom(spent, compiled.spent) ||
      compiled.lookups.some((lookup) => find(lookup)?.id !== lookup.found)
    ) {
      yield;
      compiled = yield* this.compiler.deck(part, library, spent);
      decks[part.index] = compiled;
    }
    spend(spent, compiled.spent);
    return { part, compiled, used: compiled.lookups.flatMap((lookup) => find(lookup) ?? []) };
  }

  *#gather({ decks, scripts }: Assembly): Task<Units> {
    const units = noUnits();
    for (const { compiled } of decks) {
      if (compiled.diagnostics.length > 0) this.#diagnostics.addAll(compiled.diagnostics);
      append(units.dbds, compiled.units.dbds);
      append(units.psbs, compiled.units.psbs);
      append(units.faultyPsbs, compiled.units.faultyPsbs);
      append(units.mfs, compiled.units.mfs);
      append(units.stage1, compiled.units.stage1);
    }
    const row = scripts[0] && this.rows.get(scripts[0].file);
    if (!row) return units;
    if (row.scripts?.id !== scripts.map(({ id }) => id).join()) row.scripts = yield* this.compiler.scripts(scripts);
    units.stage1.push(row.scripts.stage1);
    this.#diagnostics.addAll(row.scripts.diagnostics);
    return units;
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
    const row = this.rows.get(file);
    if (diagnostics.every(({ at }) => row?.quoted?.has(at.line))) return row?.quoted;
    const { text, digest } = this.compiler.reader.textOrEmpty(file);
    const lines = text.split(/\r?\n/);
    const quoted = new Map(diagnostics.map(({ at }) => [at.line, lines[at.line - 1]]));
    if (row?.digest === digest) row.quoted = quoted;
    return quoted;
  }
}

const withoutId = (part: PartOutline): PartOutline => ({ ...part, id: '' });

/** A list may be too long to be spread into arguments. */
function append<T>(list: T[], items: readonly T[]): void {
  for (let i = 0; i < items.length; i++) list.push(items[i] as T);
}

function isLargeData(file: string): boolean {
  if (statSync(file).size <= LARGE_FILE_BYTES) return false;
  return recognise({ file, text: readTextHead(file).text }).every(({ content }) => content === 'other');
}

const startOf = (file: string): SourceLocation => ({ file, line: 1, column: 1 });
