import { UserError } from '../../../base/errors/index.ts';
import type { FieldDefinition, SegmentDefinition, SegmentReference } from '../../../base/gen/index.ts';
import type { Database } from './database.ts';
import { isRandomized } from './database.ts';
import { type Relationship, relationshipsTo, resolveRelationship } from './relationship.ts';
import { indexesFedBy, type SecondaryIndex } from './secondary-index.ts';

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

export function totalBytes(fields: readonly FieldDefinition[]): number {
  return fields.reduce((sum, field) => sum + field.bytes, 0);
}
