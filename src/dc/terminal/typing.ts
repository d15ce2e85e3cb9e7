import { CHARACTER } from './data-stream.ts';
import { shiftingCells } from './editing-keys.ts';
import { acceptsInput, fieldIs, nextInput, setModified } from './fields.ts';
import type { OperatorError } from './keyboard-lock.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

export interface TypingModes {
  readonly insertMode: boolean;
  readonly numericLock: boolean;
}

/** The digits, then either decimal sign, the minus sign and Dup. */
const NUMERIC_BYTES = new Set([...Buffer.from('f0f1f2f3f4f5f6f7f8f94b6b60', 'hex'), CHARACTER.dup]);
const UNDERSCORE = 0x6d;

/** Stores a character at the cursor and moves on. If it returns an error, nothing has changed. */
export function typeByte(buffer: ScreenBuffer, byte: number, modes: TypingModes): OperatorError | undefined {
  const { cursor } = buffer;
  if (!acceptsInput(buffer, cursor)) return 'protected';
  if (modes.numericLock && fieldIs(buffer, cursor, 'numeric') && !NUMERIC_BYTES.has(byte)) return 'numeric';
  if (modes.insertMode && !makeRoom(buffer)) return 'overflow';
  buffer.setCharacter(cursor, byte);
  fillGap(buffer);
  setModified(buffer, cursor, true);
  buffer.cursor = byte === CHARACTER.dup ? nextInput(buffer, cursor) : cellAfter(buffer, cursor);
  return undefined;
}

/** Shifts the text right into the first null. As in x3270, the padding at the end of a field counts as room too. */
function makeRoom(buffer: ScreenBuffer): boolean {
  const cells = shiftingCells(buffer);
  const firstNull = cells.findIndex((cell) => buffer.byteAt(cell) === CHARACTER.null);
  const occupied = firstNull < 0 ? cells : cells.slice(0, firstNull);
  const textLength = occupied.findLastIndex((cell) => !isPadding(buffer.byteAt(cell))) + 1;
  if (textLength === cells.length) return false;
  for (const cell of cells.slice(0, textLength).reverse()) buffer.copyCharacter(cell, buffer.step(cell));
  return true;
}

const isPadding = (byte: number): boolean => byte === CHARACTER.blank || byte === UNDERSCORE;

/**
 * Nulls are not sent, so text typed after a gap would reach the host shifted left. As in x3270, the nulls before the
 * cursor become blanks, back to the start of the field or to a row in which it is empty.
 */
function fillGap(buffer: ScreenBuffer): void {
  const attribute = buffer.attributeBefore(buffer.cursor);
  if (attribute === undefined) return;
  const { columns } = buffer.size;
  const isNull = (cell: number): boolean => buffer.byteAt(cell) === CHARACTER.null;
  let cells = buffer.range(buffer.step(attribute), buffer.step(buffer.cursor));
  while (cells.length > 0) {
    const row = cells.slice(-(((cells.at(-1) ?? 0) % columns) + 1));
    if (row.every(isNull)) return;
    for (const cell of row.filter(isNull)) buffer.setCharacter(cell, CHARACTER.blank);
    cells = cells.slice(0, -row.length);
  }
}

/** The cursor never rests on an attribute, and passes over an autoskip field altogether. */
function cellAfter(buffer: ScreenBuffer, address: number): number {
  let next = buffer.step(address);
  while (buffer.isAttribute(next)) {
    if (fieldIs(buffer, next, 'protected') && fieldIs(buffer, next, 'numeric')) return nextInput(buffer, next);
    next = buffer.step(next);
  }
  return next;
}
