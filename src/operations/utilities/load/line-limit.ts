import { getHeapStatistics } from 'node:v8';
import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_JSON_LINE_MB, MEGABYTE } from '../../../base/limits/limits.ts';

/** How many times its own size a line of JSON can take once it is parsed. */
const EXPANSION = 32;
/** The part of V8's heap limit that is for new objects alone. */
const YOUNG_MEGABYTES = 48;

/** Throws a UserError for a line that could exhaust this process's heap. `place` is its FILE:LINE. */
export function refuseOversizedLine(bytes: number, place: string): void {
  const affordable = Math.floor((getHeapStatistics().heap_size_limit / MEGABYTE - YOUNG_MEGABYTES) / EXPANSION);
  const limit = Math.max(1, Math.min(affordable, MAX_JSON_LINE_MB));
  if (bytes <= limit * MEGABYTE) return;
  const cure =
    limit < MAX_JSON_LINE_MB ? ' A larger heap, as with NODE_OPTIONS=--max-old-space-size=2048, raises it.' : '';
  throw new UserError(`${place}: this line is longer than the limit of ${limit} MB.${cure}`);
}
