// Packed, zoned and binary numbers.
import { Buffer } from 'node:buffer';
import type { CodePage } from './code-page.ts';

const HIGHEST_DIGIT = 9;
const PLUS = 0xc;
const MINUS = 0xd;
const UNSIGNED = 0xf;
const ASCII_ZONE = 0x3;
/** COBOL compilers on ASCII machines mark a negative zoned number with this zone in the last byte. */
const ASCII_MINUS_ZONE = 0x7;

const isNegativeSign = (nibble: number): boolean => nibble === MINUS || nibble === 0xb;

const magnitudeOf = (value: bigint): string => (value < 0n ? -value : value).toString();

/** Counted from the right, from 0. */
const digitAt = (digits: string, place: number): number =>
  place < digits.length ? digits.charCodeAt(digits.length - 1 - place) & 0xf : 0;

function preferredSign(value: bigint, signed: boolean): number {
  if (value < 0n) return MINUS;
  return signed ? PLUS : UNSIGNED;
}

/** Packed decimal (COMP-3) of `length` bytes, or undefined if the value does not fit. */
export function encodePacked(value: bigint, length: number, signed = true): Buffer | undefined {
  const digits = magnitudeOf(value);
  if (digits.length >= length * 2) return undefined;
  const bytes = Buffer.allocUnsafe(length);
  for (let place = 0; place < length; place++) {
    const low = place === 0 ? preferredSign(value, signed) : digitAt(digits, 2 * place - 1);
    bytes[length - 1 - place] = (digitAt(digits, 2 * place) << 4) | low;
  }
  return bytes;
}

/** Undefined for a bad digit or sign, which a mainframe calls a data exception. */
export function decodePacked(bytes: Buffer): bigint | undefined {
  const sign = (bytes.at(-1) ?? 0) & 0xf;
  if (sign <= HIGHEST_DIGIT) return undefined;
  let magnitude = 0n;
  for (let place = 0; place < 2 * bytes.length - 1; place++) {
    const digit = ((bytes[place >> 1] ?? 0) >> (place % 2 === 0 ? 4 : 0)) & 0xf;
    if (digit > HIGHEST_DIGIT) return undefined;
    if (digit > 0 || magnitude > 0n) magnitude = 10n * magnitude + BigInt(digit);
  }
  return isNegativeSign(sign) ? -magnitude : magnitude;
}

/**
 * Zoned decimal (DISPLAY) of `length` digits, or undefined if the value does not fit.
 * Unless `signed`, a value that is not negative reads as plain digits.
 */
export function encodeZoned(value: bigint, length: number, codePage: CodePage, signed = false): Buffer | undefined {
  const digits = magnitudeOf(value);
  if (digits.length > length) return undefined;
  const bytes = codePage.encode(digits.padStart(length, '0'));
  const asciiZone = value < 0n ? ASCII_MINUS_ZONE : ASCII_ZONE;
  const zone = codePage.isEbcdic ? preferredSign(value, signed) : asciiZone;
  bytes[length - 1] = (zone << 4) | digitAt(digits, 0);
  return bytes;
}

/** Undefined for a bad digit or sign. */
export function decodeZoned(bytes: Buffer, codePage: CodePage): bigint | undefined {
  const pattern = codePage.isEbcdic ? /^(?:f\d)*[a-f]\d$/ : /^(?:3\d)*[37]\d$/;
  if (!pattern.test(bytes.toString('hex'))) return undefined;
  const magnitude = BigInt(Array.from(bytes, (byte) => byte & 0xf).join(''));
  const zone = bytes.readUInt8(bytes.length - 1) >> 4;
  return isNegativeSign(zone) || zone === ASCII_MINUS_ZONE ? -magnitude : magnitude;
}

/** A big-endian integer (COMP) of `length` bytes, or undefined if the value does not fit. */
export function encodeBinary(value: bigint, length: number, signed = true): Buffer | undefined {
  const bits = length * 8;
  const stored = BigInt.asUintN(bits, value);
  if ((signed ? BigInt.asIntN(bits, value) : stored) !== value) return undefined;
  return Buffer.from(stored.toString(16).padStart(length * 2, '0'), 'hex');
}

export function decodeBinary(bytes: Buffer, signed = true): bigint {
  const value = BigInt(`0x0${bytes.toString('hex')}`);
  return signed ? BigInt.asIntN(bytes.length * 8, value) : value;
}
