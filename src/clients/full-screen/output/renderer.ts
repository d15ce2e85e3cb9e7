import type { WriteStream } from 'node:tty';
import { DEFAULT_SIZE, type ScreenSize } from '../../../dc/terminal/index.ts';
import type { Canvas } from '../view/canvas.ts';
import type { Pen } from './style.ts';
import type { Capabilities } from './terminfo.ts';

/** Mouse clicks, their long form, and bracketed paste. Wrapping is off so that the last cell cannot scroll. */
const MODES_ON = '\x1b[?1000h\x1b[?1006h\x1b[?2004h\x1b[?7l';
const MODES_OFF = '\x1b[?7h\x1b[?2004l\x1b[?1006l\x1b[?1000l';
/** Terminals that know it show what lies between as one frame. The others ignore it. */
const FRAME_START = '\x1b[?2026h';
const FRAME_END = '\x1b[?2026l';
const PLAIN = '\x1b[0m';
const BELL = '\x07';

/** The user's window, from `open` to `close`. It writes only the cells that differ from the last picture. */
export class Renderer {
  #shown: Canvas | undefined;
  #pen: Pen = '';
  /** The cell that the terminal's cursor is on, if that is known. */
  #at: number | undefined;

  constructor(
    private readonly output: WriteStream,
    private readonly capabilities: Capabilities,
  ) {}

  /** A terminal that reports no size, such as a serial line, is assumed to be 24x80. */
  get size(): ScreenSize {
    return { rows: this.output.rows || DEFAULT_SIZE.rows, columns: this.output.columns || DEFAULT_SIZE.columns };
  }

  open(): void {
    this.output.write(this.capabilities.enter + MODES_ON);
  }

  /** Node writes to a terminal synchronously, so this also works while the process exits. */
  close(): void {
    const { leave, showCursor } = this.capabilities;
    this.output.write(PLAIN + MODES_OFF + leave + showCursor);
  }

  /** Makes the next `show` draw every cell. */
  forget(): void {
    this.#shown = undefined;
  }

  ring(): void {
    this.output.write(BELL);
  }

  show(picture: Canvas): void {
    const { hideCursor, showCursor } = this.capabilities;
    const { size, cursor } = picture;
    if (this.#shown?.size.rows !== size.rows || this.#shown.size.columns !== size.columns) this.forget();
    const wasVisible = this.#shown === undefined || this.#shown.cursor !== undefined;
    let text = this.#shown ? '' : this.#clear();
    text += this.#changedCells(picture);
    if (cursor) text += this.#moveTo(cursor.row * size.columns + cursor.column, size);
    const isLong = text.length > size.columns;
    // A cursor left on during a long write visibly jumps around.
    const hides = wasVisible && (!cursor || isLong);
    if (hides) text = hideCursor + text;
    if (cursor && (hides || !wasVisible)) text += showCursor;
    this.#shown = picture;
    if (text !== '') this.output.write(isLong ? FRAME_START + text + FRAME_END : text);
  }

  /** Changes the character under the cursor and nothing else. `show` must follow, to put the cursor in its place. */
  putAtCursor(character: string): void {
    const [shown, cell] = [this.#shown, this.#at];
    if (!shown?.cursor || cell === undefined) return;
    const pen = shown.pens[cell] ?? PLAIN;
    this.output.write(pen === this.#pen ? character : pen + character);
    shown.characters[cell] = character;
    this.#pen = pen;
    this.#at = undefined;
  }

  #clear(): string {
    this.#pen = PLAIN;
    this.#at = undefined;
    return PLAIN + this.capabilities.clear;
  }

  #changedCells({ size, characters, pens }: Canvas): string {
    const shown = this.#shown;
    let text = '';
    for (let cell = 0; cell < characters.length; cell++) {
      const pen = pens[cell] ?? PLAIN;
      if (shown && shown.characters[cell] === characters[cell] && shown.pens[cell] === pen) continue;
      text += this.#moveTo(cell, size) + (pen === this.#pen ? '' : pen) + characters[cell];
      this.#pen = pen;
      this.#at = (cell + 1) % size.columns === 0 ? undefined : cell + 1;
    }
    return text;
  }

  #moveTo(cell: number, { columns }: ScreenSize): string {
    if (cell === this.#at) return '';
    this.#at = cell;
    return this.capabilities.moveTo(Math.floor(cell / columns), cell % columns);
  }
}
