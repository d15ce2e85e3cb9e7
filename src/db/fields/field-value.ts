// A field's value as text, and as the bytes that are stored.

import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { hexDigits, hexOf, truncated, zeroPadded } from '../../base/text/index.ts';
import { decodeNumber, emptyField, encodeNumber } from '../dli/index.ts';
import type { FieldLayout } from './layout.ts';

/** A double holds any decimal number of so many digits exactly. */
export const EXACT_DIGITS = 15;
/** Every code page has these. */
const PLAIN_ASCII = /^[ -~]*$/;
const LONGEST_QUOTE = 60;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;

/** Text for type C, a number or its digits for P, Z, H and F, and hexadecimal digits for the rest. */
export type FieldValue = string | number;

export const isNumeric = ({ type }: FieldLayout): boolean => 'PZHF'.includes(type);

/** Text that fits its field, and needs no check of its characters. This is the common case in a load. */
export function isPlainText({ type, bytes }: FieldLayout, value: FieldValue): value is string {
  return type === 'C' && typeof value === 'string' && value.length <= bytes && PLAIN_ASCII.test(value);
}

/** A value as a message shows it. */
export function quote(value: FieldValue): string {
  return `'${truncated(String(value), LONGEST_QUOTE)}'`;
}

/** Only text may be shorter than its field. Throws a UserError rather than round, cut or replace anything. */
export function encodeField(field: FieldLayout, value: FieldValue, codePage: CodePage): Buffer {
  if (typeof value === 'number') checkExact(field, value);
  if (field.type === 'C') return encodeText(field, String(value), codePage);
  if (isNumeric(field)) return encodeDecimal(field, value, codePage);
  const bytes = typeof value === 'string' ? bytesOfHex(value, field.name) : undefined;
  if (bytes?.length === field.bytes) return bytes;
  throw new UserError(`${field.name} takes a string of ${field.bytes * 2} hexadecimal digits, not ${quote(value)}`);
}

/** Text has no trailing blanks. Undefined for a number with a bad digit or sign. */
export function decodeField(field: FieldLayout, bytes: Buffer, codePage: CodePage): string | undefined {
  if (field.type === 'C') return codePage.decode(withoutPadding(bytes, codePage.blank));
  if (!isNumeric(field)) return hexOf(bytes);
  const units = decodeNumber(bytes, field.type, codePage);
  return units === undefined ? undefined : formatDecimal(units, field.scale ?? 0);
}

export function withoutPadding(bytes: Buffer, padding: number): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === padding) end--;
  return bytes.subarray(0, end);
}

export function bytesOfHex(text: string, what: string): Buffer {
  const digits = text.replaceAll(' ', '');
  if (digits.length % 2 === 0 && !/[^0-9a-f]/i.test(digits)) return Buffer.from(digits, 'hex');
  throw new UserError(`${what} takes pairs of hexadecimal digits, not ${quote(text)}`);
}

export function bytesOfText(text: string, codePage: CodePage, what: string): Buffer {
  if (PLAIN_ASCII.test(text)) return codePage.encode(text);
  const composed = text.normalize();
  const lacking = [...composed].find((character) => codePage.byteOf(character) === undefined);
  if (lacking === undefined) return codePage.encode(composed);
  const code = hexDigits(lacking.codePointAt(0) ?? 0, 4);
  throw new UserError(`${what} holds ${quote(lacking)} (U+${code}), which code page ${codePage.name} lacks`);
}

function checkExact({ name }: FieldLayout, value: number): void {
  if (Number.isSafeInteger(value)) return;
  if (!Number.isInteger(value) && Number(value.toPrecision(EXACT_DIGITS)) === value) return;
  throw new UserError(`${name} has more digits than a JSON number holds exactly. Write it as a string`);
}

function encodeText({ name, bytes: room }: FieldLayout, text: string, codePage: CodePage): Buffer {
  const bytes = bytesOfText(text, codePage, name);
  if (bytes.length <= room) return bytes;
  if (withoutPadding(bytes, codePage.blank).length <= room) return bytes.subarray(0, room);
  throw new UserError(`${name} holds ${room} characters, but ${quote(text)} has ${bytes.length}`);
}

function encodeDecimal(field: FieldLayout, value: FieldValue, codePage: CodePage): Buffer {
  const { name, type, bytes, scale = 0 } = field;
  const units = scale === 0 && Number.isInteger(value) ? BigInt(value) : parseDecimal(String(value).trim(), scale);
  if (units === 'malformed') throw new UserError(`${name} takes a plain number such as -1234, not ${quote(value)}`);
  if (units === 'too precise') throw new UserError(`${name} has ${scale} decimal places, but ${quote(value)} has more`);
  const encoded = encodeNumber(units, field, codePage, false);
  if (encoded) return encoded;
  throw new UserError(`${quote(value)} does not fit in ${name}, which has TYPE=${type},BYTES=${bytes}`);
}

/** Blanks, or zero. A zoned zero is plain digits. */
export const emptyValue = (field: FieldLayout, codePage: CodePage): Buffer => emptyField(field, codePage, false);

/** A decimal number in units of its last place: 1.5 with a scale of 2 is 150. */
function parseDecimal(text: string, scale: number): bigint | 'malformed' | 'too precise' {
  const [, sign, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return 'malformed';
  if (/[1-9]/.test(fraction.slice(scale))) return 'too precise';
  return BigInt(`${sign}0${whole}${fraction.slice(0, scale).padEnd(scale, '0')}`);
}

function formatDecimal(units: bigint, scale: number): string {
  const digits = zeroPadded(units < 0n ? -units : units, scale + 1);
  const sign = units < 0n ? '-' : '';
  return scale > 0 ? `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}` : sign + digits;
}
