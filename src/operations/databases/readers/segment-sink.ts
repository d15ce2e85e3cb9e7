import { UserError } from '../../../base/errors/index.ts';
import type { Catalog, Database, PlainSegment, Segment, SegmentType, Tables } from '../../../db/dli/index.ts';
import {
  Access,
  BulkLoader,
  Duplicate,
  DuplicateIndexKey,
  describeSegment,
  indexKeyError,
  insertSegment,
  twinsOf,
  twinWithKey,
} from '../../../db/dli/index.ts';
import { StoreFailure } from '../../../db/store/index.ts';

export interface LoadTarget {
  readonly catalog: Catalog;
  readonly name: string;
  readonly tables: Tables;
}

/** By segment type, in the order of the DBD. */
export type SegmentCounts = ReadonlyMap<string, number>;

/** A file that is ready to be loaded. */
export interface LoadFileReader {
  /** Files are read from the lowest level up, so that parents come first. 0 for a file of whole records. */
  readonly level: number;
  /** Yields after each piece of the file. */
  read(sink: SegmentSink): AsyncGenerator;
}

/** What was thrown for a line of a file, with the place added if the line is at fault. */
export function faultAt(path: string, line: number, thrown: unknown): unknown {
  if (!(thrown instanceof UserError) || thrown instanceof StoreFailure) return thrown;
  return new UserError(`${path}:${line}: ${thrown.message}${/[.?]$/.test(thrown.message) ? '' : '.'}`);
}

/** A database that is being loaded: first in hierarchic order, and then by key. Its UserErrors name no file or line. */
export class SegmentSink {
  readonly database: Database;
  readonly #loader: BulkLoader;
  readonly #access: Access;
  readonly #counts: number[];

  constructor({ catalog, name, tables }: LoadTarget) {
    this.database = catalog.database(name);
    this.#loader = new BulkLoader(catalog, name, tables);
    this.#access = new Access(tables);
    this.#counts = this.database.types.map(() => 0);
  }

  get total(): number {
    return this.#counts.reduce((sum, count) => sum + count, 0);
  }

  counts(): SegmentCounts {
    const stored = this.database.types.filter((type) => type.definition.sources.length === 0);
    return new Map(stored.map((type) => [type.name, this.#counts[type.code - 1] ?? 0]));
  }

  /** Adds a segment under the latest one of its parent's type. */
  append(type: SegmentType, data: Buffer, state?: Pick<PlainSegment, 'deleted' | 'subsetPointers'>): void {
    this.#loader.add({ segment: type.name, data, deleted: state?.deleted, subsetPointers: state?.subsetPointers });
    this.#count(type);
  }

  /** The one twin that has a key. */
  find(type: SegmentType, parent: Segment | undefined, key: Buffer): Segment | undefined {
    if (type.isUnique) return twinWithKey(this.#access, type, parent, key);
    const [first, second] = twinsOf(this.#access, type, parent, key);
    if (!second) return first;
    const twin = describeSegment(second);
    throw new UserError(`there is more than one ${twin}, so the parent is ambiguous. Use JSON Lines`);
  }

  insert(type: SegmentType, parent: Segment | undefined, data: Buffer): Segment {
    try {
      const segment = insertSegment(this.#access, { type, parent, data });
      this.#count(type);
      return segment;
    } catch (thrown) {
      if (thrown instanceof Duplicate) throw new UserError(`${describeSegment(thrown.existing)} is a duplicate`);
      throw thrown instanceof DuplicateIndexKey ? indexKeyError(type, thrown) : thrown;
    }
  }

  #count({ code }: SegmentType): void {
    this.#counts[code - 1] = (this.#counts[code - 1] ?? 0) + 1;
  }
}
