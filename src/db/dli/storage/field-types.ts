// The bytes of a field, by its TYPE.
import {
  type CodePage,
  decodeBinary,
  decodePacked,
  decodeZoned,
  encodeBinary,
  encodePacked,
  encodeZoned,
} from '../../../base/codec/index.ts';
import type { FieldDefinition } from '../../../base/gen/index.ts';

export type FieldShape = Pick<FieldDefinition, 'type' | 'bytes'>;

/** Undefined for a bad digit or sign. Type X is an unsigned binary number. */
export function decodeNumber(value: Buffer, type: FieldShape['type'], codePage: CodePage): bigint | undefined {
  if (type === 'P') return decodePacked(value);
  return type === 'Z' ? decodeZoned(value, codePage) : decodeBinary(value, type !== 'X');
}

/** Undefined if the number does not fit. Unless `signed`, a zoned number that is not negative is plain digits. */
export function encodeNumber(
  number: bigint,
  { type, bytes }: FieldShape,
  codePage: CodePage,
  signed = true,
): Buffer | undefined {
  if (type === 'P') return encodePacked(number, bytes);
  return type === 'Z' ? encodeZoned(number, bytes, codePage, signed) : encodeBinary(number, bytes, type !== 'X');
}

/** What a field holds when nothing was put in it: blanks, or the zero of its type. */
export function emptyField({ type, bytes }: FieldShape, codePage: CodePage, signed = true): Buffer {
  const zero = type === 'P' || type === 'Z' ? encodeNumber(0n, { type, bytes }, codePage, signed) : undefined;
  return zero ?? Buffer.alloc(bytes, type === 'C' ? codePage.blank : 0);
}

/** A field's bytes. Whatever lies past the end of a variable-length segment reads as empty. */
export function fieldIn(data: Buffer, field: FieldShape & { readonly offset: number }, codePage: CodePage): Buffer {
  const present = data.subarray(field.offset, field.offset + field.bytes);
  if (present.length === field.bytes) return present;
  const filled = emptyField(field, codePage);
  filled.set(present);
  return filled;
}
