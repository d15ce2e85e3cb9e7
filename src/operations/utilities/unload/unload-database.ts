import { createHash } from 'node:crypto';
import type { OpenDatabases } from '../open-databases.ts';
import type { Output, ProgressOptions } from '../progress.ts';
import { readableLayout, scanDatabase } from '../stored/scan.ts';
import { headerLine, segmentLine, trailerLine } from './unload-format.ts';

/** Writes a database's segments with their layout, even after its DBD has changed or gone. Returns their number. */
export async function unloadDatabase(
  opened: OpenDatabases,
  name: string,
  output: Output,
  options: ProgressOptions = {},
): Promise<number> {
  const { layout } = await readableLayout(opened, name);
  const digest = createHash('sha256');
  const write: Output = (text) => {
    digest.update(text);
    return output(text);
  };
  await write(`${headerLine(layout)}\n`);
  const scan = { ...options, activity: `Unloading ${name}`, output: write };
  const segments = await scanDatabase(opened.store, layout, scan, (segment) => `${segmentLine(segment)}\n`);
  await output(`${trailerLine(segments, digest.digest('hex'))}\n`);
  return segments;
}
