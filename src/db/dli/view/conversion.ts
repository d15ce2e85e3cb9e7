import type { CodePage } from '../../../base/codec/code-page.ts';
import {
  decodeBinary,
  decodePacked,
  decodeZoned,
  encodeBinary,
  encodePacked,
  encodeZoned,
} from '../../../base/codec/numbers.ts';
import type { FieldType } from '../../../base/gen/dbd/definition.ts';
import { failWith } from '../status-error.ts';
import { padded } from './area-format.ts';

export interface FieldShape {
  readonly type: FieldType;
  readonly bytes: number;
}

const FLOATING: readonly FieldType[] = ['E', 'D', 'L'];

/** Converts a field between its stored form and a program's, as DL/I DOS/VS does. Refuses with KA to KD. */
export function convert(value: Buffer, from: FieldShape, to: FieldShape, codePage: CodePage): Buffer {
  // Type C means "as is": the bytes are taken to be of the other side's type already.
  const fromType = from.type === 'C' ? to.type : from.type;
  const toType = to.type === 'C' ? from.type : to.type;
  if (fromType === toType && from.bytes === to.bytes) return value;
  if (FLOATING.includes(fromType) || FLOATING.includes(toType)) failWith('KD');
  if (toType === 'C') return resizeText(value, to.bytes, codePage);
  const number = decodeNumber(value, fromType, codePage) ?? failWith('KC');
  return encodeNumber(number, { type: toType, bytes: to.bytes }, codePage) ?? failWith('KA');
}

function resizeText(text: Buffer, length: number, codePage: CodePage): Buffer {
  if (text.subarray(length).some((byte) => byte !== codePage.blank)) failWith('KB');
  return padded(text, length, codePage);
}

function decodeNumber(value: Buffer, type: FieldType, codePage: CodePage): bigint | undefined {
  if (type === 'P') return decodePacked(value);
  return type === 'Z' ? decodeZoned(value, codePage) : decodeBinary(value, type !== 'X');
}

/** Undefined if the number does not fit. */
export function encodeNumber(number: bigint, { type, bytes }: FieldShape, codePage: CodePage): Buffer | undefined {
  if (type === 'P') return encodePacked(number, bytes);
  return type === 'Z' ? encodeZoned(number, bytes, codePage, true) : encodeBinary(number, bytes, type !== 'X');
}

/** The bytes of a VIRFLD's VALUE, or undefined if it does not suit the field. */
export function encodeValue(value: string, shape: FieldShape, codePage: CodePage): Buffer | undefined {
  if (shape.type === 'C') return codePage.encode(value, shape.bytes);
  if (shape.type === 'X')
    return /^[\da-f]+$/i.test(value) ? encodeNumber(BigInt(`0x${value}`), shape, codePage) : undefined;
  if (FLOATING.includes(shape.type)) return encodeFloat(Number(value), shape.bytes);
  return /^[+-]?\d+$/.test(value) ? encodeNumber(BigInt(value), shape, codePage) : undefined;
}

const EXPONENT_BIAS = 64;
const LONG_FLOAT_BYTES = 8;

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
