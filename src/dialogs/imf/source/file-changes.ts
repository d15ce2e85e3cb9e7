import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { decodeText } from '../../../base/cards/text-file.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Disk } from '../../../db/store/disk.ts';
import type { SourceHome } from '../../admin/admin-host.ts';
import { fileNameFor, firstFreePath, liesIn, saveFile } from '../../admin/own-files.ts';
import { linesOfMacros, textOfMacros } from './card-text.ts';
import { type Definition, type Kind, referencesOf, titleOf, transactionCodesIn } from './definition.ts';
import type { Library } from './library.ts';
import { type FiledDefinition, requireReadable, type Stretch } from './source-index.ts';

interface FileChange {
  readonly file: string;
  /** Undefined for a new file. */
  readonly before: Buffer | undefined;
  /** Undefined removes the file. */
  readonly after: string | undefined;
  /** Where the old file is kept, if the change loses anything of it. */
  readonly backup: string | undefined;
  /** What the user must know before agreeing. */
  readonly notes: readonly string[];
}

type Replacement = readonly [filed: FiledDefinition, fresh: Definition];

const EXTENSIONS: Readonly<Record<Kind, string>> = { DBD: 'dbd', PSB: 'psb', PROGRAM: 'gen' };

/** What saving these definitions does to the files. One with no macros is deleted. Nothing is written yet. */
export function planChanges(library: Library, definitions: readonly Definition[]): FileChange[] {
  const { homes } = library.host.sourcePlaces();
  const newFolder = folderForNew(homeFor(definitions, library, homes));
  const created: FileChange[] = [];
  const inPlace = new Map<string, Replacement[]>();
  for (const definition of definitions) {
    const filed = library.filed.get(titleOf(definition));
    if (!filed) {
      created.push(creation(definition, newFolder));
      continue;
    }
    requireReadable(filed);
    const { file } = filed.stretch;
    const isWritable = homes.some((home) => mayWrite(home, file));
    if (isWritable) inPlace.set(file, [...(inPlace.get(file) ?? []), [filed, definition]]);
    else created.push(override(filed, definition, homeOf(file, homes)?.overrides));
  }
  return [...Array.from(inPlace, ([file, replacements]) => rewrite(file, replacements, library)), ...created];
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

function mayWrite({ folder, isWritable, overrides }: SourceHome, file: string): boolean {
  return (isWritable && liesIn(file, folder)) || (overrides !== undefined && liesIn(file, overrides));
}

function folderForNew(home: SourceHome | undefined): string | undefined {
  return home?.isWritable ? home.folder : home?.overrides;
}

function homeOf(file: string, homes: readonly SourceHome[]): SourceHome | undefined {
  const holds = (folder: string | undefined): boolean => folder !== undefined && liesIn(file, folder);
  return homes.find(({ sourceFolders, overrides }) => [...sourceFolders, overrides].some(holds));
}

/** New definitions join the application of those that they go with, or else the first. */
function homeFor(
  definitions: readonly Definition[],
  library: Library,
  homes: readonly SourceHome[],
): SourceHome | undefined {
  const titles = [...definitions.map(titleOf), ...definitions.flatMap(referencesOf)];
  const file = titles.map((title) => library.filed.get(title)?.stretch.file).find(Boolean);
  return (file === undefined ? undefined : homeOf(file, homes)) ?? homes[0];
}

/** It goes beside its like, if the folder has a subfolder for them. */
function creation(definition: Definition, folder: string | undefined, ...notes: readonly string[]): FileChange {
  if (!folder) throw new UserError('This system has no folder in which to save source.');
  const extension = EXTENSIONS[definition.kind];
  const subfolder = join(folder, extension);
  const home = existsSync(subfolder + sep) && liesIn(subfolder, folder) ? subfolder : folder;
  const file = firstFreePath((n) => join(home, fileNameFor(definition.name + (n > 1 ? `-${n}` : ''), extension)));
  const told = [`${titleOf(definition)} goes into the new file ${file}.`, ...notes];
  return { file, before: undefined, after: textOfMacros(definition.macros), backup: undefined, notes: told };
}

/** An override can replace what the original defines, but cannot take any of it away. */
function override(filed: FiledDefinition, fresh: Definition, overrides: string | undefined): FileChange {
  const original = basename(filed.stretch.file);
  const kept = transactionCodesIn(fresh.macros);
  const lost = fresh.macros.length === 0 ? filed.name : transactionCodesIn(filed.macros).find((c) => !kept.includes(c));
  if (lost) throw new UserError(`${lost} cannot be deleted: IMF may not change ${original}, which defines it.`);
  return creation(fresh, overrides, `It takes the place of the one in ${original}, which stays as it is.`);
}

/** Later stretches and definitions go first, so that the places of earlier ones hold. */
function rewrite(file: string, replacements: readonly Replacement[], library: Library): FileChange {
  const before = readFileSync(file);
  const { text, encoding } = decodeText(before);
  const stretches = [...new Set(replacements.map(([{ stretch }]) => stretch))].sort((a, b) => b.fromLine - a.fromLine);
  let lines = text.split('\n');
  for (const one of stretches) lines = lines.toSpliced(one.fromLine, one.lineCount, ...linesOf(one, replacements));
  const after = lines.join(before.includes('\r\n') ? '\r\n' : '\n');
  const losses = [...lossesOf(replacements, encoding, library)];
  const backup = losses.length > 0 ? firstFreePath((n) => `${file}${n > 1 ? `.${n}` : ''}.bak`) : undefined;
  const titles = replacements.map(([filed]) => titleOf(filed)).join(' and ');
  const notes = [`${titles}: the file ${file} is changed.`, ...losses];
  if (backup) notes.push(`The old file is kept as ${basename(backup)}.`);
  return { file, before, after: after.trim() ? after : undefined, backup, notes };
}

/** What the old file has and the new one will not, in a sentence each. */
function* lossesOf(replacements: readonly Replacement[], encoding: string, library: Library): Generator<string> {
  if (replacements.some(([{ stretch }]) => stretch.isExpanded)) {
    yield 'The file uses macros, symbols or COPY. It will hold only the statements that they give, with no comments.';
  }
  if (encoding !== 'utf-8') yield `The file is in ${encoding.toUpperCase()}, and will be in UTF-8.`;
  for (const [, fresh] of replacements) {
    const title = titleOf(fresh);
    if (fresh.macros.length === 0) yield `${title} is taken out of it.`;
    else if (library.isOvertaken(fresh))
      yield `${title} has changed there since you began, and your draft replaces it.`;
  }
}

function linesOf(stretch: Stretch, replacements: readonly Replacement[]): string[] {
  const macros = replacements
    .filter(([filed]) => filed.stretch === stretch)
    .sort(([a], [b]) => b.start - a.start)
    .reduce((all, [filed, fresh]) => all.toSpliced(filed.start, filed.macros.length, ...fresh.macros), stretch.macros);
  return [...linesOfMacros(macros), ...stretch.tail];
}
