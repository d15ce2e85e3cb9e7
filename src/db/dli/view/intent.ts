import type { SegmentType } from '../schema/segment-type.ts';
import { isLoading } from './permissions.ts';
import { farParent } from './route.ts';
import type { View, ViewNode } from './view.ts';

/** The physical and index databases that calls may reach, by name. */
export interface Intent {
  /** Includes all that are updated. */
  readonly reads: ReadonlySet<string>;
  readonly updates: ReadonlySet<string>;
}

/** Resolves all that a call could come to need, so that a missing DBD shows now and not in the middle of a call. */
export function intentOf({ nodes, procopt }: View): Intent {
  const changed = nodes.flatMap((node) => (isLoading(procopt) ? [node.route.type] : typesChangedBy(node)));
  const updates = changed.flatMap((type) => [type, ...type.indexes.map((index) => index.pointer)]).map(databaseOf);
  const reads = nodes.flatMap((node) => [node.route.database.name, ...typesReadBy(node).map(databaseOf)]);
  return { reads: new Set([...reads, ...updates]), updates: new Set(updates) };
}

const databaseOf = (type: SegmentType): string => type.database.name;

function typesReadBy({ route, destination, may }: ViewNode): SegmentType[] {
  const relationship = may.insert ? route.type.relationship : undefined;
  const far = destination ?? (relationship && farParent(route, relationship));
  return far ? [route.type, far] : [route.type];
}

function typesChangedBy({ route: { type }, destination, may }: ViewNode): SegmentType[] {
  const rules = destination?.definition.rules;
  const changesDestination = (may.insert && rules?.insert !== 'P') || (may.replace && rules?.replace === 'V');
  return [
    ...(may.insert || may.replace ? [type, type.relationship?.physicalPair ?? []].flat() : []),
    ...(destination && changesDestination ? [destination] : []),
    ...(may.point.length > 0 ? [type] : []),
    ...(may.delete ? reachOfDelete(type) : []),
  ];
}

/** A delete goes down to the dependents and across relationships, and there it may clear up a whole record. */
function reachOfDelete(start: SegmentType): SegmentType[] {
  const reached = new Set([start]);
  for (const type of reached) {
    const across = [type.relationship ?? [], type.logicalChildren].flat();
    const roots = across.flatMap(({ child, logicalParent }) => [child.database.root, logicalParent.database.root]);
    for (const next of [...type.children, ...roots]) reached.add(next);
  }
  return [...reached];
}
