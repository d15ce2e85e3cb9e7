// Roots are stored in the order of their hash. The areas of a DEDB are equal slices of the hash's range, and an area's
// units of work are equal slices of the area, so each is one run of roots and nothing about them is stored.
import type { Dbd } from '../../../base/gen/index.ts';
import type { Database } from '../schema.ts';
import { after, ROOT_PARENT_ID, randomize, rootsFrom, segmentPrefix } from '../storage/layout.ts';

const HASHES = 2 ** 32;

/** Where a key falls among the areas: the whole part is the index of its area. */
const spotOf = ({ areas }: Dbd, key: Buffer): number => (randomize(key) * areas.length) / HASHES;

/** The name of the area that holds the record with this root key. */
export function areaOf(dbd: Dbd, key: Buffer): string {
  return dbd.areas[Math.floor(spotOf(dbd, key))] ?? '';
}

/** Names the unit of work that holds the record with this root key. */
export function unitOfWorkOf(dbd: Dbd, key: Buffer): string {
  const spot = spotOf(dbd, key);
  const area = Math.floor(spot);
  return `${area}.${Math.floor((spot - area) * (dbd.unitsOfWork?.[area] ?? 1))}`;
}

/** The range of entry keys that an area's roots have. */
export function rootsOfArea({ dbd, root }: Database, area: string): [from: Buffer, before: Buffer] {
  const { length } = dbd.areas;
  const end = after(segmentPrefix(root, ROOT_PARENT_ID));
  const startOf = (i: number): Buffer => (i < length ? rootsFrom(root, Math.ceil((i * HASHES) / length)) : end);
  const index = dbd.areas.indexOf(area);
  return [startOf(index), startOf(index + 1)];
}
