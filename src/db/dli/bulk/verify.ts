import type { Catalog } from '../catalog.ts';
import { type Database, indexedDatabase, indexesKeptIn, isIndex, type SecondaryIndex } from '../schema.ts';
import { Access, childrenOf, isLive, segmentAt, segmentAtAddress, type Tables } from '../storage/access.ts';
import { entryFor, systemLength } from '../storage/index-entries.ts';
import { addressOf, type EntryKind, entriesIn, kindPrefix, type Segment, startsWith } from '../storage/layout.ts';
import { isLinked, linkKeyOf, logicalChildrenOf } from '../storage/links.ts';
import { hasSubsetPointers, pointersTo } from '../storage/subset-pointers.ts';
import { prefixFor } from '../storage/write.ts';
import { describeSegment, lengthFault, relationshipFault } from './describe.ts';
import { storedSegments } from './walk.ts';

/**
 * Checks one database that has storage, and yields a sentence for each fault: in its structure, its logical
 * relationships and its segments' index entries, or for an index in its entries' sources. To check everything, call it
 * for each of `catalog.related(name)`. It takes no locks.
 */
export function* verify(catalog: Catalog, name: string, tables: Tables): Generator<string> {
  const access = new Access(tables);
  const database = catalog.database(name);
  const faults = isIndex(database.dbd) ? indexFaults(access, database) : databaseFaults(access, database);
  try {
    for (const fault of faults) yield `${name}: ${fault}`;
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
    yield `${name}: an entry is too short for its own header, so the check cannot go on`;
  }
}

function* databaseFaults(access: Access, database: Database): Generator<string> {
  let segments = 0;
  let links = 0;
  let pointers = 0;
  const hasPointers = hasSubsetPointers(access, database);
  for (const segment of storedSegments(access, database)) {
    segments++;
    if (segment.type.relationship) links++;
    if (hasPointers) pointers += pointersTo(access, segment).length;
    yield* segmentFaults(access, segment);
    yield* linkFaults(access, segment);
  }
  const orphans = countEntries(access, database, 'segment') - segments;
  if (orphans > 0) yield `segments that no root leads to: ${orphans}`;
  const strayLinks = countEntries(access, database, 'link') - links;
  if (strayLinks > 0) yield `links that belong to no logical child: ${strayLinks}`;
  const strayPointers = countEntries(access, database, 'subset pointer') - pointers;
  if (strayPointers > 0) yield `subset pointers that point to no twin: ${strayPointers}`;
}

function* segmentFaults(access: Access, segment: Segment): Generator<string> {
  const { type, parent, entryKey, data } = segment;
  const fault = (text: string): string => `${describeSegment(segment)} ${text}`;
  const badLength = lengthFault(type, data);
  if (badLength) yield fault(badLength);
  if (parent?.type !== type.parent) yield fault(`is stored under a ${parent?.type.name}`);
  if (!startsWith(entryKey, prefixFor({ type, parent, data }))) yield fault('is stored under another key');
  if (!isLive(segment)) {
    if (!isNeeded(access, segment)) yield fault('is deleted, and still stored though nothing leads to it');
    return;
  }
  for (const index of type.indexes) {
    const entry = entryFor(index, segment);
    if (!entry || isSameEntry(index, entry, segmentAt(access, index.pointer, undefined, entry.entryKey))) continue;
    yield fault(`lacks its entry in index ${index.pointer.database.name}`);
  }
}

function isNeeded(access: Access, segment: Segment): boolean {
  const { relationship, logicalChildren } = segment.type;
  if (relationship?.virtualPair && isLinked(segment)) return true;
  const holders = [childrenOf(access, segment), ...logicalChildren.map((to) => logicalChildrenOf(access, to, segment))];
  return holders.some((holder) => !holder.next().done);
}

function* linkFaults(access: Access, child: Segment): Generator<string> {
  const { database, relationship } = child.type;
  if (!relationship) return;
  const link = access.read(database).get(linkKeyOf(relationship, child));
  if (!link?.equals(addressOf(child))) yield `${describeSegment(child)} has no link from its logical parent`;
  const fault = relationshipFault(access, relationship, child);
  if (fault) yield fault;
}

function* indexFaults(access: Access, database: Database): Generator<string> {
  const indexed = indexedDatabase(database);
  const indexes = indexesKeptIn(indexed, database.name);
  for (const entry of storedSegments(access, database)) {
    const source = entry.pointer && segmentAtAddress(access, indexed, entry.pointer);
    const isCalledFor = (index: SecondaryIndex): boolean =>
      source?.type === index.source && isLive(source) && isSameEntry(index, entry, entryFor(index, source));
    if (!indexes.some(isCalledFor)) yield `${describeSegment(entry)} matches no segment of ${indexed.name}`;
  }
}

function isSameEntry(index: SecondaryIndex, entry: Segment, other: Segment | undefined): boolean {
  if (!entry.pointer || !other?.pointer?.equals(entry.pointer) || !other.entryKey.equals(entry.entryKey)) return false;
  return startsWith(other.data, entry.data.subarray(0, systemLength(index)));
}

function countEntries(access: Access, database: Database, kind: EntryKind): number {
  let count = 0;
  for (const _ of entriesIn(access.read(database), kindPrefix(kind))) count++;
  return count;
}
