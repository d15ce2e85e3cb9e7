// The DEDB scan and delete utilities. Each goes through one area after another, in the order of insertion.

import { didYouMean, UserError } from '../../base/errors/index.ts';
import type { Segment, SegmentType } from '../../db/dli/index.ts';
import {
  Access,
  deleteSegment,
  describeKey,
  positionOf,
  rootsIn,
  sequentialDependentsOf,
  sequentialTypeOf,
} from '../../db/dli/index.ts';
import { SegmentFormat, segmentLayoutOf, treeLine, withoutPadding } from '../../db/fields/index.ts';
import { WHOLE_DATABASE } from '../../db/store/index.ts';
import type { OpenDatabases, Output, ProgressOptions } from '../databases/index.ts';
import { catalogOf, prepareDatabase, reportProgress, withLocked } from '../databases/index.ts';
import { SEGMENTS_PER_TURN } from './scan.ts';

const POSITION_WIDTH = 8;

/** Which sequential dependents: by default, all. Positions are those that POS gives and a scan prints. */
export interface SdepRange extends ProgressOptions {
  readonly area?: string | undefined;
  readonly from?: number | undefined;
  readonly before?: number | undefined;
}

/** Writes a line for each: its area, its position, its root's key and its fields. Returns their number. */
export async function scanSdeps(opened: OpenDatabases, name: string, range: SdepRange, out: Output): Promise<number> {
  const type = await sequentialType(opened, name);
  const { codePage } = type.database;
  const format = new SegmentFormat(segmentLayoutOf(type.definition), codePage);
  const lineOf = (area: string, segment: Segment): string => {
    const root = describeKey(withoutPadding(segment.parent?.key ?? Buffer.alloc(0), codePage.blank), codePage);
    const fields = treeLine({ segment: type.name, level: 1, data: segment.data }, format);
    return `${area}  ${String(positionOf(segment)).padStart(POSITION_WIDTH)}  ${root}  ${fields}`;
  };
  const print = (area: string, segments: Segment[]): ReturnType<Output> =>
    out(segments.map((segment) => lineOf(area, segment)).join(''));
  return withLocked(opened.store, { shared: [name] }, (tables) =>
    inBatches(new Access(tables), type, range, `Scanning ${name}`, print),
  );
}

/** Deletes them and returns their number. It logs its work and commits as it goes, so a stop leaves the newer ones. */
export async function deleteSdeps(opened: OpenDatabases, name: string, range: SdepRange): Promise<number> {
  const type = await sequentialType(opened, name);
  const { store } = opened;
  const unit = store.begin({ program: 'UTILITY', batch: true });
  const lock = (): Promise<void> | undefined => unit.lock({ database: name, key: WHOLE_DATABASE }, 'exclusive');
  try {
    await lock();
    const access = new Access(unit);
    return await inBatches(access, type, range, `Deleting from ${name}`, async (_area, segments) => {
      for (const segment of segments) deleteSegment(access, segment, 'physical');
      unit.commit();
      await Promise.all([lock(), store.flush()]);
    });
  } finally {
    unit.end();
  }
}

async function sequentialType(opened: OpenDatabases, name: string): Promise<SegmentType> {
  const type = sequentialTypeOf(catalogOf(opened, name).database(name));
  if (!type) throw new UserError(`${name} has no sequential dependent: a SEGM with TYPE=SEQ in a DEDB.`);
  await prepareDatabase(opened.store, opened.databases, name);
  return type;
}

async function inBatches(
  access: Access,
  type: SegmentType,
  range: SdepRange,
  activity: string,
  take: (area: string, segments: Segment[]) => Promise<void> | void,
): Promise<number> {
  const { from = 0, before = Number.POSITIVE_INFINITY } = range;
  const { name, areas } = type.database.dbd;
  if (range.area !== undefined && !areas.includes(range.area)) {
    const hint = didYouMean(range.area, areas) ?? `It has ${areas.join(', ')}.`;
    throw new UserError(`${name} has no area ${range.area}. ${hint}`);
  }
  let count = 0;
  for (const area of range.area === undefined ? areas : [range.area]) {
    const all = sequentialDependentsOf(access, type, rootsIn(access, type.database, area));
    const chosen = all.filter((segment) => positionOf(segment) >= from && positionOf(segment) < before);
    for (let start = 0; start < chosen.length; start += SEGMENTS_PER_TURN) {
      const segments = chosen.slice(start, start + SEGMENTS_PER_TURN);
      await take(area, segments);
      count += segments.length;
      await reportProgress(range, { activity, segments: count });
    }
  }
  return count;
}
