// The unload file, a stored format that docs/loading.md describes. It is text:
//
//   {"imslab":"unload","version":1,"layout":{...}}
//   NAME BASE64 [physical|logical|both|ssp=DIGITS]    for each segment, in hierarchic order
//   {"segments":COUNT,"sha256":"DIGEST"}              of all lines before it, each ending in LF
import * as v from 'valibot';
import { UserError } from '../../base/errors/index.ts';
import type { PlainSegment } from '../../db/dli/index.ts';
import { LAYOUT, type Layout } from '../../db/fields/index.ts';
import { parseJsonObject } from '../../db/store/index.ts';

const VERSION = 1;
const MARK = '{"imslab":"unload"';
const DELETIONS = ['physical', 'logical', 'both'] as const;
/** Before the numbers of the subset pointers that point to a segment. */
const POINTERS = 'ssp=';

export const isUnload = (start: string): boolean => start.startsWith(MARK);

export async function isUnloadFile(path: string): Promise<boolean> {
  const { TextStream } = await import('./readers/text-stream.ts');
  const stream = await TextStream.open(path);
  await stream.close();
  return isUnload(stream.start);
}

export const headerLine = (layout: Layout): string => JSON.stringify({ imslab: 'unload', version: VERSION, layout });

export function readHeader(line: string): Layout {
  const { version, layout } = parseJsonObject(line);
  if (typeof version === 'number' && version > VERSION) {
    throw new UserError(`this unload has version ${version}, which needs a newer imslab`);
  }
  const parsed = v.safeParse(LAYOUT, layout);
  if (parsed.success) return parsed.output;
  throw new UserError("the unload's first line is damaged");
}

export function segmentLine({ segment, data, deleted, subsetPointers }: PlainSegment): string {
  const mark = subsetPointers?.length ? POINTERS + subsetPointers.join('') : deleted;
  return `${segment} ${data.toString('base64')}${mark ? ` ${mark}` : ''}`;
}

/** It does not check the line, since the digest will. */
export function readSegment(line: string): PlainSegment {
  const [segment = '', data = '', mark] = line.split(' ');
  const deleted = DELETIONS.find((path) => path === mark);
  const subsetPointers = mark?.startsWith(POINTERS) ? mark.match(/[1-8]/g)?.map(Number) : undefined;
  return { segment, data: Buffer.from(data, 'base64'), deleted, subsetPointers };
}

export const trailerLine = (segments: number, sha256: string): string => JSON.stringify({ segments, sha256 });

export const isTrailer = (line: string): boolean => line.startsWith('{"segments":') && line.endsWith('}');
