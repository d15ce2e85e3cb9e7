// A DBD as DL/I uses it: the database, its segment types, their logical relationships and secondary indexes, and the
// fingerprint of its stored form.

import { createHash } from 'node:crypto';
import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type {
  Dbd,
  FieldDefinition,
  IndexedField,
  Organisation,
  Placement,
  SegmentDefinition,
  SegmentReference,
} from '../../base/gen/index.ts';
import { totalBytes } from '../../base/gen/index.ts';
import type { Catalog } from './catalog.ts';

const RANDOMIZED: readonly Organisation[] = ['HDAM', 'PHDAM', 'DEDB'];

/** A real logical child and its logical parent. With neither kind of pair, the relationship is one-way. */
export interface Relationship {
  readonly child: SegmentType;
  readonly logicalParent: SegmentType;
  readonly physicalParent: SegmentType;
  /** The virtual logical child under the logical parent. Its key orders the logical twins. */
  readonly virtualPair: SegmentType | undefined;
  /** The real logical child under the logical parent that mirrors this one. */
  readonly physicalPair: SegmentType | undefined;
  /** Where a logical twin goes when its key does not decide. */
  readonly placement: Placement;
}

/** An XDFLD statement, resolved. */
export interface SecondaryIndex {
  readonly name: string;
  readonly target: SegmentType;
  readonly source: SegmentType;
  /** The root of the index database. Its data is the constant and then the three lists of fields. */
  readonly pointer: SegmentType;
  readonly constant: Buffer;
  readonly search: readonly FieldDefinition[];
  readonly subsequence: readonly FieldDefinition[];
  readonly duplicateData: readonly FieldDefinition[];
  readonly searchLength: number;
  readonly nullValue: number | undefined;
}

const SX_BYTES = 4;
const PARTITIONED_SX_BYTES = 8;

const DIGITS = 32;

function isRandomized(dbd: Dbd): boolean {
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

/** A SEGM statement, resolved. What reaches into other DBDs is resolved on first use, and may throw a UserError. */
export class SegmentType {
  readonly name: string;
  /** From 1, in the order of the DBD. */
  readonly code: number;
  readonly children: SegmentType[] = [];
  /** From the root down to this type. */
  readonly path: readonly SegmentType[];
  /** The longest occurrence. */
  readonly bytes: number;
  readonly isVariable: boolean;
  /** Only a virtual logical child has more than one. */
  readonly keyFields: readonly FieldDefinition[];
  readonly keyOffset: number;
  /** 0 if the type has no key. */
  readonly keyLength: number;
  readonly concatenatedKeyLength: number;
  readonly isUnique: boolean;
  /** True for a root whose twins are in randomizer order. */
  readonly isHashed: boolean;
  #indexes: readonly SecondaryIndex[] | undefined;
  #relationship: Relationship | undefined;
  #logicalChildren: readonly Relationship[] | undefined;

  constructor(
    readonly database: Database,
    readonly definition: SegmentDefinition,
    readonly parent: SegmentType | undefined,
  ) {
    this.name = definition.name;
    this.code = database.types.length + 1;
    this.path = [...(parent?.path ?? []), this];
    this.bytes = definition.bytes;
    this.isVariable = definition.minBytes !== undefined;
    this.keyFields = definition.sequentialDependent ? [] : definition.fields.filter((field) => field.sequence);
    this.keyOffset = this.keyFields[0]?.offset ?? 0;
    this.keyLength = totalBytes(this.keyFields);
    this.concatenatedKeyLength = (parent?.concatenatedKeyLength ?? 0) + this.keyLength;
    this.isUnique = this.keyFields[0]?.sequence === 'unique';
    this.isHashed = !parent && isRandomized(database.dbd) && this.keyLength > 0;
  }

  /** The secondary indexes whose source this type is. */
  get indexes(): readonly SecondaryIndex[] {
    this.#indexes ??= indexesFedBy(this);
    return this.#indexes;
  }

  /** Set for a real logical child. */
  get relationship(): Relationship | undefined {
    const { logicalParent } = this.definition;
    if (logicalParent) this.#relationship ??= resolveRelationship(this, this.resolve(logicalParent));
    return this.#relationship;
  }

  /** The relationships whose logical parent this type is. */
  get logicalChildren(): readonly Relationship[] {
    this.#logicalChildren ??= relationshipsTo(this);
    return this.#logicalChildren;
  }

  /** The type that one of this type's statements refers to. */
  resolve(reference: SegmentReference): SegmentType {
    try {
      return this.database.catalog.database(reference.dbd).type(reference.segment);
    } catch (fault) {
      throw fault instanceof UserError ? new UserError(`${fault.message}, and ${this} refers to it`) : fault;
    }
  }

  field(name: string): FieldDefinition {
    const field = this.definition.fields.find((candidate) => candidate.name === name);
    if (!field) throw new UserError(`${this} has no field ${name}`);
    return field;
  }

  /** The sequence field within an occurrence's data. */
  keyIn(data: Buffer): Buffer {
    if (this.keyFields.length < 2) return data.subarray(this.keyOffset, this.keyOffset + this.keyLength);
    return Buffer.concat(this.keyFields.map(({ offset, bytes }) => data.subarray(offset, offset + bytes)));
  }

  toString(): string {
    return `segment ${this.name} of DBD ${this.database.name}`;
  }
}

function resolveRelationship(child: SegmentType, logicalParent: SegmentType): Relationship {
  const statement = logicalParent.definition.logicalChildren.find(
    ({ segment, dbd }) => segment === child.name && dbd === child.database.name,
  );
  if (!statement) throw new UserError(`${logicalParent} has no LCHILD for its logical child, ${child}`);
  if (!child.parent) throw new UserError(`${child} is a root, so it cannot be a logical child`);
  if (child.bytes < logicalParent.concatenatedKeyLength) {
    throw new UserError(`${child} is too short to hold the concatenated key of ${logicalParent}`);
  }
  const pair = statement.pair === undefined ? undefined : logicalParent.database.type(statement.pair);
  const isPhysical = pair?.definition.logicalParent !== undefined;
  return {
    child,
    logicalParent,
    physicalParent: child.parent,
    virtualPair: isPhysical ? undefined : pair,
    physicalPair: isPhysical ? pair : undefined,
    placement: statement.placement,
  };
}

function relationshipsTo(logicalParent: SegmentType): Relationship[] {
  return logicalParent.definition.logicalChildren
    .filter((statement) => !statement.isIndex)
    .map((statement) => {
      const child = logicalParent.resolve(statement);
      const { relationship } = child;
      if (relationship?.logicalParent === logicalParent) return relationship;
      throw new UserError(`${logicalParent} has an LCHILD for ${child}, which does not name it as its logical parent`);
    });
}

/** Whether deleting one of a physically paired set deletes the other, which takes the V rule on both. */
export function deletesItsPair({ child, physicalPair }: Relationship): boolean {
  return child.definition.rules.delete === 'V' && physicalPair?.definition.rules.delete === 'V';
}

function indexesFedBy(source: SegmentType): SecondaryIndex[] {
  return indexesOn(source.path, (field) => field.sourceSegment === source.name);
}

/** The indexes of `database` that are kept in the index DBD named. A primary index has none. */
export function indexesKeptIn(database: Database, indexDbd: string): SecondaryIndex[] {
  return indexesOn(database.types, (field) => field.index.dbd === indexDbd);
}

function indexesOn(targets: readonly SegmentType[], test: (field: IndexedField) => boolean): SecondaryIndex[] {
  return targets.flatMap((type) => type.definition.indexedFields.filter(test).map((each) => resolveIndex(type, each)));
}

/** The database that an index DBD points into. */
export function indexedDatabase(index: Database): Database {
  const [statement] = index.root.definition.logicalChildren;
  if (!statement) throw new UserError(`index DBD ${index.name} has no LCHILD to name its target`);
  return index.root.resolve(statement).database;
}

function resolveIndex(target: SegmentType, field: IndexedField): SecondaryIndex {
  const { codePage } = target.database;
  const source = target.database.type(field.sourceSegment);
  const pointer = target.resolve(field.index);
  const fieldsNamed = (names: readonly string[]): FieldDefinition[] =>
    names.map((name) => withSxLength(source.field(name), pointer));
  const search = fieldsNamed(field.search);
  const searchLength = totalBytes(search);
  const constant = Buffer.from(field.constant === undefined ? [] : [byteOf(field.constant, codePage)]);
  if (pointer.keyOffset > 0 || pointer.keyLength < constant.length + searchLength) {
    throw new UserError(`the key of ${pointer} must start at byte 1 and hold the search field of XDFLD ${field.name}`);
  }
  return {
    name: field.name,
    target,
    source,
    pointer,
    constant,
    search,
    subsequence: fieldsNamed(field.subsequence),
    duplicateData: fieldsNamed(field.duplicateData),
    searchLength,
    nullValue: field.nullValue === undefined ? undefined : byteOf(field.nullValue, codePage),
  };
}

function withSxLength(field: FieldDefinition, pointer: SegmentType): FieldDefinition {
  if (field.system !== 'SX') return field;
  return { ...field, bytes: pointer.database.dbd.organisation === 'PSINDEX' ? PARTITIONED_SX_BYTES : SX_BYTES };
}

function byteOf(value: number | string, codePage: CodePage): number {
  return typeof value === 'number' ? value : codePage.encode(value, 1).readUInt8(0);
}

/**
 * A digest of everything in a DBD that the stored bytes depend on. Data stored under one fingerprint must be reloaded,
 * with its related databases, before a DBD with another may read it. The digest is stored, so its input must never
 * change.
 */
export function fingerprint(dbd: Dbd, codePage: CodePage): string {
  const shape = [codePage.name, isRandomized(dbd), dbd.segments.map((segment) => segmentShape(dbd, segment))];
  return createHash('sha256').update(JSON.stringify(shape)).digest('hex').slice(0, DIGITS);
}

function segmentShape(dbd: Dbd, segment: SegmentDefinition): unknown[] {
  const { logicalParent } = segment;
  return [
    segment.name,
    segment.parent,
    // Raising the maximum of a variable-length segment is how fields are added without a reload.
    segment.minBytes === undefined ? segment.bytes : 'variable',
    segment.sequentialDependent,
    segment.fields.filter((field) => field.sequence).map((field) => [field.offset, field.bytes, field.sequence]),
    logicalParent && [logicalParent.dbd, logicalParent.segment],
    segment.logicalChildren.flatMap((child) => child.pair ?? []),
    segment.indexedFields.map((field) => indexShape(dbd, field)),
  ];
}

function indexShape(dbd: Dbd, field: IndexedField): unknown[] {
  const fields = dbd.segments.find((segment) => segment.name === field.sourceSegment)?.fields ?? [];
  const shapeOf = (name: string): unknown[] => {
    const named = fields.find((candidate) => candidate.name === name);
    return [named?.system, named?.offset, named?.bytes, named?.type];
  };
  const lists = [field.search, field.subsequence, field.duplicateData].map((names) => names.map(shapeOf));
  return [field.index.dbd, field.sourceSegment, field.constant, field.nullValue, lists];
}
