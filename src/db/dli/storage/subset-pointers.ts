import type { Database, SegmentType } from '../schema.ts';
import type { Access } from './access.ts';
import type { Segment } from './layout.ts';
import { after, entriesIn, kindPrefix, ROOT_PARENT_ID, segmentPrefix, subsetPointerKey } from './layout.ts';

/** The entry key of the twin that one of a parent's pointers points to. Undefined if the pointer is zero. */
export function subsetStart(access: Access, type: SegmentType, parent: Segment, number: number): Buffer | undefined {
  return access.read(type.database).get(subsetPointerKey(type, parent.id, number));
}

/**
 * Sets a pointer into the chain of `twin` to the first twin that is not below `from`. With no such twin, or no `from`,
 * it becomes zero.
 */
export function pointFrom(access: Access, twin: Segment, number: number, from: Buffer | undefined): void {
  const { type, parent } = twin;
  const parentId = parent?.id ?? ROOT_PARENT_ID;
  const table = access.change(twin);
  const key = subsetPointerKey(type, parentId, number);
  const entryKey = from && table.first(from, after(segmentPrefix(type, parentId)))?.key;
  if (entryKey) table.put(key, entryKey);
  else table.remove(key);
}

/** The numbers of the pointers that point to a segment. */
export function pointersTo(access: Access, { type, parent, entryKey }: Segment): number[] {
  if (!parent) return [];
  const pointers = [...entriesIn(access.read(type.database), subsetPointerKey(type, parent.id))];
  return pointers.filter(({ value }) => value.equals(entryKey)).map(({ key }) => key.readUInt8(key.length - 1));
}

/** Passes the pointers of a deleted segment on to its next twin. */
export function movePointersOff(access: Access, deleted: Segment): void {
  for (const number of pointersTo(access, deleted)) pointFrom(access, deleted, number, after(deleted.entryKey));
}

export function hasSubsetPointers(access: Access, database: Database): boolean {
  return !entriesIn(access.read(database), kindPrefix('subset pointer')).next().done;
}
