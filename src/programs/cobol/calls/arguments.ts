import type { Argument } from '../region/frames.ts';

export const FULLWORD = 4;
export const NAME_BYTES = 8;
export const BLANK = 0x20;

/** A length, a count or a code: a numeric item of any kind, or else a binary fullword or halfword. */
export function numberIn(argument: Argument | undefined): number {
  if (!argument) return 0;
  const { value, bytes } = argument;
  return value ?? (bytes.length > 0 ? bytes.readIntBE(0, Math.min(bytes.length, FULLWORD)) : 0);
}

/** Without the blanks or low-values that pad it. */
export function nameAt(bytes: Buffer, start: number, length: number): string {
  let name = '';
  for (let i = start; i < start + length; i++) name += String.fromCharCode(bytes[i] || BLANK);
  return name.trimEnd();
}

/** The first `length` bytes of an area, or all of it if it is shorter. */
export const limited = (area: Argument, length: number): Argument => ({
  ...area,
  bytes: area.bytes.subarray(0, Math.max(length, 0)),
});

export function fullwords(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(FULLWORD * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, FULLWORD * i);
  return bytes;
}
