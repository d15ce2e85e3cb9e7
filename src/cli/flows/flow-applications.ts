import { dirname, join, resolve } from 'node:path';
import { isSample } from '../../system/application/application.ts';
import { hasManifest } from '../../system/application/manifest.ts';

/** The applications in whose folders these flows lie. Undefined unless each lies in one that is not a sample. */
export function applicationsOfFlows(files: readonly string[]): string[] | undefined {
  const folders = files.flatMap((file) => applicationAround(dirname(file)) ?? []);
  // The samples run together.
  if (folders.length === 0 || folders.length < files.length || folders.some(isSample)) return undefined;
  return [...new Map(folders.map((folder) => [resolve(folder), folder])).values()];
}

function applicationAround(folder: string): string | undefined {
  if (hasManifest(folder)) return folder;
  const parent = join(folder, '..');
  return resolve(parent) === resolve(folder) ? undefined : applicationAround(parent);
}
