import { rmSync } from 'node:fs';
import { UserError } from '../../base/errors/user-error.ts';
import { StoreFailure } from '../../db/store/errors.ts';
import { catalogOf, ownerOf } from '../databases/open-databases.ts';
import { saveOldData } from '../utilities/unload.ts';
import { recoverability } from './dbrc/recoverability.ts';
import type { RecoveryEnvironment, UtilityOptions } from './environment.ts';

/** Runs a recovery so that it destroys nothing: data that no later recovery could bring back is first unloaded. */
export async function keepingPresentData(
  env: RecoveryEnvironment,
  members: readonly string[],
  { list }: UtilityOptions,
  recovery: () => Promise<void>,
): Promise<void> {
  for (const name of members) refuseAheadOfLog(env, name);
  const saved = new Map<string, string>();
  try {
    for (const name of members.filter((member) => isOnlyInItsFile(env, member))) {
      await saveOldData(env, name, (file) => saved.set(name, file));
    }
    await recovery();
  } catch (error) {
    // After a failed write it is unknown whether the new files count.
    if (!(error instanceof StoreFailure)) for (const file of saved.values()) rmSync(file);
    throw error;
  }
  for (const [name, file] of saved) list(`No image copy covers what ${name} held until now. It is kept in ${file}`);
}

function isOnlyInItsFile(env: RecoveryEnvironment, name: string): boolean {
  if (ownerOf(catalogOf(env, name), name) !== name) return false;
  return recoverability(env.store, name) !== undefined && env.store.databases.state(name) === 'present';
}

function refuseAheadOfLog({ store: { databases } }: RecoveryEnvironment, name: string): void {
  if (!databases.isAheadOfLog(name)) return;
  throw new UserError(
    `${databases.path(name)} holds commits that the log lacks, and a recovery would lose them. If the log is an old ` +
      'copy, put back the right one with its control.json. To recover without those commits, first move the file away.',
  );
}
