import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, UserError } from '../../../base/errors/user-error.ts';
import { systemDisk } from '../../../db/store/disk.ts';
import { systemErrorCode } from '../../../db/store/errors.ts';
import { TextStream } from '../load/text-stream.ts';
import type { OpenDatabases } from '../open-databases.ts';
import type { ProgressOptions } from '../progress.ts';
import { unloadDatabase } from './unload-database.ts';
import { isUnload } from './unload-format.ts';

/** Unloads to a file, which appears whole and on disk or not at all. It replaces no file but an earlier unload. */
export async function unloadToFile(
  opened: OpenDatabases,
  name: string,
  path: string,
  options: ProgressOptions = {},
): Promise<number> {
  const draft = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await checkReplaceable(path);
    const file = await open(draft, 'wx');
    let segments: number;
    try {
      segments = await unloadDatabase(opened, name, (text) => file.appendFile(text), options);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
    systemDisk(true).syncFolder(dirname(path));
    return segments;
  } catch (thrown) {
    await rm(draft, { force: true }).catch(() => {});
    const code = systemErrorCode(thrown);
    if (code === undefined) throw thrown;
    throw new UserError(`Cannot write ${path}: ${code === 'ENOENT' ? 'there is no such folder' : messageOf(thrown)}.`);
  }
}

async function checkReplaceable(path: string): Promise<void> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (stats.isFile()) {
    const stream = await TextStream.open(path);
    await stream.close();
    if (stats.size === 0 || isUnload(stream.start)) return;
  }
  throw new UserError(`${path} exists and is not an unload. Choose another name, or leave it out for standard output.`);
}
