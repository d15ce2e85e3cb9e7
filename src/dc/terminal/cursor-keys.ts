import type { KeyName } from './actions.ts';
import { CHARACTER } from './data-stream.ts';
import { acceptsInput, cellsOfField, inputFields, nextInput } from './fields.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

/** Where each cursor key leads. */
export const CURSOR_KEYS = {
  left: (buffer) => buffer.step(buffer.cursor, -1),
  right: (buffer) => buffer.step(buffer.cursor),
  up: (buffer) => buffer.step(buffer.cursor, -buffer.size.columns),
  down: (buffer) => buffer.step(buffer.cursor, buffer.size.columns),
  tab: (buffer) => nextInput(buffer, buffer.cursor),
  home: (buffer) => nextInput(buffer, buffer.length - 1),
  backTab,
  newline: (buffer) => inputBelow(buffer, buffer.cursor),
  fieldEnd,
} satisfies Partial<Record<KeyName, (buffer: ScreenBuffer) => number>>;

export function startOfNextRow(buffer: ScreenBuffer, address: number): number {
  const { columns } = buffer.size;
  return buffer.step(address, columns - (address % columns));
}

/** The first place to type in the rows below `address`. */
export function inputBelow(buffer: ScreenBuffer, address: number): number {
  const start = startOfNextRow(buffer, address);
  return acceptsInput(buffer, start) ? start : nextInput(buffer, start);
}

/** The start of this input field, or from there the start of the one before. */
function backTab(buffer: ScreenBuffer): number {
  const starts = inputFields(buffer)
    .map((attribute) => buffer.step(attribute))
    .sort((a, b) => a - b);
  return starts.findLast((start) => start < buffer.cursor) ?? starts.at(-1) ?? 0;
}

/** Just past the field's text, or on its last cell if it is full. */
function fieldEnd(buffer: ScreenBuffer): number {
  const attribute = buffer.attributeBefore(buffer.cursor);
  if (attribute === undefined || !acceptsInput(buffer, buffer.cursor)) return buffer.cursor;
  const cells = cellsOfField(buffer, attribute);
  const last = cells.findLastIndex((cell) => !isEmpty(buffer.byteAt(cell)));
  return cells[last + 1] ?? cells[last] ?? buffer.cursor;
}

const isEmpty = (byte: number): boolean => byte === CHARACTER.null || byte === CHARACTER.blank;
