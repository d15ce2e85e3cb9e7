import { createHash } from 'node:crypto';
import type { Holdings } from '../database-source.ts';
import type { JobOptions, Output } from '../job.ts';
import { readableLayout, scanDatabase } from '../stored/scan.ts';
import { headerLine, segmentLine, trailerLine } from './unload-format.ts';

/** Writes a database's segments with their layout, even after its DBD has changed or gone. Returns their number. */
export async function unloadDatabase(
  holdings: Holdings,
  name: string,
  output: Output,
  options: JobOptions = {},
): Promise<number> {
  const { layout } = await readableLayout(holdings, name);
  const digest = createHash('sha256');
  const write: Output = (text) => {
    digest.update(text);
    return output(text);
  };
  await write(`${headerLine(layout)}\n`);
  const scan = { ...options, activity: `Unloading ${name}`, output: write };
  const segments = await scanDatabase(holdings.store, layout, scan, (segment) => `${segmentLine(segment)}\n`);
  await output(`${trailerLine(segments, digest.digest('hex'))}\n`);
  return segments;
}
