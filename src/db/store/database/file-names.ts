import { join } from 'node:path';
import { UserError } from '../../../base/errors/index.ts';
import { hexOf } from '../../../base/text/index.ts';

const LONGEST_NAME = 64;
const WINDOWS_DEVICE = /^(?:CON|PRN|AUX|NUL|COM\d|LPT\d)$/;
export const PENDING_SUFFIX = '.load';

export const databaseFolder = (folder: string): string => join(folder, 'databases');

const escaped = (text: string): string => hexOf(Buffer.from(text)).replace(/../g, '%$&');

/** Everything but capitals and digits is escaped, so a name is safe in any shell and on any file system. */
export function fileStem(name: string): string {
  if (name === '' || Buffer.byteLength(name) > LONGEST_NAME) {
    throw new UserError(`A database name has 1 to ${LONGEST_NAME} characters, but this one has ${name.length}.`);
  }
  return WINDOWS_DEVICE.test(name) ? name.replace(/^./, escaped) : name.replace(/[^A-Z0-9]+/g, escaped);
}

export function databasePath(folder: string, name: string): string {
  return join(databaseFolder(folder), `${fileStem(name)}.db`);
}

/** Where a load builds a database's next file. */
export function pendingPath(folder: string, { name, loadId }: { name: string; loadId: string }): string {
  return join(databaseFolder(folder), `${fileStem(name)}.${loadId.replace(/[^0-9a-f]/g, '')}${PENDING_SUFFIX}`);
}
