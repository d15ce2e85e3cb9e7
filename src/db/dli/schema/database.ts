import type { CodePage } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Dbd, Organisation } from '../../../base/gen/dbd/definition.ts';
import { SegmentType } from './segment-type.ts';

const RANDOMIZED: readonly Organisation[] = ['HDAM', 'PHDAM', 'DEDB'];
const SEQUENTIAL: readonly Organisation[] = ['HSAM', 'SHSAM'];

/** Where one definition finds the others. */
export interface Schema {
  readonly codePage: CodePage;
  /** Throws a UserError if there is no such DBD. */
  database(name: string): Database;
}

type Dbds = ReadonlyMap<string, Dbd>;

export function isRandomized(dbd: Dbd): boolean {
  return RANDOMIZED.includes(dbd.organisation);
}

export function isIndex(dbd: Dbd): boolean {
  return dbd.organisation === 'INDEX' || dbd.organisation === 'PSINDEX';
}

/** A DBD with its segment types linked into a tree. */
export class Database {
  readonly name: string;
  /** A sequential database is loaded and read, but never updated. */
  readonly isSequential: boolean;
  readonly hasRelationships: boolean;
  /** In hierarchic order, so a type's index is its code less 1. */
  readonly types: SegmentType[] = [];

  constructor(
    readonly schema: Schema,
    readonly dbd: Dbd,
  ) {
    this.name = dbd.name;
    this.isSequential = SEQUENTIAL.includes(dbd.organisation);
    this.hasRelationships = dbd.segments.some(
      ({ logicalParent, logicalChildren }) => logicalParent || logicalChildren.some((child) => !child.isIndex),
    );
    for (const definition of dbd.segments) {
      const parent = definition.parent === undefined ? undefined : this.type(definition.parent);
      const type = new SegmentType(this, definition, parent, !parent && isRandomized(dbd));
      this.types.push(type);
      parent?.children.push(type);
    }
  }

  get root(): SegmentType {
    const [root] = this.types;
    if (!root) throw new UserError(`DBD ${this.name} has no segments`);
    return root;
  }

  type(name: string): SegmentType {
    const type = this.types.find((candidate) => candidate.name === name);
    if (!type) throw new UserError(`DBD ${this.name} has no segment ${name}`);
    return type;
  }
}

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
