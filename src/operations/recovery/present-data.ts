import { rmSync } from 'node:fs';
import { UserError } from '../../base/errors/user-error.ts';
import { StoreFailure } from '../../db/store/errors.ts';
import { catalogOf, ownerOf } from '../utilities/database-source.ts';
import { saveOldData } from '../utilities/load/start-afresh.ts';
import { recoverability } from './dbrc/recoverability.ts';
import type { Site, UtilityOptions } from './site.ts';

/** Runs a recovery so that it destroys nothing: data that no later recovery could bring back is first unloaded. */
export async function keepingPresentData(
  site: Site,
  members: readonly string[],
  { list }: UtilityOptions,
  recovery: () => Promise<void>,
): Promise<void> {
  for (const name of members) refuseAheadOfLog(site, name);
  const saved = new Map<string, string>();
  try {
    for (const name of members.filter((member) => isOnlyInItsFile(site, member))) {
      await saveOldData(site, name, (file) => saved.set(name, file));
    }
    await recovery();
  } catch (error) {
    // After a failed write it is unknown whether the new files count.
    if (!(error instanceof StoreFailure)) for (const file of saved.values()) rmSync(file);
    throw error;
  }
  for (const [name, file] of saved) list(`No image copy covers what ${name} held until now. It is kept in ${file}`);
}

function isOnlyInItsFile(site: Site, name: string): boolean {
  if (ownerOf(catalogOf(site, name), name) !== name) return false;
  return recoverability(site.store, name) !== undefined && site.store.databases.state(name) === 'present';
}

function refuseAheadOfLog({ store: { databases } }: Site, name: string): void {
  if (!databases.isAheadOfLog(name)) return;
  throw new UserError(
    `${databases.path(name)} holds commits that the log lacks, and a recovery would lose them. If the log is an old ` +
      'copy, put back the right one with its control.json. To recover without those commits, first move the file away.',
  );
}
