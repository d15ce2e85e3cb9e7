import { UserError } from '../../../base/errors/index.ts';
import type { Catalog } from '../catalog.ts';
import { type Database, isIndex, type SegmentType } from '../schema.ts';
import { Access, type Tables, twinsOf } from '../storage/access.ts';
import { DuplicateIndexKey } from '../storage/index-entries.ts';
import { DELETED_ON, isBelow, type Segment } from '../storage/layout.ts';
import { pointFrom } from '../storage/subset-pointers.ts';
import { addSegment, conflictingSegment, type NewSegment, prefixFor } from '../storage/write.ts';
import { describeKey, indexKeyError, lengthFault, relationshipFault } from './describe.ts';
import { type PlainSegment, storedSegments } from './walk.ts';

/**
 * Loads one empty physical database, and its empty secondary indexes with it, in constant memory and without locks.
 * After a UserError the tables are of no use, and the caller throws them away.
 */
export class BulkLoader {
  readonly #database: Database;
  readonly #types: ReadonlyMap<string, SegmentType>;
  readonly #access: Access;
  #latest: Segment | undefined;
  /** On each level, the highest entry key under the current parent. Anything above it cannot be a duplicate. */
  readonly #highest: (Buffer | undefined)[] = [];

  constructor(catalog: Catalog, name: string, tables: Tables) {
    this.#database = catalog.database(name);
    this.#access = new Access(tables);
    if (!catalog.hasStorage(name) || isIndex(this.#database.dbd)) {
      throw new UserError(`DBD ${name} has ACCESS=${this.#database.dbd.organisation}, so it cannot be loaded`);
    }
    const stored = this.#database.types.filter((type) => type.definition.sources.length === 0);
    this.#types = new Map(stored.map((type) => [type.name, type]));
    const roots = [this.#database.root, ...stored.flatMap((type) => type.indexes.map((index) => index.pointer))];
    const used = roots.find((root) => !twinsOf(this.#access, root, undefined).next().done);
    if (used) throw new UserError(`database ${used.database.name} is not empty`);
  }

  /**
   * Adds a segment under the latest segment of its parent's type. Twins may come in any key order, and those with equal
   * keys or none keep their order. `data` has the segment's exact length and must not be changed afterwards. Throws a
   * UserError that gives the cause, and the caller adds the file and line.
   */
  add({ segment, data, deleted, subsetPointers }: PlainSegment): void {
    const type = this.#types.get(segment);
    if (!type) throw new UserError(`DBD ${this.#database.name} stores no segment ${segment}`);
    const depth = type.path.length - 1;
    let parent = this.#latest;
    while (parent && parent.type !== type.parent) parent = parent.parent;
    if (type.parent && !parent) throw new UserError(`${segment} does not follow a ${type.parent.name}, its parent`);
    const badLength = lengthFault(type, data);
    if (badLength) throw new UserError(`${segment} ${badLength}`);
    const newSegment = { type, parent, data, key: type.keyIn(data), flags: deleted ? DELETED_ON.indexOf(deleted) : 0 };
    const prefix = prefixFor(newSegment);
    this.#checkUnique(newSegment, prefix, depth);
    const stored = this.#store(newSegment, prefix);
    for (const number of subsetPointers ?? []) {
      if (number <= (type.definition.subsetPointers ?? 0)) pointFrom(this.#access, stored, number, stored.entryKey);
    }
    this.#latest = stored;
    this.#highest[depth + 1] = undefined;
  }

  #checkUnique(newSegment: NewSegment, prefix: Buffer, depth: number): void {
    const { type, data, flags } = newSegment;
    const highest = this.#highest[depth];
    if (!highest || isBelow(highest, prefix)) this.#highest[depth] = prefix;
    else if (type.isUnique && this.#access.read(type.database).get(prefix)) {
      throw new UserError(`${type.name} ${describeKey(type.keyIn(data), type.database.codePage)} is a duplicate`);
    }
    if (!flags && conflictingSegment(this.#access, newSegment)) {
      const cause = type.definition.noTwins ? 'POINTER=NOTWIN allows one' : 'its key as a logical twin is unique';
      throw new UserError(`${type.name} is a duplicate: ${cause}`);
    }
  }

  #store(newSegment: NewSegment, prefix: Buffer): Segment {
    try {
      return addSegment(this.#access, newSegment, prefix);
    } catch (thrown) {
      throw thrown instanceof DuplicateIndexKey ? indexKeyError(newSegment.type, thrown) : thrown;
    }
  }
}

/**
 * Ends the load of a set of databases, which may have come in any order: checks that every logical child that is in
 * one of them, or points into one, finds its logical parent. Throws a UserError for the first that does not.
 */
export function finishLoad(catalog: Catalog, names: readonly string[], tables: Tables): void {
  const access = new Access(tables);
  for (const name of new Set(names.flatMap((loaded) => catalog.related(loaded)))) {
    const database = catalog.database(name);
    const parents = database.dbd.segments.flatMap((segment) => segment.logicalParent?.dbd ?? []);
    if (!parents.some((parent) => names.includes(name) || names.includes(parent))) continue;
    for (const segment of storedSegments(access, database)) {
      const { relationship } = segment.type;
      const fault = relationship && relationshipFault(access, relationship, segment);
      if (fault) throw new UserError(`In database ${name}, ${fault}`);
    }
  }
}
