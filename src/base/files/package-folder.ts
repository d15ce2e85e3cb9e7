import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

function folderWithManifest(folder: string): string {
  const found = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return found ? folder : folderWithManifest(dirname(folder));
}

const PACKAGE_FOLDER = folderWithManifest(dirname(fileURLToPath(import.meta.url)));

/** A path inside the imslab package, whether this code runs from src/ or from the bundle. */
export const packagePath = (...parts: readonly string[]): string => join(PACKAGE_FOLDER, ...parts);

export function isInside(folder: string, path: string): boolean {
  return resolve(path).startsWith(join(resolve(folder), sep));
}

/** Whether a path is among the source and programs that come with the package, which nothing may write to. */
export function isInPackage(path: string): boolean {
  return ['samples', 'mfs', 'programs'].some((folder) => isInside(packagePath(folder), path));
}
