import type { Libraries } from '../../libraries/libraries.ts';
import { Resource } from './resource.ts';

interface AreaEntry {
  readonly name: string;
  /** The DEDB that it is part of. */
  readonly database: string;
}

/** A share of a DEDB's records that the operator can stop while the rest is in service. */
export class Area extends Resource<AreaEntry> {
  constructor(entry: AreaEntry) {
    super('AREA', entry.name, entry);
  }
}

export function areasOf({ databases }: Libraries): Map<string, AreaEntry> {
  const entries = new Map<string, AreaEntry>();
  for (const { name: database, areas } of databases.values())
    for (const name of areas) entries.set(name, { name, database });
  return entries;
}
