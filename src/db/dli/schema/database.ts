import type { CodePage } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { Dbd, Organisation } from '../../../base/gen/index.ts';
import type { Catalog } from '../catalog.ts';
import { SegmentType } from './segment-type.ts';

const RANDOMIZED: readonly Organisation[] = ['HDAM', 'PHDAM', 'DEDB'];

export function isRandomized(dbd: Dbd): boolean {
  return RANDOMIZED.includes(dbd.organisation);
}

export function isIndex(dbd: Dbd): boolean {
  return dbd.organisation === 'INDEX' || dbd.organisation === 'PSINDEX';
}

/** A DBD with its segment types linked into a tree. */
export class Database {
  readonly name: string;
  readonly codePage: CodePage;
  readonly hasRelationships: boolean;
  /** In hierarchic order, so a type's index is its code less 1. */
  readonly types: SegmentType[] = [];

  constructor(
    readonly catalog: Catalog,
    readonly dbd: Dbd,
  ) {
    this.name = dbd.name;
    this.codePage = catalog.codePage;
    this.hasRelationships = dbd.segments.some(
      ({ logicalParent, logicalChildren }) => logicalParent || logicalChildren.some((child) => !child.isIndex),
    );
    for (const definition of dbd.segments) {
      const parent = definition.parent === undefined ? undefined : this.type(definition.parent);
      const type = new SegmentType(this, definition, parent);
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
