import { UserError } from '../../base/errors/user-error.ts';
import type { Session } from './editor.ts';
import type { Definition } from './source/definition.ts';
import { applyChanges, planChanges } from './source/file-changes.ts';
import type { Library } from './source/library.ts';

/** What the user must agree to before these definitions are saved. */
export function notesOf(library: Library, changes: readonly Definition[]): string[] {
  return planChanges(library, changes).flatMap(({ notes }) => notes);
}

/** The files are read again, since any time may have passed. If the change cannot be installed, they are put back. */
export async function install(
  { library }: Session,
  changes: readonly Definition[],
  agreed: readonly string[],
): Promise<void> {
  const { host } = library;
  host.requireAuthority('Generating');
  library.refresh();
  const plan = planChanges(library, changes);
  if (!plan.every(({ notes }) => notes.every((note) => agreed.includes(note)))) {
    throw new UserError('The source files have changed meanwhile, so nothing is saved. Press PF3 and try again.');
  }
  const undo = applyChanges(host.disk, plan);
  const refusals = await host.install();
  if (refusals.length > 0) undo();
  library.refresh();
  if (refusals.length > 0) throw new UserError(`Nothing has changed. ${refusals.join(' ')}`);
  for (const change of changes) library.dropDraft(change);
}
