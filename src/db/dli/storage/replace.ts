import { isIndex } from '../schema/database.ts';
import { indexedDatabase, indexesKeptIn } from '../schema/secondary-index.ts';
import { failWith } from '../status-error.ts';
import type { Access } from './access.ts';
import { systemLength, updateIndexes } from './index-entries.ts';
import type { Segment } from './layout.ts';
import { linkPrefixOf, pairData, physicalPairOf } from './links.ts';
import { isLive } from './read.ts';
import { rewrite } from './write.ts';

/** Whether `data` differs from the segment in what places it: its key, its logical keys, or what an index keeps up. */
export function changesKey(segment: Segment, data: Buffer): boolean {
  const { type, parent } = segment;
  const { database, relationship } = type;
  if (!type.keyIn(data).equals(segment.key)) return true;
  if (relationship) return !linkPrefixOf(relationship, { parent, data }).equals(linkPrefixOf(relationship, segment));
  if (!isIndex(database.dbd)) return false;
  const length = Math.max(...indexesKeptIn(indexedDatabase(database), database.name).map(systemLength));
  return !data.subarray(0, length).equals(segment.data.subarray(0, length));
}

/** Replaces the data of a segment that was just read, and that of its physical pair. Refuses with DA or NI. */
export function replaceSegment(access: Access, segment: Segment, data: Buffer): Segment {
  if (data.equals(segment.data)) return segment;
  const { relationship } = segment.type;
  const pair = relationship && physicalPairOf(access, relationship, segment);
  const replaced = replaceOne(access, segment, data);
  if (relationship && pair) replaceOne(access, pair, pairData(relationship, replaced));
  return replaced;
}

function replaceOne(access: Access, segment: Segment, data: Buffer): Segment {
  if (changesKey(segment, data)) failWith('DA');
  const replaced = { ...segment, data };
  rewrite(access, replaced);
  if (isLive(segment)) updateIndexes(access, segment, replaced);
  return replaced;
}
