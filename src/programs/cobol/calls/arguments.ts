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

/** A call may start with the number of arguments that follow. No function code starts with X'00'. */
export function withoutCount(args: readonly Argument[]): readonly Argument[] {
  const [first] = args;
  const count = first?.value !== undefined || first?.bytes[0] === 0 ? numberIn(first) : 0;
  return count > 0 ? args.slice(1, 1 + count) : args;
}

/** Without the blanks or low-values that pad it. */
export function nameAt(bytes: Buffer, start: number, length: number): string {
  let name = '';
  for (let i = start; i < start + length; i++) name += String.fromCharCode(bytes[i] || BLANK);
  return name.trimEnd();
}

export const functionIn = (argument: Argument | undefined): string =>
  argument ? nameAt(argument.bytes, 0, FULLWORD) : '';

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
