import type { CodePage } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { FieldDefinition, IndexedField } from '../../../base/gen/index.ts';
import type { Database } from './database.ts';
import type { SegmentType } from './segment-type.ts';
import { totalBytes } from './segment-type.ts';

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

export function indexesFedBy(source: SegmentType): SecondaryIndex[] {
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
