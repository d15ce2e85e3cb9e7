import type { KeyName } from './actions.ts';
import { startOfNextRow } from './cursor-keys.ts';
import { acceptsInput, eraseInput, restOfField, setModified } from './fields.ts';
import type { OperatorError } from './keyboard-lock.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

type Edit = (buffer: ScreenBuffer) => OperatorError | undefined;

/** The keys that remove characters. One that returns an error has changed nothing. */
export const EDITING_KEYS = {
  delete: inField(deleteCharacter),
  backspace: inField(backspace),
  eraseEof: inField(eraseToEnd),
  deleteField: inField(deleteField),
  eraseInput: (buffer) => void eraseInput(buffer),
} satisfies Partial<Record<KeyName, Edit>>;

/** The cells that Insert and Delete shift: the rest of the field, or of the row on an unformatted screen. */
export function shiftingCells(buffer: ScreenBuffer): number[] {
  const { cursor } = buffer;
  return buffer.range(cursor, buffer.attributeAfter(cursor) ?? startOfNextRow(buffer, cursor));
}

function inField(edit: (buffer: ScreenBuffer) => void): Edit {
  return (buffer) => (acceptsInput(buffer, buffer.cursor) ? void edit(buffer) : 'protected');
}

function deleteCharacter(buffer: ScreenBuffer): void {
  const cells = shiftingCells(buffer);
  for (const cell of cells.slice(1)) buffer.copyCharacter(cell, buffer.step(cell, -1));
  buffer.erase(cells.slice(-1));
  setModified(buffer, buffer.cursor, true);
}

function backspace(buffer: ScreenBuffer): void {
  const previous = buffer.step(buffer.cursor, -1);
  if (buffer.isAttribute(previous)) return;
  buffer.cursor = previous;
  deleteCharacter(buffer);
}

function eraseToEnd(buffer: ScreenBuffer): void {
  buffer.erase(restOfField(buffer, buffer.cursor));
  setModified(buffer, buffer.cursor, true);
}

function deleteField(buffer: ScreenBuffer): void {
  const attribute = buffer.attributeBefore(buffer.cursor);
  if (attribute === undefined) return;
  buffer.cursor = buffer.step(attribute);
  eraseToEnd(buffer);
}
