import type { CodePage } from '../../base/codec/code-page.ts';
import { printable } from '../../base/text/printable.ts';
import type { Action } from './actions.ts';
import { CURSOR_KEYS, inputBelow } from './cursor-keys.ts';
import { CHARACTER } from './data-stream.ts';
import { EDITING_KEYS } from './editing-keys.ts';
import { nextInput } from './fields.ts';
import type { OperatorError } from './keyboard-lock.ts';
import type { ScreenBuffer } from './screen-buffer.ts';
import { addressOf, type Position } from './screen-size.ts';
import { type TypingModes, typeByte } from './typing.ts';

/** Carries out the actions that stay within the terminal. */
export class Keyboard implements TypingModes {
  readonly numericLock: boolean;
  insertMode = false;
  readonly #codePage: CodePage;

  constructor(codePage: CodePage, numericLock: boolean) {
    this.#codePage = codePage;
    this.numericLock = numericLock;
  }

  press(action: Action, buffer: ScreenBuffer): OperatorError | undefined {
    const { name } = action;
    if (name === 'type') return this.#type(action.text, buffer);
    if (name === 'paste') return this.#paste(action.text, buffer);
    if (name === 'dup' || name === 'fieldMark') return typeByte(buffer, CHARACTER[name], this);
    if (isKeyOf(EDITING_KEYS, name)) return EDITING_KEYS[name](buffer);
    if (isKeyOf(CURSOR_KEYS, name)) buffer.cursor = CURSOR_KEYS[name](buffer);
    if (name === 'moveCursor') buffer.cursor = nearestAddress(action, buffer);
    if (name === 'toggleInsert') this.insertMode = !this.insertMode;
    return undefined;
  }

  #type(text: string, buffer: ScreenBuffer): OperatorError | undefined {
    for (const character of text.normalize()) {
      const byte = this.#codePage.byteOf(character);
      if (byte === undefined || printable(character, '') === '') return 'character';
      const error = typeByte(buffer, byte, this);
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
