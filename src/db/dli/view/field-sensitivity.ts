// Field-level sensitivity: the I/O area that SENFLD and VIRFLD statements lay out, and conversion between field types.

import type { CodePage } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { FieldDefinition, FieldType, SensitiveField, SensitiveSegment } from '../../../base/gen/index.ts';
import { failWith } from '../status-codes.ts';
import { decodeNumber, emptyField, encodeNumber, type FieldShape, fieldIn } from '../storage/field-types.ts';
import { type AreaFormat, fitted, LL_BYTES, type Part, padded, type Taken } from './area-format.ts';

const IMPLIED_BYTES: Partial<Record<FieldType, number>> = { H: 2, F: 4, E: 4, D: 8, L: 16 };
const FLOATING: readonly FieldType[] = ['E', 'D', 'L'];
const EXPONENT_BIAS = 64;
const LONG_FLOAT_BYTES = 8;

/** A SENFLD or VIRFLD, resolved: its shape and offset are those in the I/O area. */
export interface ShownField extends FieldShape {
  readonly name: string;
  readonly offset: number;
  readonly replaceable: boolean;
  /** Undefined for a VIRFLD. */
  readonly stored: StoredField | undefined;
  /** What a VIRFLD shows. */
  readonly initial: Buffer;
}

interface StoredField {
  /** An index into the segment's parts. */
  readonly part: number;
  readonly field: FieldDefinition;
}

interface FieldChange {
  readonly field: FieldDefinition;
  readonly value: Buffer;
}

export function resolveFields(segment: SensitiveSegment, parts: readonly Part[], codePage: CodePage): ShownField[] {
  const fields: ShownField[] = [];
  for (const field of segment.fields) {
    const stored = field.virtual ? undefined : storedField(segment, field.name, parts);
    const shape = shapeOf(field, stored?.field);
    const initial = field.value === undefined ? emptyField(shape, codePage) : encodeValue(field.value, shape, codePage);
    if (!initial) throw new UserError(`the VALUE of VIRFLD ${field.name} does not suit its type and length`);
    const { name, replaceable } = field;
    fields.push({ ...shape, name, offset: offsetOf(field, fields), replaceable, stored, initial });
  }
  return fields;
}

function storedField(segment: SensitiveSegment, name: string, parts: readonly Part[]): StoredField {
  for (const [part, { type }] of parts.entries()) {
    const field = type.definition.fields.find((candidate) => candidate.name === name && !candidate.system);
    if (field) return { part, field };
  }
  throw new UserError(`SENFLD ${name} is not a field of segment ${segment.name}`);
}

function shapeOf(field: SensitiveField, stored: FieldDefinition | undefined): FieldShape {
  const type = field.type ?? stored?.type ?? 'C';
  const bytes = field.bytes ?? (type === stored?.type ? stored.bytes : (IMPLIED_BYTES[type] ?? stored?.bytes));
  if (!bytes) throw new UserError(`VIRFLD ${field.name} needs BYTES`);
  return { type, bytes };
}

function offsetOf({ name, offset }: SensitiveField, earlier: readonly ShownField[]): number {
  if (typeof offset === 'number') return offset;
  const previous = earlier.at(-1);
  if (offset === undefined) return previous ? previous.offset + previous.bytes : 0;
  const named = earlier.find((field) => field.name === offset);
  if (!named) throw new UserError(`field ${name} starts at ${offset}, which is not an earlier field of its SENSEG`);
  return named.offset;
}

const endOf = ({ offset, bytes }: Pick<FieldDefinition, 'offset' | 'bytes'>): number => offset + bytes;

/** The format of a segment with field sensitivity. It has a fixed length, and DL/I keeps any LL. */
export class FieldFormat implements AreaFormat {
  readonly #length: number;
  readonly #showsKeys: boolean;

  constructor(
    private readonly parts: readonly Part[],
    private readonly fields: readonly ShownField[],
    private readonly codePage: CodePage,
  ) {
    this.#length = Math.max(...fields.map(endOf));
    this.#showsKeys = parts[0]?.type.keyFields.every((key) => this.#covers(key)) ?? true;
  }

  show(parts: readonly Buffer[]): Buffer {
    const area = Buffer.alloc(this.#length, this.codePage.blank);
    for (const field of this.fields) area.set(this.#valueOf(field, parts), field.offset);
    return area;
  }

  take(given: Buffer, old?: readonly Buffer[]): Taken {
    if (!old && !this.#showsKeys) failWith('AM');
    const area = padded(given, this.#length, this.codePage);
    const parts = this.parts.map((part, i) => {
      const fields = this.fields.filter((field) => field.stored?.part === i);
      if (i > 0 && fields.length === 0) return undefined;
      const changes = fields.flatMap((field) => this.#changeTo(field, area, old));
      return this.#applied(part, old?.[i], changes);
    });
    return { parts, length: this.#length };
  }

  #covers(key: FieldDefinition): boolean {
    const shown = this.fields.flatMap(({ stored }) => (stored?.part === 0 ? [stored.field] : []));
    const bytes = Array.from({ length: key.bytes }, (_, i) => key.offset + i);
    return bytes.every((byte) => shown.some((field) => field.offset <= byte && byte < endOf(field)));
  }

  #valueOf(field: ShownField, parts: readonly Buffer[]): Buffer {
    const data = field.stored && parts[field.stored.part];
    if (!field.stored || !data) return field.initial;
    return convert(fieldIn(data, field.stored.field, this.codePage), field.stored.field, field, this.codePage);
  }

  /** A field that the program left alone is not converted back, which could change its sign. */
  #changeTo(field: ShownField, area: Buffer, old: readonly Buffer[] | undefined): FieldChange[] {
    const value = area.subarray(field.offset, endOf(field));
    if (!field.stored || (old && value.equals(this.#valueOf(field, old)))) return [];
    if (old && !field.replaceable) failWith('DA');
    return [{ field: field.stored.field, value: convert(value, field, field.stored.field, this.codePage) }];
  }

  #applied({ type, bytes }: Part, old: Buffer | undefined, changes: readonly FieldChange[]): Buffer {
    const data = Buffer.alloc(bytes);
    for (const field of type.definition.fields) {
      if (!field.system) emptyField(field, this.codePage).copy(data, field.offset);
    }
    old?.copy(data);
    for (const { field, value } of changes) value.copy(data, field.offset);
    if (!type.isVariable) return data;
    const length = Math.max(old?.length ?? LL_BYTES, ...changes.map(({ field }) => endOf(field)));
    data.writeUInt16BE(length);
    return data.subarray(0, length);
  }
}

/** Converts a field between its stored form and a program's, as DL/I DOS/VS does. Fails with KA to KD. */
export function convert(value: Buffer, from: FieldShape, to: FieldShape, codePage: CodePage): Buffer {
  // Type C means "as is": the bytes are taken to be of the other side's type already.
  const fromType = from.type === 'C' ? to.type : from.type;
  const toType = to.type === 'C' ? from.type : to.type;
  if (fromType === toType && from.bytes === to.bytes) return value;
  if (FLOATING.includes(fromType) || FLOATING.includes(toType)) failWith('KD');
  if (toType === 'C') return fitted(value, to.bytes, codePage) ?? failWith('KB');
  const number = decodeNumber(value, fromType, codePage) ?? failWith('KC');
  return encodeNumber(number, { type: toType, bytes: to.bytes }, codePage) ?? failWith('KA');
}

/** The bytes of a VIRFLD's VALUE, or undefined if it does not suit the field. */
function encodeValue(value: string, shape: FieldShape, codePage: CodePage): Buffer | undefined {
  if (shape.type === 'C') return codePage.encode(value, shape.bytes);
  if (FLOATING.includes(shape.type)) return encodeFloat(Number(value), shape.bytes);
  const [digits, prefix] = shape.type === 'X' ? [/^[\da-f]+$/i, '0x'] : [/^[+-]?\d+$/, ''];
  return digits.test(value) ? encodeNumber(BigInt(prefix + value), shape, codePage) : undefined;
}

/** System/370 floating point: a sign, a biased power of 16, and a fraction. */
function encodeFloat(number: number, bytes: number): Buffer | undefined {
  const float = Buffer.alloc(bytes);
  if (number === 0) return float;
  const exponent = Math.floor(Math.log2(Math.abs(number)) / 4) + 1;
  if (!(Math.abs(exponent) < EXPONENT_BIAS)) return undefined;
  float[0] = (number < 0 ? 0x80 : 0) | (exponent + EXPONENT_BIAS);
  let fraction = Math.abs(number) / 16 ** exponent;
  for (let i = 1; i < Math.min(bytes, LONG_FLOAT_BYTES); i++) {
    float[i] = Math.floor(fraction * 256);
    fraction = (fraction * 256) % 1;
  }
  return float;
}
