import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type BaseIssue, getDotPath, safeParse } from 'valibot';
import { readTextFile, refusePipe } from '../../base/cards/text-file.ts';
import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { MAX_MANIFEST_BYTES } from '../../base/limits/limits.ts';
import { MANIFEST, type Manifest } from './manifest-schema.ts';

export const MANIFEST_FILE = 'imslab.json';
const MAX_FAULTS = 20;

/** The folder's manifest, or an empty one if it has none. */
export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST_FILE);
  if (!existsSync(file)) return {};
  const result = safeParse(MANIFEST, readJson(file));
  if (result.success) return result.output;
  const faults = result.issues.slice(0, MAX_FAULTS).map((issue) => `${file}: ${describeIssue(issue)}`);
  throw new UserError(faults.join('\n'));
}

export function hasManifest(folder: string): boolean {
  return existsSync(join(folder, MANIFEST_FILE));
}

function describeIssue(issue: BaseIssue<unknown>): string {
  const path = getDotPath(issue) ?? 'the file';
  if (issue.expected === 'never') {
    return `${path} is not a setting. ${didYouMean(path, Object.keys(MANIFEST.entries)) ?? ''}`.trimEnd();
  }
  if (issue.received === 'undefined') return `${path} is missing.`;
  if (issue.kind !== 'schema') return `${path} ${issue.message}.`;
  return `${path} must be ${issue.expected?.toLowerCase()}, not ${issue.received}.`;
}

function readJson(file: string): unknown {
  refusePipe(file);
  const { text } = readTextFile(file, MAX_MANIFEST_BYTES);
  try {
    return JSON.parse(text);
  } catch (error) {
    const [cause = '', position] = messageOf(error).split(/ in JSON at position (\d+)|, (?:\.\.\.)?".*/s);
    const lines = text.slice(0, position === undefined ? strayOffset(text) : Number(position)).split('\n');
    const place = `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
    throw new UserError(`${file}:${place}: this is not valid JSON: ${cause}`);
  }
}

/** V8 gives no position for a stray character. It ends the shortest start of the text that has the same fault. */
function strayOffset(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (hasStrayCharacter(text.slice(0, middle + 1))) high = middle;
    else low = middle + 1;
  }
  return low;
}

function hasStrayCharacter(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return messageOf(error).startsWith('Unexpected token');
  }
}
