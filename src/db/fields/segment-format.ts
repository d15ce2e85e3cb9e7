// A whole segment as the values of its fields, and as a line of text.

import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { hexLiteral } from '../../base/text/index.ts';
import { copyOf, describeKey, fieldIn, LL_BYTES, type WalkedSegment } from '../dli/index.ts';
import type { FieldValue } from './field-value.ts';
import { decodeField, emptyValue, encodeField, isNumeric, isPlainText, quote, withoutPadding } from './field-value.ts';
import { type FieldLayout, overlap, type SegmentLayout } from './layout.ts';

/** From the root down. A name alone stands for every occurrence. */
export type SegmentPath = readonly (string | readonly [name: string, key: string])[];

export interface StoredSegment {
  /** The DBD's fields: text without trailing blanks, numbers in decimal, anything else in hexadecimal. */
  readonly fields: Readonly<Record<string, string>>;
  /** All of it, read as text. */
  readonly text: string;
  readonly bytes: Uint8Array;
}

const INDENT = '  ';
const NAME_WIDTH = 8;
const DELETIONS = {
  physical: '(deleted on its physical path)',
  logical: '(deleted on its logical path)',
  both: '(deleted on both paths)',
} as const;

export interface GivenField {
  readonly field: FieldLayout;
  readonly value: FieldValue;
}

interface DecodedField {
  readonly field: FieldLayout;
  readonly bytes: Buffer;
  /** Undefined for a number with a bad digit or sign. */
  readonly value: string | undefined;
}

/** Turns the values of a segment type's fields into its bytes, and back. LL is always worked out. */
export class SegmentFormat {
  /** Where the data starts: past LL, if there is one. */
  readonly start: number;
  /** Those that lie past LL. */
  readonly fields: readonly FieldLayout[];
  readonly #byName: ReadonlyMap<string, FieldLayout>;
  readonly #overlapping: ReadonlySet<FieldLayout>;
  readonly #empty: Buffer;

  constructor(
    readonly layout: SegmentLayout,
    readonly codePage: CodePage,
  ) {
    this.start = layout.minBytes === undefined ? 0 : LL_BYTES;
    // A virtual logical child has a key field, but no bytes of its own.
    const fields = layout.fields.filter(({ offset, bytes }) => offset >= this.start && offset + bytes <= layout.bytes);
    this.fields = fields;
    this.#byName = new Map(layout.fields.map((field) => [field.name.toUpperCase(), field]));
    this.#overlapping = new Set(fields.filter((a) => fields.some((b) => a !== b && overlap(a, b))));
    this.#empty = Buffer.alloc(layout.bytes, codePage.blank);
    for (const one of widestFirst(fields, (field) => field)) this.#empty.set(emptyValue(one, codePage), one.offset);
  }

  get fieldNames(): string[] {
    return this.fields.map(({ name }) => name);
  }

  /** By its name in any case. */
  field(name: string): FieldLayout | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.toUpperCase());
  }

  /** A segment of the greatest length, with every field blank or zero. */
  empty(): Buffer {
    return copyOf(this.#empty);
  }

  /** `raw` gives the bytes past LL, and the fields are laid over it. Throws a UserError for what does not fit. */
  encode(given: readonly GivenField[], raw?: Buffer): Buffer {
    const data = this.empty();
    let end = raw ? this.#lay(raw, data) : (this.layout.minBytes ?? 0);
    const mayOverlap = this.#overlapping.size > 0;
    for (const one of mayOverlap ? widestFirst(given, ({ field }) => field) : given) {
      if (one.field.offset >= this.start) end = Math.max(end, this.#put(data, one, raw !== undefined));
    }
    if (mayOverlap) this.#checkAgreement(data, given);
    return this.finish(data, end);
  }

  /** Text that is shorter than its field is padded. */
  write(data: Buffer, { offset, bytes: room }: FieldLayout, bytes: Buffer): void {
    data.set(bytes, offset);
    for (let i = offset + bytes.length; i < offset + room; i++) data[i] = this.codePage.blank;
  }

  /** Cuts a variable-length segment at `end`, or past its key, and sets LL. */
  finish(data: Buffer, end: number): Buffer {
    if (this.start === 0) return data;
    const key = this.layout.fields.find(({ sequence }) => sequence);
    const length = Math.max(end, this.start, key ? key.offset + key.bytes : 0);
    data.writeUInt16BE(length);
    return data.subarray(0, length);
  }

  /** The fields that the segment is long enough to have, in the order of the DBD. */
  decode(data: Buffer): DecodedField[] {
    return this.fields
      .filter(({ offset }) => offset < data.length)
      .map((field) => {
        const bytes = fieldIn(data, field, this.codePage);
        return { field, bytes, value: decodeField(field, bytes, this.codePage) };
      });
  }

  /** Whether these values alone encode to exactly these bytes. */
  reproduces(given: readonly GivenField[], data: Buffer): boolean {
    try {
      return this.encode(given).equals(data);
    } catch (thrown) {
      if (thrown instanceof UserError) return false;
      throw thrown;
    }
  }

  /** Whether a segment has this value in a field. */
  holds(data: Buffer, { field, value }: GivenField): boolean {
    return this.#means(data, field, encodeField(field, value, this.codePage));
  }

  /** Returns how far the segment must reach for this field. */
  #put(data: Buffer, { field, value }: GivenField, isOverRaw: boolean): number {
    const mayBeThere = isOverRaw || this.#overlapping.size > 0;
    if (!mayBeThere && isPlainText(field, value)) {
      this.codePage.write(value, data, field.offset, field.bytes);
      return field.offset + value.length;
    }
    const bytes = encodeField(field, value, this.codePage);
    // One number can be stored with different sign codes, which affect a key's order, so bytes that match are kept.
    const isThere = mayBeThere && this.#means(data, field, bytes);
    if (!isThere) this.write(data, field, bytes);
    return isThere && isOverRaw ? 0 : field.offset + bytes.length;
  }

  #means(data: Buffer, field: FieldLayout, bytes: Buffer): boolean {
    const present = fieldIn(data, field, this.codePage);
    return decodeField(field, present, this.codePage) === decodeField(field, bytes, this.codePage);
  }

  #lay(raw: Buffer, data: Buffer): number {
    const room = data.length - this.start;
    if (withoutPadding(raw, this.codePage.blank).length > room) {
      throw new UserError(`${this.layout.name} holds ${room} bytes of data, not ${raw.length}`);
    }
    return this.start + raw.copy(data, this.start);
  }

  #checkAgreement(data: Buffer, given: readonly GivenField[]): void {
    const overwritten = given.find((one) => this.#overlapping.has(one.field) && !this.holds(data, one));
    if (!overwritten) return;
    const other = given.find((one) => one !== overwritten && overlap(one.field, overwritten.field));
    const { field, value } = overwritten;
    throw new UserError(`${field.name} ${quote(value)} disagrees with ${other?.field.name}, which shares its bytes`);
  }
}

/** The order in which to write fields that overlap, so that a subfield overwrites its group. */
export function widestFirst<T>(items: readonly T[], fieldOf: (item: T) => FieldLayout): T[] {
  return items.toSorted((a, b) => fieldOf(b).bytes - fieldOf(a).bytes);
}

/** A segment, indented by its level: its fields, and then whatever bytes no field describes. */
export function treeLine(walked: WalkedSegment, format: SegmentFormat): string {
  const { segment, level, data, deleted, subsetPointers = [] } = walked;
  const fields = format.decode(data).map((field) => `${field.field.name}=${shown(field, format.codePage)}`);
  const parts = [segment.padEnd(NAME_WIDTH), ...fields, ...undescribed(data, format)];
  if (deleted) parts.push(DELETIONS[deleted]);
  parts.push(...subsetPointers.map((number) => `(subset pointer ${number})`));
  return `${INDENT.repeat(level - 1)}${parts.join('  ').trimEnd()}\n`;
}

function shown({ field, bytes, value }: DecodedField, codePage: CodePage): string {
  if (field.type === 'C') return describeKey(withoutPadding(bytes, codePage.blank), codePage);
  return isNumeric(field) && value !== undefined ? value : hexLiteral(bytes);
}

/** The bytes that no field describes: each run that is not blank, after its position from 1. */
function undescribed(data: Buffer, { fields, start, codePage }: SegmentFormat): string[] {
  const stretches: string[] = [];
  let from = start;
  const end = { offset: data.length, bytes: 0 };
  for (const { offset, bytes } of [...fields.toSorted((a, b) => a.offset - b.offset), end]) {
    const stretch = withoutPadding(data.subarray(from, offset), codePage.blank);
    if (stretch.length > 0) stretches.push(`@${from + 1}=${describeKey(stretch, codePage)}`);
    from = Math.max(from, offset + bytes);
  }
  return stretches;
}
