import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { UserError } from '../../../base/errors/user-error.ts';
import { type Disk, replaceFile } from '../disk.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../format.ts';
import { parseJsonObject } from '../json-object.ts';
import type { ReconContent } from './records.ts';

/** As in IMS, the registry is kept twice. The first is written first, so it is never the older. */
export const RECON_FILES = ['recon1.json', 'recon2.json'];

const checksumOf = (content: unknown): number => crc32(JSON.stringify(content ?? null));

/** The registry, if the folder has one, and whether both its files are in order. */
export function readRecon(folder: string, id: string): { content: ReconContent | undefined; isWhole: boolean } {
  const paths = RECON_FILES.map((name) => join(folder, name)).filter((path) => existsSync(path));
  const sound = paths.flatMap((path) => contentOf(path, id) ?? []);
  if (paths.length > 0 && sound.length === 0) {
    throw new UserError(
      `DBRC's registry (${paths.join(' and ')}) is damaged, or is from another data folder. Put back a good copy. ` +
        'Or delete it and take new image copies, as the old ones are of no use without it.',
    );
  }
  const [content, second] = sound;
  return { content, isWhole: checksumOf(content) === checksumOf(second) };
}

function contentOf(path: string, folderId: string): ReconContent | undefined {
  const { format, id, checksum, content } = parseJsonObject(readFileSync(path, 'utf8'));
  if (typeof format === 'number') refuseNewerFormat(path, format);
  // The checksum and the format version vouch for the type.
  return id === folderId && checksum === checksumOf(content) ? (content as ReconContent) : undefined;
}

export function writeRecon(disk: Disk, folder: string, id: string, content: ReconContent): void {
  const text = JSON.stringify({ format: FORMAT_VERSION, id, checksum: checksumOf(content), content }, undefined, 2);
  for (const name of RECON_FILES) replaceFile(disk, join(folder, name), Buffer.from(`${text}\n`));
}
