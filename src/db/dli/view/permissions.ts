// What a PCB's PROCOPT permits, and which databases it may therefore read or change.

import type { SensitiveSegment } from '../../../base/gen/index.ts';
import { isIndex, type SegmentType } from '../schema.ts';
import { farParent, type Route } from './route.ts';
import type { View, ViewNode } from './view.ts';

/** What calls may do with a sensitive segment. */
export interface Permissions {
  readonly get: boolean;
  /** PROCOPT K: a get may name it, but only its key comes back. */
  readonly getKey: boolean;
  /** Command code D. */
  readonly path: boolean;
  readonly insert: boolean;
  readonly replace: boolean;
  readonly delete: boolean;
  /** The numbers of the subset pointers that R may follow, and of those that M, S, W and Z may change. */
  readonly follow: readonly number[];
  readonly point: readonly number[];
}

/** The physical and index databases that calls may reach, by name. */
export interface Intent {
  /** Includes all that are updated. */
  readonly reads: ReadonlySet<string>;
  readonly updates: ReadonlySet<string>;
}

export const isLoading = (procopt: string): boolean => procopt.includes('L');

export function permissionsOf(pcbProcopt: string, sensitive: SensitiveSegment, route: Route): Permissions {
  const { database, definition } = route.type;
  // DL/I alone adds and removes index entries. Nor can a segment be added or removed through an index or from one of
  // its children.
  const ownsTwins = (route.kind === 'physical' || route.kind === 'logical') && !isIndex(database.dbd);
  if (isLoading(pcbProcopt)) {
    const nothing = { get: false, getKey: false, replace: false, delete: false, follow: [], point: [] };
    return { ...nothing, path: true, insert: ownsTwins };
  }
  const { procopt = pcbProcopt, subsetPointers = [] } = sensitive;
  const { organisation, terminalKey } = database.dbd;
  const addsTwins = ownsTwins && (organisation !== 'MSDB' || terminalKey?.kind === 'DYNAMIC');
  const isReadOnly = route.kind === 'primary index' || organisation === 'HSAM' || organisation === 'SHSAM';
  const canUpdate = !isReadOnly && !pcbProcopt.includes('O');
  const canChange = canUpdate && !definition.sequentialDependent;
  return {
    get: /[AGRD]/.test(procopt),
    getKey: procopt.includes('K'),
    path: `${pcbProcopt}${procopt}`.includes('P') || organisation === 'DEDB',
    insert: canUpdate && addsTwins && /[AI]/.test(procopt),
    replace: canChange && /[AR]/.test(procopt),
    delete: canChange && addsTwins && /[AD]/.test(procopt),
    follow: subsetPointers.map(({ number }) => number),
    point: subsetPointers.filter(({ updates }) => updates && canUpdate).map(({ number }) => number),
  };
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
