import { UserError } from '../../../base/errors/user-error.ts';
import { type Database, isIndex } from '../schema/database.ts';
import type { Relationship } from '../schema/relationship.ts';
import { indexedDatabase, indexesKeptIn, type SecondaryIndex } from '../schema/secondary-index.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import {
  type Anchor,
  invertedRoute,
  logicalRoute,
  physicalRoute,
  primaryIndexRoute,
  type Route,
  secondaryIndexRoute,
} from './route.ts';
import type { ViewNode } from './view.ts';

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
