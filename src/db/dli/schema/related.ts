import type { Dbd } from '../../../base/gen/dbd/definition.ts';
import { isIndex } from './database.ts';

type Dbds = ReadonlyMap<string, Dbd>;

export function hasStorage(dbds: Dbds, name: string): boolean {
  const dbd = dbds.get(name);
  if (!dbd || dbd.organisation === 'LOGICAL' || dbd.organisation === 'GSAM') return false;
  if (!isIndex(dbd)) return true;
  const targets = namedBy(dbd).flatMap((target) => dbds.get(target)?.segments ?? []);
  return targets.some((segment) => segment.indexedFields.some((field) => field.index.dbd === name));
}

export function relatedDatabases(dbds: Dbds, name: string): string[] {
  const found = new Set([name]);
  for (const member of found) {
    const dbd = dbds.get(member);
    for (const other of dbd ? namedBy(dbd) : []) found.add(other);
  }
  return [...found].filter((member) => hasStorage(dbds, member)).sort();
}

function namedBy(dbd: Dbd): string[] {
  return dbd.segments
    .flatMap(({ logicalParent, logicalChildren, sources }) => [logicalParent ?? [], logicalChildren, sources].flat())
    .map((reference) => reference.dbd);
}
