import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { decodeText } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { Disk } from '../../../db/store/index.ts';
import { fileNameFor, firstFreePath, resolvesInto, type SourceRoot, saveFile } from '../../admin/index.ts';
import { type Definition, type DefinitionKind, referencesOf, titleOf, transactionCodesIn } from './definition.ts';
import type { Library } from './library.ts';
import { linesOfMacros, textOfMacros } from './macro.ts';
import { requireReadable, type SavedDefinition, type SourceBlock } from './source-index.ts';

interface FileChange {
  readonly file: string;
  /** Undefined for a new file. */
  readonly before?: Buffer;
  /** Undefined removes the file. */
  readonly after: string | undefined;
  /** The path for a backup of the old file, if the change loses anything. */
  readonly backup?: string | undefined;
  /** What the user must know before agreeing. */
  readonly notes: readonly string[];
}

type Roots = readonly SourceRoot[];
type Replacement = readonly [saved: SavedDefinition, draft: Definition];

const EXTENSIONS: Readonly<Record<DefinitionKind, string>> = { DBD: 'dbd', PSB: 'psb', PROGRAM: 'gen' };

/** What saving these definitions does to the files. One with no macros is deleted. Nothing is written yet. */
export function planChanges(library: Library, definitions: readonly Definition[]): FileChange[] {
  const { roots } = library.host.installedSource();
  const newFolder = folderForNew(definitions, library, roots);
  const created: FileChange[] = [];
  const rewrites = new Map<string, Replacement[]>();
  for (const definition of definitions) {
    const saved = library.saved.get(titleOf(definition));
    const file = saved?.block.file ?? '';
    if (saved) requireReadable(saved);
    if (!saved) created.push(creation(definition, newFolder));
    else if (!roots.some((root) => mayWrite(root, file))) created.push(override(saved, definition, roots));
    else rewrites.set(file, [...(rewrites.get(file) ?? []), [saved, definition]]);
  }
  return [...Array.from(rewrites, ([file, replacements]) => rewrite(file, replacements, library)), ...created];
}

/** Returns a function that puts everything back. If a write fails, that has been done already. */
export function applyChanges(disk: Disk, changes: readonly FileChange[]): () => void {
  const done: FileChange[] = [];
  const put = (file: string, content: string | Buffer | undefined): void =>
    content === undefined ? rmSync(file, { force: true }) : saveFile(disk, file, content);
  const undo = (): void => {
    for (const { file, before, backup } of done) {
      put(file, before);
      if (backup) put(backup, undefined);
    }
  };
  try {
    for (const change of changes) {
      if (change.backup) put(change.backup, change.before);
      put(change.file, change.after);
      done.push(change);
    }
  } catch (thrown) {
    undo();
    throw thrown;
  }
  return undo;
}

function mayWrite({ folder, isWritable, overrides }: SourceRoot, file: string): boolean {
  return (isWritable && resolvesInto(file, folder)) || (overrides !== undefined && resolvesInto(file, overrides));
}

/** New definitions go into the application of the definitions that they refer to, or else into the first one. */
function folderForNew(definitions: readonly Definition[], { saved }: Library, roots: Roots): string | undefined {
  const titles = [...definitions.map(titleOf), ...definitions.flatMap(referencesOf)];
  const file = titles.map((title) => saved.get(title)?.block.file).find(Boolean);
  const root = (file === undefined ? undefined : rootOf(file, roots)) ?? roots[0];
  return root?.isWritable ? root.folder : root?.overrides;
}

function rootOf(file: string, roots: Roots): SourceRoot | undefined {
  const holds = (folder: string | undefined): boolean => folder !== undefined && resolvesInto(file, folder);
  return roots.find(({ sourceFolders, overrides }) => [...sourceFolders, overrides].some(holds));
}

/** The new file goes into the subfolder that is named after its extension, if there is one. */
function creation(definition: Definition, folder: string | undefined, ...notes: readonly string[]): FileChange {
  if (!folder) throw new UserError('This system has no folder in which to save source.');
  const extension = EXTENSIONS[definition.kind];
  const subfolder = join(folder, extension);
  const target = existsSync(subfolder + sep) && resolvesInto(subfolder, folder) ? subfolder : folder;
  const file = firstFreePath((n) => join(target, fileNameFor(definition.name + (n > 1 ? `-${n}` : ''), extension)));
  const where = `${titleOf(definition)} goes into the new file ${file}.`;
  return { file, after: textOfMacros(definition.macros), notes: [where, ...notes] };
}

/** An override can replace what the original defines, but cannot take any of it away. */
function override(saved: SavedDefinition, draft: Definition, roots: Roots): FileChange {
  const original = basename(saved.block.file);
  const kept = transactionCodesIn(draft.macros);
  const lost = draft.macros.length === 0 ? saved.name : transactionCodesIn(saved.macros).find((c) => !kept.includes(c));
  if (lost) throw new UserError(`${lost} cannot be deleted: IMF may not change ${original}, which defines it.`);
  const folder = rootOf(saved.block.file, roots)?.overrides;
  return creation(draft, folder, `It takes the place of the one in ${original}, which stays as it is.`);
}

/** Later blocks and definitions are replaced first, so that the positions of earlier ones stay valid. */
function rewrite(file: string, replacements: readonly Replacement[], library: Library): FileChange {
  const before = readFileSync(file);
  const { text, encoding } = decodeText(before);
  const blocks = [...new Set(replacements.map(([{ block }]) => block))].sort((a, b) => b.fromLine - a.fromLine);
  let lines = text.split('\n');
  for (const one of blocks) lines = lines.toSpliced(one.fromLine, one.lineCount, ...linesOf(one, replacements));
  const after = lines.join(before.includes('\r\n') ? '\r\n' : '\n');
  const losses = [...lossesOf(replacements, encoding, library)];
  const backup = losses.length > 0 ? firstFreePath((n) => `${file}${n > 1 ? `.${n}` : ''}.bak`) : undefined;
  const titles = replacements.map(([saved]) => titleOf(saved)).join(' and ');
  const notes = [`${titles}: the file ${file} is changed.`, ...losses];
  if (backup) notes.push(`The old file is kept as ${basename(backup)}.`);
  return { file, before, after: after.trim() ? after : undefined, backup, notes };
}

/** A warning for each thing that rewriting the file loses. */
function* lossesOf(replacements: readonly Replacement[], encoding: string, library: Library): Generator<string> {
  if (replacements.some(([{ block }]) => block.isExpanded)) {
    yield 'The file uses macros, symbols or COPY. It will hold only the expanded statements, with no comments.';
  }
  if (encoding !== 'utf-8') yield `The file is in ${encoding.toUpperCase()}, and will be in UTF-8.`;
  for (const [, draft] of replacements) {
    const title = titleOf(draft);
    if (draft.macros.length === 0) yield `${title} is taken out of it.`;
    else if (library.isStale(draft)) yield `${title} has changed there since you began, and your draft replaces it.`;
  }
}

function linesOf(block: SourceBlock, replacements: readonly Replacement[]): string[] {
  const macros = replacements
    .filter(([saved]) => saved.block === block)
    .sort(([a], [b]) => b.start - a.start)
    .reduce((all, [saved, draft]) => all.toSpliced(saved.start, saved.macros.length, ...draft.macros), block.macros);
  return [...linesOfMacros(macros), ...block.tail];
}
