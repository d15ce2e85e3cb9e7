// The keys, what they do to the screen, and why the keyboard locks.

import type { CodePage } from '../../base/codec/index.ts';
import { printable } from '../../base/text/index.ts';
import { decodeAttribute } from './attributes.ts';
import { addressOf, type Position } from './connection.ts';
import { type Aid, aidOfKey, CHARACTER } from './data-stream.ts';
import {
  acceptsInput,
  cellsOfField,
  eraseInput,
  fieldIs,
  inputFields,
  nextInput,
  restOfField,
  type ScreenBuffer,
  setModified,
} from './screen-buffer.ts';

/** The keys that take no argument, named after x3270's actions. */
export const KEY_NAMES = [
  'enter',
  'clear',
  'attention',
  'cursorSelect',
  'reset',
  'tab',
  'backTab',
  'home',
  'newline',
  'up',
  'down',
  'left',
  'right',
  'fieldEnd',
  'backspace',
  'delete',
  'deleteField',
  'eraseEof',
  'eraseInput',
  'toggleInsert',
  'dup',
  'fieldMark',
] as const;
export type KeyName = (typeof KEY_NAMES)[number];

/** Everything that an operator can do at a terminal. Keys, the mouse and flows all come down to these. */
export type Action =
  | { readonly name: KeyName }
  | { readonly name: 'pf' | 'pa'; readonly number: number }
  | { readonly name: 'moveCursor'; readonly row: number; readonly column: number }
  /** Stops at the first character that locks the keyboard. */
  | { readonly name: 'type'; readonly text: string }
  /** Like `type`, but a tab or a line end moves on, and other control characters are dropped. Never sends. */
  | { readonly name: 'paste'; readonly text: string };

/** The typing errors, which lock the keyboard until Reset. */
const OPERATOR_ERRORS = {
  protected: 'The cursor is not in an input field',
  overflow: 'The field is full',
  numeric: 'This field takes only numbers',
  character: 'The code page has no such character',
} as const;
type OperatorError = keyof typeof OPERATOR_ERRORS;

export interface KeyboardLock {
  /** `programCheck` follows a faulty record from the host. */
  readonly reason: 'waiting' | 'disconnected' | 'programCheck' | OperatorError;
  /** The cause in plain words, with no full stop. It leaves out how to press Reset, which only a UI knows. */
  readonly explanation: string;
}

export const WAITING: KeyboardLock = { reason: 'waiting', explanation: 'Waiting for the host' };

/** The digits, then either decimal sign, the minus sign and Dup. */
const NUMERIC_BYTES = new Set([...Buffer.from('f0f1f2f3f4f5f6f7f8f94b6b60', 'hex'), CHARACTER.dup]);
const UNDERSCORE = 0x6d;

/** Where each cursor key leads. */
const CURSOR_KEYS = {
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

/** The keys that remove characters from the field that the cursor is in. */
const EDITING_KEYS = { delete: deleteCharacter, backspace, eraseEof: eraseToEnd, deleteField };

/** The first character of a detectable field, which says what selecting it does: `?`, `>` and `&`. */
const DESIGNATOR = { unselected: 0x6f, selected: 0x6e, enter: 0x50 } as const;

/** The AID that an action always sends, if any. Throws a `RangeError` for a PF or PA key that does not exist. */
export function aidOfAction(action: Action): Aid | undefined {
  if (action.name === 'enter' || action.name === 'clear') return action.name;
  if (action.name !== 'pf' && action.name !== 'pa') return undefined;
  const aid = aidOfKey(action.name, action.number);
  if (!aid) throw new RangeError(`A 3270 has no ${action.name.toUpperCase()}${action.number} key.`);
  return aid;
}

/** Whether the keyboard stays locked until the operator presses Reset. */
export function needsReset(lock: KeyboardLock): boolean {
  return lock.reason !== 'waiting' && lock.reason !== 'disconnected';
}

/** Carries out the actions that stay within the terminal. */
export class Keyboard {
  insertMode = false;

  constructor(private readonly codePage: CodePage) {}

  /** Returns the lock that a typing error causes. */
  press(action: Action, buffer: ScreenBuffer): KeyboardLock | undefined {
    const error = this.#press(action, buffer);
    return error && { reason: error, explanation: OPERATOR_ERRORS[error] };
  }

  #press(action: Action, buffer: ScreenBuffer): OperatorError | undefined {
    const { name } = action;
    if (name === 'type') return this.#type(action.text, buffer);
    if (name === 'paste') return this.#paste(action.text, buffer);
    if (name === 'dup' || name === 'fieldMark') return typeByte(buffer, CHARACTER[name], this.insertMode);
    if (isKeyOf(EDITING_KEYS, name)) {
      if (!acceptsInput(buffer, buffer.cursor)) return 'protected';
      EDITING_KEYS[name](buffer);
    }
    if (name === 'eraseInput') eraseInput(buffer);
    if (isKeyOf(CURSOR_KEYS, name)) buffer.cursor = CURSOR_KEYS[name](buffer);
    if (name === 'moveCursor') buffer.cursor = nearestAddress(action, buffer);
    if (name === 'toggleInsert') this.insertMode = !this.insertMode;
    return undefined;
  }

  #type(text: string, buffer: ScreenBuffer): OperatorError | undefined {
    for (const character of text.normalize()) {
      const byte = this.codePage.byteOf(character);
      if (byte === undefined || printable(character, '') === '') return 'character';
      const error = typeByte(buffer, byte, this.insertMode);
      if (error) return error;
    }
    return undefined;
  }

  /** A tab or line end counts from the last character stored, so text that fills its field skips no other. */
  #paste(text: string, buffer: ScreenBuffer): OperatorError | undefined {
    let from = buffer.cursor;
    for (const character of text.normalize().replace(/\r\n?/g, '\n').replace(/\n$/, '')) {
      if (character === '\t' || character === '\n') {
        buffer.cursor = character === '\t' ? nextInput(buffer, from) : inputBelow(buffer, from);
        from = buffer.cursor;
      } else if (printable(character, '') !== '') {
        from = buffer.cursor;
        const error = this.#type(character, buffer);
        if (error) return error;
      }
    }
    return undefined;
  }
}

function isKeyOf<Table extends object>(table: Table, name: PropertyKey): name is keyof Table {
  return Object.hasOwn(table, name);
}

function nearestAddress({ row, column }: Position, { size }: ScreenBuffer): number {
  const within = (value: number, count: number): number => Math.max(0, Math.min(Math.trunc(value) || 0, count - 1));
  return addressOf({ row: within(row, size.rows), column: within(column, size.columns) }, size);
}

/** Stores a character at the cursor and moves on. If it returns an error, nothing has changed. */
function typeByte(buffer: ScreenBuffer, byte: number, insertMode: boolean): OperatorError | undefined {
  const { cursor } = buffer;
  if (!acceptsInput(buffer, cursor)) return 'protected';
  if (fieldIs(buffer, cursor, 'numeric') && !NUMERIC_BYTES.has(byte)) return 'numeric';
  if (insertMode && !makeRoom(buffer)) return 'overflow';
  buffer.setCharacter(cursor, byte);
  blankLeadingNulls(buffer);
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
function blankLeadingNulls(buffer: ScreenBuffer): void {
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

/** The cursor never rests on an attribute, and skips an autoskip field altogether. */
function cellAfter(buffer: ScreenBuffer, address: number): number {
  let next = buffer.step(address);
  while (buffer.isAttribute(next)) {
    if (fieldIs(buffer, next, 'protected') && fieldIs(buffer, next, 'numeric')) return nextInput(buffer, next);
    next = buffer.step(next);
  }
  return next;
}

function startOfNextRow(buffer: ScreenBuffer, address: number): number {
  const { columns } = buffer.size;
  return buffer.step(address, columns - (address % columns));
}

/** The first place to type in the rows below `address`. */
function inputBelow(buffer: ScreenBuffer, address: number): number {
  const start = startOfNextRow(buffer, address);
  return acceptsInput(buffer, start) ? start : nextInput(buffer, start);
}

/** The start of this input field, or from there the start of the one before. */
function backTab(buffer: ScreenBuffer): number {
  const starts = inputFields(buffer).map((attribute) => buffer.step(attribute));
  starts.sort((a, b) => a - b);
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

/** The cells that Insert and Delete shift: the rest of the field, or of the row on an unformatted screen. */
function shiftingCells(buffer: ScreenBuffer): number[] {
  const { cursor } = buffer;
  return buffer.range(cursor, buffer.attributeAfter(cursor) ?? startOfNextRow(buffer, cursor));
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

/** The Cursor Select key, which stands in for a light pen. Returns the AID to send, if the field calls for one. */
export function cursorSelect(buffer: ScreenBuffer): Aid | undefined {
  const attribute = buffer.attributeBefore(buffer.cursor);
  if (attribute === undefined) return undefined;
  const { intensity } = decodeAttribute(buffer.byteAt(attribute));
  const first = buffer.step(attribute);
  if ((intensity !== 'detectable' && intensity !== 'bright') || buffer.isAttribute(first)) return undefined;

  const designator = buffer.byteAt(first);
  if (designator === DESIGNATOR.unselected || designator === DESIGNATOR.selected) {
    const selects = designator === DESIGNATOR.unselected;
    buffer.setCharacter(first, selects ? DESIGNATOR.selected : DESIGNATOR.unselected, buffer.renditionAt(first));
    setModified(buffer, attribute, selects);
  }
  if (designator !== DESIGNATOR.enter && !isEmpty(designator)) return undefined;
  setModified(buffer, attribute, true);
  return designator === DESIGNATOR.enter ? 'enter' : 'select';
}
