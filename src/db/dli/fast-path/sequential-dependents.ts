import type { Database } from '../schema/database.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import type { Access } from '../storage/access.ts';
import { entriesIn } from '../storage/key-range.ts';
import { decodeOrder, decodeSegment, type Segment, segmentPrefix } from '../storage/layout.ts';
import { twinsOf } from '../storage/read.ts';
import { rootsOfArea } from './areas.ts';

export function sequentialTypeOf(database: Database): SegmentType | undefined {
  return database.types.find(({ definition }) => definition.sequentialDependent);
}

/**
 * What POS reports: a number that rises with each ISRT. A load stores a root's sequential dependents newest first, so
 * their ids would run the wrong way, and they share the position of their root.
 */
export function positionOf({ type, parent, place, id }: Segment): number {
  const [step = 0] = decodeOrder(place.subarray(segmentPrefix(type, 0).length));
  return step < 0 || !parent ? id : parent.id;
}

/** An area's roots. Each record is locked as the current call says. */
export function* rootsIn(access: Access, database: Database, area: string): Generator<Segment> {
  for (const { key, value } of entriesIn(access.read(database), ...rootsOfArea(database, area))) {
    const root = decodeSegment(database.root, undefined, key, value);
    access.lockRecord(root);
    yield root;
  }
}

/** The sequential dependents of some roots, oldest first. */
export function sequentialDependentsOf(access: Access, type: SegmentType, roots: Iterable<Segment>): Segment[] {
  return Array.from(roots, (root) => [...twinsOf(access, type, root)].reverse())
    .flat()
    .map((segment) => ({ segment, position: positionOf(segment) }))
    .sort((one, other) => one.position - other.position)
    .map(({ segment }) => segment);
}
