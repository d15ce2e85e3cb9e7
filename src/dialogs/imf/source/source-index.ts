import { existsSync } from 'node:fs';
import { Diagnostics, readStatements, readTextFile, type Statement } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { Task } from '../../../base/events/index.ts';
import { type Part, type ReadDeck, readDecks, recognise, splitUnits, type Unit } from '../../../base/gen/index.ts';
import { type InstalledSource, resolvesInto } from '../../admin/index.ts';
import { type Definition, type DefinitionKind, definitionOf, titleOf } from './definition.ts';
import { blockAt, type Macro, macroOf, readMacros, textOfMacros } from './macro.ts';

/** The part of a file that is source: all of it, or what lies between JCL statements. Lines count from 0. */
export interface SourceBlock {
  readonly file: string;
  readonly fromLine: number;
  readonly lineCount: number;
  readonly macros: readonly Macro[];
  readonly tail: readonly string[];
  /** It uses symbols, macros or COPY, and `macros` holds the expanded statements. */
  readonly isExpanded: boolean;
  /** Some of its cards cannot be read, so `macros` may lack operands. */
  readonly isFaulty: boolean;
}

/** A definition in a file. Its macros are those of its block from `start` on. */
export interface SavedDefinition extends Definition {
  readonly block: SourceBlock;
  readonly start: number;
}

/** The DBDs, PSBs and programs in the installed files as they are now, by title. Faulty ones are there too. */
export function* indexSource({ files, roots }: InstalledSource): Task<Map<string, SavedDefinition>> {
  const texts = new Map<string, string>();
  const parts: Part[] = [];
  for (const file of new Set(files)) {
    yield;
    if (!existsSync(file)) continue;
    const { text } = readTextFile(file);
    texts.set(file, text);
    parts.push(...recognise({ file, text }));
  }
  const index = new Map<string, SavedDefinition>();
  for (const deck of yield* readDecks(parts)) {
    yield;
    const isOverride = roots.some(({ overrides }) => overrides && resolvesInto(deck.part.file, overrides));
    for (const definition of yield* definitionsIn(deck, texts.get(deck.part.file) ?? '')) {
      const title = titleOf(definition);
      if (definition.name && (isOverride || !index.has(title))) index.set(title, definition);
    }
  }
  return index;
}

export function requireReadable({ block }: SavedDefinition): void {
  if (block.isFaulty) throw new UserError(`${block.file} has cards that cannot be read. Fix it in an editor.`);
}

function* definitionsIn(deck: ReadDeck, fileText: string): Task<SavedDefinition[]> {
  const units = splitUnits(deck.statements).filter(({ kind }) => kind !== 'mfs');
  if (units.length === 0) return [];
  const block = yield* sourceBlockOf(deck, fileText);
  // A unit holds a copy of a statement that it has marked as faulty, so a statement is known by its operands.
  const indexes = new Map(deck.statements.map(({ operands }, i) => [operands, i]));
  const ranges = units.flatMap((unit) => rangesOf(unit, indexes, block.macros));
  return ranges.map(([kind, start, end]) => ({ ...definitionOf(kind, block.macros.slice(start, end)), block, start }));
}

type DefinitionRange = [kind: DefinitionKind, start: number, end: number];

function rangesOf(unit: Unit, indexes: ReadonlyMap<unknown, number>, macros: readonly Macro[]): DefinitionRange[] {
  const indexOf = (statement?: Statement): number => indexes.get(statement?.operands) ?? -1;
  if (unit.kind === 'stage1') {
    const programs = unit.statements.filter(({ operation }) => operation === 'APPLCTN');
    return programs.map((program) => ['PROGRAM', ...programRange(macros, indexOf(program))]);
  }
  const [, end] = blockAt(macros, indexOf(unit.statements.at(-1)), ['END']);
  return [[unit.kind === 'dbd' ? 'DBD' : 'PSB', indexOf(unit.statements[0]), end]];
}

/** A TRANSACT belongs to the APPLCTN above it, whatever comes between them. */
function programRange(macros: readonly Macro[], start: number): [number, number] {
  let last = start;
  for (let i = start + 1; !['APPLCTN', 'END'].includes(macros[i]?.operation ?? 'END'); i++) {
    if (['TRANSACT', 'RTCODE'].includes(macros[i]?.operation ?? '')) last = i;
  }
  return [start, last + 1];
}

function* sourceBlockOf({ part, statements }: ReadDeck, fileText: string): Task<SourceBlock> {
  const [fromLine, lineCount] = [(part.firstLine ?? 1) - 1, part.text.split('\n').length];
  const written = readMacros(fileText.split('\n').slice(fromLine, fromLine + lineCount));
  const expanded = statements.map(macroOf);
  const place = { file: part.file, fromLine, lineCount, isFaulty: statements.some(({ faulty }) => faulty) };
  let isPlain = written.macros.length === expanded.length;
  for (const [i, macro] of written.macros.entries()) {
    yield;
    isPlain &&= meansTheSame(macro, expanded[i]);
  }
  if (isPlain) return { ...place, ...written, isExpanded: false };
  return { ...place, macros: expanded, tail: [''], isExpanded: true };
}

/** Whether a statement parses the same alone as in its file, where symbols may have been substituted. */
function meansTheSame(written: Macro, expanded: Macro | undefined): boolean {
  const [alone] = readStatements({ file: '', text: textOfMacros([{ ...written, comments: [] }]) }, new Diagnostics());
  return alone !== undefined && JSON.stringify(macroOf(alone)) === JSON.stringify(expanded);
}
