import type { CodePage } from '../../../base/codec/index.ts';
import { type FieldDefinition, totalBytes } from '../../../base/gen/index.ts';
import type { SecondaryIndex } from '../schema.ts';
import { StatusError } from '../status-codes.ts';
import { type Access, concatenatedKey, segmentAt } from './access.ts';
import { fieldIn } from './field-types.ts';
import { addressOf, encodeOrder, encodeSegment, ROOT_PARENT_ID, type Segment, segmentPrefix } from './layout.ts';

export class DuplicateIndexKey extends StatusError {
  constructor(readonly entry: Segment) {
    super('NI');
  }
}

/** The search field that a source segment gives, or undefined if it is too short for it or holds the null value. */
export function searchValue(index: SecondaryIndex, source: Segment): Buffer | undefined {
  const { search, nullValue } = index;
  if (search.some((field) => !field.system && field.offset + field.bytes > source.data.length)) return undefined;
  const value = Buffer.concat(search.map((field) => sourceField(source, field)));
  if (nullValue === undefined) return value;
  const { codePage } = source.type.database;
  return value.equals(Buffer.concat(search.map((field) => nullField(field, nullValue, codePage)))) ? undefined : value;
}

/** The null value is a decimal field's last byte, and the bytes before it repeat its digit. */
function nullField({ type, bytes }: FieldDefinition, nullValue: number, codePage: CodePage): Buffer {
  const isPacked = type === 'P' && (nullValue & 0x0f) > 9;
  const isZoned = type === 'Z' && codePage.isEbcdic && nullValue >= 0xc0;
  const field = Buffer.alloc(bytes, nullValue);
  if (isPacked) field.fill((nullValue >> 4) * 0x11, 0, bytes - 1);
  if (isZoned) field.fill(nullValue | 0xf0, 0, bytes - 1);
  return field;
}

function sourceField(source: Segment, field: FieldDefinition): Buffer {
  const { codePage } = source.type.database;
  if (field.system !== 'SX') return fieldIn(field.system ? concatenatedKey(source) : source.data, field, codePage);
  const id = Buffer.allocUnsafe(8);
  id.writeBigUInt64BE(BigInt(source.id));
  return id.subarray(-field.bytes);
}

/** The length of the part of an entry that DL/I maintains. The rest is user data. */
export function systemLength({ constant, searchLength, subsequence, duplicateData }: SecondaryIndex): number {
  return constant.length + searchLength + totalBytes(subsequence) + totalBytes(duplicateData);
}

/** The entry that a source segment calls for, with no user data. */
export function entryFor(index: SecondaryIndex, source: Segment): Segment | undefined {
  const search = searchValue(index, source);
  if (!search) return undefined;
  const type = index.pointer;
  const others = [...index.subsequence, ...index.duplicateData].map((field) => sourceField(source, field));
  const data = Buffer.concat([index.constant, search, ...others], type.bytes);
  const key = type.keyIn(data);
  const prefix = segmentPrefix(type, ROOT_PARENT_ID, key);
  const entryKey = type.isUnique ? prefix : Buffer.concat([prefix, encodeOrder([source.id])]);
  return { type, parent: undefined, entryKey, id: source.id, flags: 0, pointer: addressOf(source), data, key };
}

/** Brings every index up to date with a source segment's insert, replacement or deletion. Fails with NI. */
export function updateIndexes(access: Access, old: Segment | undefined, now: Segment | undefined): void {
  for (const index of (old ?? now)?.type.indexes ?? []) {
    const oldEntry = old && entryFor(index, old);
    const newEntry = now && entryFor(index, now);
    if (oldEntry && newEntry?.entryKey.equals(oldEntry.entryKey)) {
      if (!newEntry.data.equals(oldEntry.data)) renewEntry(access, index, newEntry);
      continue;
    }
    if (oldEntry) access.change(oldEntry).remove(oldEntry.entryKey);
    if (newEntry) addEntry(access, newEntry);
  }
}

function addEntry(access: Access, entry: Segment): void {
  const table = access.change(entry);
  if (entry.type.isUnique && table.get(entry.entryKey)) throw new DuplicateIndexKey(entry);
  table.put(entry.entryKey, encodeSegment(entry));
}

function renewEntry(access: Access, index: SecondaryIndex, entry: Segment): void {
  access.lockRecord(entry, 'exclusive');
  const userStart = systemLength(index);
  const stored = segmentAt(access, entry.type, undefined, entry.entryKey) ?? entry;
  const data = Buffer.concat([entry.data.subarray(0, userStart), stored.data.subarray(userStart)]);
  access.write(entry.type.database).put(entry.entryKey, encodeSegment({ ...entry, data }));
}
