// How each sensitive segment is reached in storage: physically, by a logical relationship or by an index.

import { UserError } from '../../../base/errors/index.ts';
import type { Database, Relationship, SecondaryIndex, SegmentType } from '../schema.ts';
import { indexedDatabase, indexesKeptIn, isIndex } from '../schema.ts';
import { type Access, concatenatedKey, isLive, reread, segmentAtAddress } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { decodeSegment, linkPrefix, ROOT_PARENT_ID, segmentPrefix, UNUSED_ID } from '../storage/layout.ts';
import { isLinked, mirrored } from '../storage/links.ts';
import type { Path, ViewNode } from './view.ts';

/** Which of the stored segments behind the parent's occurrence a route starts from. */
type Anchor = 'segment' | 'destination' | 'pair';

/** How a sensitive segment is reached from its parent. On every route, twins are a range of keys in one table. */
export interface Route {
  readonly kind: 'physical' | 'logical' | 'inverted' | 'secondary index' | 'primary index';
  readonly anchor: Anchor;
  /** On a logical route, the relationship that it follows from the logical parent. */
  readonly followed: Relationship | undefined;
  /** The type of the stored segments that it leads to. */
  readonly type: SegmentType;
  /** The type whose fields describe `imageOf`. */
  readonly shownAs: SegmentType;
  /** The database whose table holds the range. */
  readonly database: Database;
  readonly keyLength: number;
  /** Whether twins are in key order, or hashed, so that `prefix` takes a key. */
  readonly isKeyed: boolean;
  readonly isHashed: boolean;
  /** Whether the prefix for a key is the whole entry key. */
  readonly isUnique: boolean;
  /** The prefix of the entry keys of the twins under a parent, or with `key`, of the twins that have that key. */
  prefix(parent: Path, key?: Buffer): Buffer;
  /** Locks what a look-up by this key depends on, so that it waits for an insert or delete that is not committed. */
  lockKey(access: Access, key: Buffer): void;
  /** The segment that an entry of the range stands for. Its record is locked. */
  follow(access: Access, parent: Path, entryKey: Buffer, value: Buffer): Segment | undefined;
  /** False if the segment has been deleted on this route. */
  shows(segment: Segment): boolean;
  /** The segment's data as seen from this side. */
  imageOf(segment: Segment): Buffer;
  keyOf(segment: Segment, entryKey: Buffer): Buffer;
}

/** The physical types behind a segment of a DBD: the one it stands for, and any that it is concatenated with. */
export function sourcesOf(segment: SegmentType): [SegmentType, ...SegmentType[]] {
  const [first, ...others] = isLogical(segment.database) ? segment.definition.sources : [];
  return first ? [segment.resolve(first), ...others.map((source) => segment.resolve(source))] : [segment];
}

export function isLogical(database: Database): boolean {
  return database.dbd.organisation === 'LOGICAL';
}

export function rootRoute(type: SegmentType, sequence: SecondaryIndex | undefined): Route {
  if (sequence) return secondaryIndexRoute(sequence);
  if (type.parent) throw new UserError(`${type} is not a root, so only PROCSEQ can make it the root of a PCB`);
  const indexed = isIndex(type.database.dbd) ? indexedDatabase(type.database) : undefined;
  const isPrimaryIndex = indexed && indexesKeptIn(indexed, type.database.name).length === 0;
  return isPrimaryIndex ? primaryIndexRoute(type, indexed.root) : physicalRoute(type, 'segment');
}

/** Finds how `type` is connected to one of the segments behind its parent in the PCB. */
export function dependentRoute(type: SegmentType, parent: ViewNode): Route {
  const { route, destination } = parent;
  const anchors: [Anchor, SegmentType | undefined][] = [
    ['segment', route.type],
    ['destination', destination],
    ['pair', destination && route.type.relationship?.physicalPair],
  ];
  const [anchor] = anchors.find(([, above]) => above && type.parent === above) ?? [];
  if (anchor) return childRoute(type, anchor);
  if (destination?.parent === type) return invertedRoute(type, 'destination');
  if (route.type.parent === type) return invertedRoute(type, 'segment');
  throw new UserError(`${type} is neither a child nor the parent of what ${parent.name} stands for`);
}

function childRoute(type: SegmentType, anchor: Anchor): Route {
  const [source] = type.definition.sources;
  if (!source) return physicalRoute(type, anchor);
  const { relationship } = type.resolve(source);
  if (relationship?.virtualPair !== type) throw new UserError(`no LCHILD has PAIR= for ${type}`);
  return logicalRoute(relationship, type, anchor);
}

/** The parent at the far end of the logical child that a route leads to. */
export function farParent(route: Route, relationship: Relationship): SegmentType {
  return route.kind === 'logical' ? relationship.physicalParent : relationship.logicalParent;
}

/** To the roots of a database, or to physical children. */
function physicalRoute(type: SegmentType, anchor: Anchor): Route {
  const { database } = type;
  return {
    kind: 'physical',
    anchor,
    followed: undefined,
    type,
    shownAs: type,
    database,
    keyLength: type.keyLength,
    isKeyed: type.keyLength > 0,
    isHashed: type.isHashed,
    isUnique: type.isUnique,
    prefix: (parent, key) => segmentPrefix(type, parent ? (parent[anchor]?.id ?? UNUSED_ID) : ROOT_PARENT_ID, key),
    lockKey(access, key) {
      if (!type.parent) access.lockKey(database, key);
    },
    follow(access, parent, entryKey, value) {
      const segment = decodeSegment(type, parent?.[anchor], entryKey, value);
      if (!parent) access.lockRecord(segment);
      return segment;
    },
    shows: isLive,
    imageOf: (segment) => segment.data,
    keyOf: (segment) => segment.key,
  };
}

/** From a logical parent to its logical children, which appear as their virtual pair. */
function logicalRoute(relationship: Relationship, pair: SegmentType, anchor: Anchor): Route {
  const { child } = relationship;
  return {
    ...physicalRoute(child, anchor),
    kind: 'logical',
    followed: relationship,
    shownAs: pair,
    keyLength: pair.keyLength,
    isKeyed: pair.keyLength > 0,
    isUnique: false,
    prefix: (parent, key) => linkPrefix(child, concatenatedKey(anchorIn(parent, anchor)), key),
    follow: (access, _parent, _entryKey, address) => segmentAtAddress(access, child.database, address),
    shows: isLinked,
    imageOf: (segment) => mirrored(relationship, segment),
    keyOf: (segment) => pair.keyIn(mirrored(relationship, segment)),
  };
}

/** Upwards, from a segment to its physical parent. */
function invertedRoute(type: SegmentType, anchor: Anchor): Route {
  const parentOf = (below: Path): Segment => {
    const segment = anchorIn(below, anchor);
    return segment.parent ?? segment;
  };
  return {
    ...physicalRoute(type, anchor),
    kind: 'inverted',
    isKeyed: false,
    isHashed: false,
    prefix: (below) => parentOf(below).entryKey,
    follow: (access, below) => reread(access, parentOf(below)),
    shows: () => true,
  };
}

/** To the targets of a secondary index, in its order. The search field stands in for their key. */
function secondaryIndexRoute({ target, pointer, constant, searchLength }: SecondaryIndex): Route {
  const keyStart = segmentPrefix(pointer, ROOT_PARENT_ID, constant).length;
  const isWholeKey = pointer.keyLength === constant.length + searchLength;
  const withConstant = (key: Buffer | undefined): Buffer => (key ? Buffer.concat([constant, key]) : constant);
  return {
    ...physicalRoute(target, 'segment'),
    kind: 'secondary index',
    database: pointer.database,
    keyLength: searchLength,
    isKeyed: true,
    isHashed: false,
    isUnique: isWholeKey && pointer.isUnique,
    prefix: (_parent, key) => segmentPrefix(pointer, ROOT_PARENT_ID, withConstant(key)),
    lockKey(access, key) {
      if (isWholeKey) access.lockKey(pointer.database, withConstant(key));
    },
    follow(access, _parent, entryKey, value) {
      const source = decodeSegment(pointer, undefined, entryKey, value).pointer;
      return source && segmentAtAddress(access, target.database, source, target.path.length);
    },
    keyOf: (_segment, entryKey) => entryKey.subarray(keyStart, keyStart + searchLength),
  };
}

/** A primary index is not stored. Read as a database, it is the keys of the roots. */
function primaryIndexRoute(pointer: SegmentType, root: SegmentType): Route {
  return {
    ...physicalRoute(root, 'segment'),
    kind: 'primary index',
    shownAs: pointer,
    imageOf: (segment) => Buffer.concat([segment.key], pointer.bytes),
  };
}

function anchorIn(parent: Path, anchor: Anchor): Segment {
  const segment = parent?.[anchor];
  if (!segment) throw new Error(`A route starts from the ${anchor} of an occurrence that has none`);
  return segment;
}
