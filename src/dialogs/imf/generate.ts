// Generating and deleting definitions: both change the source files, and install the result by online change.

import { formatDiagnostic } from '../../base/cards/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { Definitions } from '../../base/gen/index.ts';
import { wrapped } from '../../base/text/index.ts';
import { Catalog } from '../../db/dli/index.ts';
import { mismatchOf } from '../../operations/databases/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';
import { fileNameFor } from '../admin/index.ts';
import { CLOSE, noticeLines, TEXT_WIDTH } from '../panels/index.ts';
import type { ImfSession } from './editor.ts';
import { type Definition, referencesOf, titleOf, transactionCodesIn } from './source/definition.ts';
import { withDerivedDefinitions } from './source/derived-definitions.ts';
import { applyChanges, planChanges } from './source/file-changes.ts';
import { byTitle, errorsIn, type Library, withReferences } from './source/library.ts';
import { linesOfMacros } from './source/macro.ts';

const REORGANISE = 'It cannot be used until you reorganise it with =IUG.2.3.';

/** An indented line quotes source, and is not wrapped so that it stays aligned with the ^ below it. */
const wrappedDiagnostic = (line: string): string[] =>
  line.length > TEXT_WIDTH && !line.startsWith(' ') ? wrapped(line, TEXT_WIDTH) : [line];

/** What the user must agree to before these definitions are saved. */
const notesOf = (library: Library, changes: readonly Definition[]): string[] =>
  planChanges(library, changes).flatMap(({ notes }) => notes);

/** Shows the source of a draft and its related definitions. On a YES it saves and installs them, and returns true. */
export async function generate({ panels, library }: ImfSession, draft: Definition): Promise<boolean> {
  const { system } = library.host;
  await library.refresh();
  if (!library.drafts().has(titleOf(draft))) throw new UserError(`${titleOf(draft)} is installed as it is.`);
  const { changes, compiled } = await changesFor(library, [draft]);
  const titles = changes.map(titleOf);
  const messages = compiled.diagnostics.filter(({ severity, at }) => severity === 'error' || titles.includes(at.file));
  const diagnostics = messages.flatMap((one) => [...formatDiagnostic(one).split('\n').flatMap(wrappedDiagnostic), '']);
  if (errorsIn(compiled).length > 0) {
    panels.showError('This source has errors, so nothing is saved. Your draft is kept.');
    await panels.browse(`Errors in generating ${titleOf(draft)}`, diagnostics);
    return false;
  }
  const notes = [...notesOf(library, changes), ...changes.flatMap((one) => mismatchWarning(system, one, compiled))];
  const source = changes.flatMap(({ macros }) => ['', ...linesOfMacros(macros)]);
  const warnings = diagnostics.length > 0 ? ['', ...diagnostics] : [];
  let isInstalled = false;
  await panels.show('imf/generate', {
    variables: () => ({ what: titleOf(draft) }),
    text: () => [...notes.flatMap(noticeLines), ...warnings, ...source],
    enter: async ({ answer }) => {
      if (answer !== 'YES') return CLOSE;
      await install(library, changes, notes);
      isInstalled = true;
      panels.tell([`Generated and installed: ${titles.join(', ')}.`, ...stepsLeft(system, draft, notes)].join(' '));
      return CLOSE;
    },
  });
  return isInstalled;
}

/**
 * The definitions that must be generated together with `starts`: the drafts that they depend on, and the drafts of any
 * definition that they would break or take a transaction code from.
 */
async function changesFor(
  library: Library,
  starts: readonly Definition[],
): Promise<{ changes: Definition[]; compiled: Definitions }> {
  const drafts = library.drafts();
  const chosen = withReferences(starts, drafts);
  const changes = withDerivedDefinitions(chosen, library.saved);
  const compiled = await library.compileInSlices(new Map([...library.saved, ...byTitle(changes)]).values());
  const codes = changes.flatMap(({ macros }) => transactionCodesIn(macros));
  const codeOwners = [...library.saved.values()].filter(({ macros }) =>
    transactionCodesIn(macros).some((code) => codes.includes(code)),
  );
  const touched = [...[...changes, ...codeOwners].map(titleOf), ...errorsIn(compiled).map(({ at }) => at.file)];
  const more = [...drafts].filter(([title]) => touched.includes(title) && !byTitle(chosen).has(title));
  return more.length > 0 ? changesFor(library, [...chosen, ...more.map(([, draft]) => draft)]) : { changes, compiled };
}

function mismatchWarning(system: OnlineSystem, { kind, name }: Definition, { dbds }: Definitions): string[] {
  const installed = kind === 'DBD' ? system.resources.libraries.databases.get(name)?.catalog : undefined;
  const catalog = installed && new Catalog(dbds, installed.codePage);
  if (!catalog?.hasStorage(name) || system.control.store.databases.state(name) !== 'present') return [];
  const mismatch = mismatchOf(system.control.store, catalog, name);
  return mismatch ? [`The data in ${name} will not fit: ${mismatch}. ${REORGANISE}`] : [];
}

/** What the user has still to do before the definition can be used. */
function* stepsLeft(system: OnlineSystem, { kind, name }: Definition, notes: readonly string[]): Generator<string> {
  if (notes.some((note) => note.endsWith(REORGANISE))) yield 'Now reorganise: =IUG.2.3';
  if (kind === 'PROGRAM' && !system.resources.libraries.programs.get(name)?.file) {
    yield `To run, it needs a program: ${fileNameFor(name, 'ts')} or .cbl in the application.`;
  }
}

/** True if the user agreed. */
export async function discardDraft({ panels, library }: ImfSession, draft: Definition): Promise<boolean> {
  const isAgreed = await panels.confirm('Discard a draft', [`This discards your draft of ${titleOf(draft)}.`]);
  if (isAgreed) library.dropDraft(draft);
  return isAgreed;
}

/** Removes a definition from its file, after warning about the definitions that depend on it. */
export async function deleteDefinition({ panels, library }: ImfSession, definition: Definition): Promise<void> {
  const title = titleOf(definition);
  library.host.requireAuthority('Deleting a definition');
  await library.refresh();
  const deletion = [{ ...definition, macros: [] }];
  const notes = notesOf(library, deletion);
  const others = [...library.saved.values()].filter((other) => titleOf(other) !== title);
  const users = others.filter((other) => referencesOf(other).includes(title)).map(titleOf);
  const warnings = [...notes];
  if (users.length > 0)
    warnings.push(`Unless other source defines it, these cannot work without it: ${users.join(', ')}.`);
  if (definition.kind === 'DBD') warnings.push('The data of the database stays in the data folder.');
  if (!(await panels.confirm(`Delete ${title}`, warnings))) return;
  await install(library, deletion, notes);
  const wasOverride = library.saved.has(title);
  panels.tell(wasOverride ? `Your ${title} is deleted, and the original is back.` : `${title} is deleted.`);
}

/** Rereads the files, which may have changed while the user was deciding. Restores them if the install fails. */
async function install(library: Library, changes: readonly Definition[], agreed: readonly string[]): Promise<void> {
  const { host } = library;
  host.requireAuthority('Generating');
  await library.refresh();
  const plan = planChanges(library, changes);
  if (!plan.every(({ notes }) => notes.every((note) => agreed.includes(note)))) {
    throw new UserError('The source files have changed meanwhile, so nothing is saved. Press PF3 and try again.');
  }
  const undo = applyChanges(host.disk, plan);
  const refusals = await host.install();
  if (refusals.length > 0) undo();
  await library.refresh();
  if (refusals.length > 0) throw new UserError(`Nothing has changed. ${refusals.join(' ')}`);
  for (const change of changes) library.dropDraft(change);
}
