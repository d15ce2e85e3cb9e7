import { printable } from '../../../base/text/index.ts';
import type { Position, ScreenSize } from '../../../dc/terminal/index.ts';
import type { Command } from '../key-map.ts';
import { type Box, centred, contains, rowOf } from '../layout.ts';
import { type Palette, type Pen, type Style, THEME } from '../output/style.ts';

/** A run of text in one style. With a command, a click on it gives that command. */
export interface Span {
  readonly text: string;
  readonly style: Style;
  readonly command?: Command | undefined;
}

export type Line = readonly Span[];

/** Marks, and whatever lies outside the alphabets, punctuation and shapes that are sure to take one cell. */
const NOT_ONE_CELL = /\p{M}|[^ -\u052f\u2010-\u2027\u20ac\u2190-\u2193\u2500-\u25cf]/gu;

export const widthOf = (spans: Line): number => spans.reduce((sum, span) => sum + span.text.length, 0);

/** One picture as it is drawn, and what a click on each part of it does. Later drawing covers earlier. */
export class Canvas {
  /** Row after row. The renderer keeps the canvas that it shows, and writes an echoed character into it. */
  readonly characters: string[];
  readonly pens: Pen[];
  /** Undefined hides the cursor. */
  cursor: Position | undefined;
  readonly #targets: { readonly box: Box; readonly commandAt: (place: Position) => Command | undefined }[] = [];

  constructor(
    readonly size: ScreenSize,
    private readonly palette: Palette,
  ) {
    this.characters = new Array<string>(size.rows * size.columns).fill(' ');
    this.pens = new Array<Pen>(size.rows * size.columns).fill(palette(THEME.text));
  }

  /** Each character must be printable and one cell wide. Nothing is drawn outside the window. */
  put(row: number, column: number, text: string, style: Style): void {
    const { rows, columns } = this.size;
    if (row < 0 || row >= rows) return;
    const pen = this.palette(style);
    const start = row * columns + column;
    for (let i = Math.max(0, -column); i < text.length && column + i < columns; i++) {
      this.characters[start + i] = text.charAt(i);
      this.pens[start + i] = pen;
    }
  }

  /** Any text is safe here, a host's messages too. */
  write({ row, column }: Position, spans: Line): void {
    let next = column;
    for (const { text, style, command } of spans) {
      const safe = printable(text).replace(NOT_ONE_CELL, '?');
      this.put(row, next, safe, style);
      if (command) this.onClick({ row, column: next, rows: 1, columns: safe.length }, () => command);
      next += safe.length;
    }
  }

  /** Ends the spans in the last column of `line`. */
  writeRight(line: Box, spans: Line): void {
    this.write({ row: line.row, column: line.column + line.columns - widthOf(spans) }, spans);
  }

  writeCentred(line: Box, spans: Line): void {
    this.write(centred({ rows: 1, columns: widthOf(spans) }, line), spans);
  }

  /** Blanks a box, and hides what could be clicked there. */
  fill(box: Box, style: Style): void {
    for (let row = 0; row < box.rows; row++) this.put(box.row + row, box.column, ' '.repeat(box.columns), style);
    this.onClick(box, () => undefined);
  }

  onClick(box: Box, commandAt: (place: Position) => Command | undefined): void {
    this.#targets.push({ box, commandAt });
  }

  commandAt(place: Position): Command | undefined {
    return this.#targets.findLast(({ box }) => contains(box, place))?.commandAt(place);
  }
}

/** `ends` holds the line's first and last characters. */
export function drawLine(canvas: Canvas, line: Box, ends: string, style: Style): void {
  canvas.write(line, [{ text: ends.charAt(0) + '─'.repeat(line.columns - 2) + ends.charAt(1), style }]);
}

export function drawBorder(canvas: Canvas, box: Box, style: Style): void {
  drawLine(canvas, rowOf(box, 0), '╭╮', style);
  drawLine(canvas, rowOf(box, box.rows - 1), '╰╯', style);
  for (let row = box.row + 1; row < box.row + box.rows - 1; row++) {
    canvas.put(row, box.column, '│', style);
    canvas.put(row, box.column + box.columns - 1, '│', style);
  }
}
