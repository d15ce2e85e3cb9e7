import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { isAbsolute, join, resolve, sep } from 'node:path';
import { UserError } from '../../base/errors/index.ts';

/** Gives the path that a job's name for a file stands for. Throws a UserError if the job may not use it. */
export type FileFinder = (name: string, purpose: 'read' | 'write') => string;

const PLAIN_NAME = /^[\w@#$][\w@#$.-]{0,99}$/;
/** Windows takes these for devices, in any folder and whatever follows the dot. */
export const DEVICE_NAME = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** For a job from the command line, whose user can reach any file anyway. It may also read in `applicationFolders`. */
export function filesBeside(folder: string, applicationFolders: readonly string[] = []): FileFinder {
  return (name, purpose) => {
    const candidates = purpose === 'read' ? [folder, ...applicationFolders] : [];
    return resolve(candidates.find((each) => existsSync(resolve(each, name))) ?? folder, name);
  };
}

/**
 * For a job from a terminal. It writes only in the data folder's `datasets`, and reads there or in an application's
 * folder.
 */
export function confinedFiles(dataFolder: string, applicationFolders: readonly string[] = []): FileFinder {
  const datasets = join(dataFolder, 'datasets');
  return (name, purpose) => {
    const parts = name.split('/');
    const isPlain = parts.every((part) => PLAIN_NAME.test(part) && !DEVICE_NAME.test(part));
    if (isAbsolute(name) || !isPlain || (purpose === 'write' && parts.length > 1)) {
      const example = purpose === 'write' ? 'EDUDB.UNLOAD' : 'data/courses.csv';
      throw new UserError(`From a terminal, a file has a plain name such as ${example}. '${name}' is not one.`);
    }
    if (purpose === 'write') {
      mkdirSync(datasets, { recursive: true });
      return within(datasets, name);
    }
    const folder = [datasets, ...applicationFolders].find((each) => existsSync(join(each, name)));
    if (!folder) throw new UserError(`There is no file ${name} in ${datasets} or in an application's folder.`);
    return within(folder, name);
  };
}

/** A symbolic link could lead anywhere. */
function within(folder: string, name: string): string {
  const path = join(folder, name);
  if (!existsSync(path) || realpathSync(path).startsWith(realpathSync(folder) + sep)) return path;
  throw new UserError(`${name} leads outside ${folder}.`);
}
