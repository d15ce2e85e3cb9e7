import { codePageNamed } from '../../../base/codec/code-page.ts';
import type { WalkedSegment } from '../../../db/dli/bulk/walk.ts';
import { SegmentFormat } from '../../../db/fields/segment-format.ts';
import type { OpenDatabases } from '../open-databases.ts';
import type { Output, ProgressOptions } from '../progress.ts';
import { readableLayout, scanDatabase } from '../stored/scan.ts';
import { JsonRecords } from './json-records.ts';
import { treeLine } from './tree-line.ts';

export interface DumpOptions extends ProgressOptions {
  /** JSON Lines that load again, in place of the tree. */
  readonly json?: boolean | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Writes a database with its fields decoded, and returns the number of its segments. The text is safe to show. */
export async function dumpDatabase(
  opened: OpenDatabases,
  name: string,
  output: Output,
  options: DumpOptions = {},
): Promise<number> {
  const { layout, misfit } = await readableLayout(opened, name);
  if (misfit) options.onWarning?.(`DBD ${name} does not fit the data (${misfit}), so this shows it as it was loaded.`);
  const codePage = codePageNamed(layout.codePage);
  const formats = new Map(layout.segments.map((segment) => [segment.name, new SegmentFormat(segment, codePage)]));
  const records = options.json ? new JsonRecords(layout) : undefined;
  let deleted = 0;
  let hasPointers = false;
  const textOf = (segment: WalkedSegment): string => {
    const format = formats.get(segment.segment);
    if (!format) throw new Error(`The layout of ${name} has no segment ${segment.segment}.`);
    if (segment.deleted) deleted++;
    hasPointers ||= Boolean(segment.subsetPointers?.length);
    return records ? records.add(segment, format) : treeLine(segment, format);
  };
  const count = await scanDatabase(opened.store, layout, { ...options, activity: `Dumping ${name}`, output }, textOf);
  if (records) await output(records.end());
  if (records && deleted > 0) {
    options.onWarning?.(`${deleted} segments are deleted on one of their paths. Only an unload keeps that state.`);
  }
  if (records && hasPointers) options.onWarning?.('Subset pointers are set. Only an unload keeps them.');
  return count;
}
