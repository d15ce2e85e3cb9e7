import { formatDiagnostic } from '../../base/cards/format-diagnostic.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Definitions } from '../../base/gen/compile-sources.ts';
import { wrapped } from '../../base/text/wrapped.ts';
import { Catalog } from '../../db/dli/catalog.ts';
import { misfitOf } from '../../operations/utilities/stored/description.ts';
import { fileNameFor } from '../admin/own-files.ts';
import { CLOSE } from '../panels/panel-use.ts';
import { noticeLines, TEXT_WIDTH } from '../panels/panels.ts';
import type { Session } from './editor.ts';
import { install, notesOf } from './install.ts';
import { linesOfMacros } from './source/card-text.ts';
import { withCompanions } from './source/companions.ts';
import { type Definition, titleOf, transactionCodesIn } from './source/definition.ts';
import { byTitle, compileAll, errorsIn, type Library, withReferences } from './source/library.ts';

/** Shows a draft's source with all that goes with it, and on a YES saves and installs it. True if it did. */
export async function generate(session: Session, draft: Definition): Promise<boolean> {
  const { panels, library } = session;
  library.refresh();
  if (!library.drafts().has(titleOf(draft))) throw new UserError(`${titleOf(draft)} is installed as it is.`);
  const { changes, compiled } = gather(library, [draft]);
  const titles = changes.map(titleOf);
  const told = compiled.diagnostics.filter(({ severity, at }) => severity === 'error' || titles.includes(at.file));
  const diagnostics = told.flatMap((one) => [...formatDiagnostic(one).split('\n').flatMap(fitted), '']);
  if (errorsIn(compiled).length > 0) {
    panels.complain('The compilers refuse this source, so nothing is saved. Your draft is kept.');
    await panels.browse(`Errors in generating ${titleOf(draft)}`, diagnostics);
    return false;
  }
  const notes = [...notesOf(library, changes), ...changes.flatMap((one) => misfitNote(library, one, compiled))];
  const source = changes.flatMap(({ macros }) => ['', ...linesOfMacros(macros)]);
  const warnings = diagnostics.length > 0 ? ['', ...diagnostics] : [];
  let isInstalled = false;
  await panels.show('imf/generate', {
    variables: () => ({ what: titleOf(draft) }),
    text: () => [...notes.flatMap(noticeLines), ...warnings, ...source],
    enter: async ({ answer }) => {
      if (answer !== 'YES') return CLOSE;
      await install(session, changes, notes);
      isInstalled = true;
      panels.tell([`Generated and installed: ${titles.join(', ')}.`, ...stepsLeft(library, draft, notes)].join(' '));
      return CLOSE;
    },
  });
  return isInstalled;
}

/**
 * All that must be generated together with `starts`: the drafts that they rest on, and the drafts of whatever they
 * would break or take a transaction from.
 */
function gather(library: Library, starts: readonly Definition[]): { changes: Definition[]; compiled: Definitions } {
  const drafts = library.drafts();
  const chosen = withReferences(starts, drafts);
  const changes = withCompanions(chosen, library.filed);
  const compiled = compileAll(new Map([...library.filed, ...byTitle(changes)]).values());
  const codes = changes.flatMap(({ macros }) => transactionCodesIn(macros));
  const codeOwners = [...library.filed.values()].filter(({ macros }) =>
    transactionCodesIn(macros).some((code) => codes.includes(code)),
  );
  const touched = [...[...changes, ...codeOwners].map(titleOf), ...errorsIn(compiled).map(({ at }) => at.file)];
  const more = [...drafts].filter(([title]) => touched.includes(title) && !byTitle(chosen).has(title));
  return more.length > 0 ? gather(library, [...chosen, ...more.map(([, draft]) => draft)]) : { changes, compiled };
}

const REORGANISE = 'It cannot be used until you reorganise it with =IUG.2.3.';

function misfitNote({ host: { tm } }: Library, { kind, name }: Definition, { dbds }: Definitions): string[] {
  const installed = kind === 'DBD' ? tm.resources.libraries.databases.get(name)?.catalog : undefined;
  const catalog = installed && new Catalog(dbds, installed.codePage);
  if (!catalog?.hasStorage(name) || tm.store.databases.state(name) !== 'present') return [];
  const misfit = misfitOf(tm.store, catalog, name);
  return misfit ? [`The data in ${name} will not fit: ${misfit}. ${REORGANISE}`] : [];
}

/** What the user has still to do before the definition can be used. */
function* stepsLeft(
  { host: { tm } }: Library,
  { kind, name }: Definition,
  notes: readonly string[],
): Generator<string> {
  if (notes.some((note) => note.endsWith(REORGANISE))) yield 'Now reorganise: =IUG.2.3';
  if (kind === 'PROGRAM' && !tm.resources.libraries.programs.get(name)?.file) {
    yield `To run, it needs a program: ${fileNameFor(name, 'ts')} or .cbl in the application.`;
  }
}

/** A quoted card is indented, and must stay whole above its pointer. */
function fitted(line: string): string[] {
  return line.length > TEXT_WIDTH && !line.startsWith(' ') ? wrapped(line, TEXT_WIDTH) : [line];
}
