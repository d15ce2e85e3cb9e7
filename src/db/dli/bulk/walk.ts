import type { Catalog } from '../catalog.ts';
import type { Database } from '../schema.ts';
import { Access, childrenOf, type Tables, twinsOf } from '../storage/access.ts';
import { DELETED_ON, LOGICALLY_DELETED, PHYSICALLY_DELETED, type Segment } from '../storage/layout.ts';
import { hasSubsetPointers, pointersTo } from '../storage/subset-pointers.ts';

/** A segment as a utility sees it. A logical child's data starts with its logical parent's concatenated key. */
export interface PlainSegment {
  readonly segment: string;
  readonly data: Buffer;
  /**
   * Set for a segment that was deleted on its physical path, its logical path or both, but that a logical
   * relationship still needs. A reorganisation must carry it over.
   */
  readonly deleted?: 'physical' | 'logical' | 'both' | undefined;
  /** The numbers of its parent's subset pointers that point to it. */
  readonly subsetPointers?: readonly number[] | undefined;
}

export interface WalkedSegment extends PlainSegment {
  /** 1 for a root. */
  readonly level: number;
}

/** Every stored segment of a physical or secondary index database, in hierarchic order. It takes no locks. */
export function* walk(catalog: Catalog, name: string, tables: Tables): Generator<WalkedSegment> {
  const access = new Access(tables);
  const database = catalog.database(name);
  const hasPointers = hasSubsetPointers(access, database);
  for (const segment of storedSegments(access, database)) {
    const { type, data, flags } = segment;
    const deleted = DELETED_ON[flags & (PHYSICALLY_DELETED | LOGICALLY_DELETED)];
    const subsetPointers = hasPointers ? pointersTo(access, segment) : undefined;
    yield { segment: type.name, level: type.path.length, data, deleted, subsetPointers };
  }
}

export function* storedSegments(access: Access, database: Database): Generator<Segment> {
  const open = [twinsOf(access, database.root, undefined)];
  for (let siblings = open.at(-1); siblings; siblings = open.at(-1)) {
    const next = siblings.next();
    if (next.done) open.pop();
    else {
      yield next.value;
      if (next.value.type.children.length > 0) open.push(childrenOf(access, next.value));
    }
  }
}
