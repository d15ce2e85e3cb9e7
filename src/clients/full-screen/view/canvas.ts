import { printable } from '../../../base/text/text.ts';
import { type Box, contains, type Place, rowOf, type Size } from '../geometry.ts';
import type { Command } from '../key-map.ts';
import type { Picture } from '../output/display.ts';
import type { Look, Palette, Pen } from '../output/style.ts';
import { THEME } from './theme.ts';

/** A run of text in one look. With a command, a click on it gives that command. */
export interface Span {
  readonly text: string;
  readonly look: Look;
  readonly command?: Command | undefined;
}

/** Marks, and whatever lies outside the alphabets, punctuation and shapes that are sure to take one cell. */
const NOT_ONE_CELL = /\p{M}|[^ -\u052f\u2010-\u2027\u20ac\u2190-\u2193\u2500-\u25cf]/gu;

export const widthOf = (spans: readonly Span[]): number => spans.reduce((sum, span) => sum + span.text.length, 0);

/** One picture as it is drawn, and what a click on each part of it does. Later drawing covers earlier. */
export class Canvas implements Picture {
  readonly size: Size;
  readonly characters: string[];
  readonly pens: Pen[];
  cursor: Place | undefined;
  readonly #palette: Palette;
  readonly #targets: { readonly box: Box; readonly commandAt: (place: Place) => Command | undefined }[] = [];

  constructor(size: Size, palette: Palette) {
    this.size = size;
    this.#palette = palette;
    this.characters = new Array<string>(size.rows * size.columns).fill(' ');
    this.pens = new Array<Pen>(size.rows * size.columns).fill(palette(THEME.text));
  }

  /** Each character must be printable and one cell wide. Nothing is drawn outside the window. */
  put(row: number, column: number, text: string, look: Look): void {
    const { rows, columns } = this.size;
    if (row < 0 || row >= rows) return;
    const pen = this.#palette(look);
    const start = row * columns + column;
    for (let i = Math.max(0, -column); i < text.length && column + i < columns; i++) {
      this.characters[start + i] = text.charAt(i);
      this.pens[start + i] = pen;
    }
  }

  /** Any text is safe here, a host's messages too. */
  write({ row, column }: Place, spans: readonly Span[]): void {
    let next = column;
    for (const { text, look, command } of spans) {
      const safe = printable(text).replace(NOT_ONE_CELL, '?');
      this.put(row, next, safe, look);
      if (command) this.onClick({ row, column: next, rows: 1, columns: safe.length }, () => command);
      next += safe.length;
    }
  }

  /** Ends the spans in the last column of `line`. */
  writeRight(line: Box, spans: readonly Span[]): void {
    this.write({ row: line.row, column: line.column + line.columns - widthOf(spans) }, spans);
  }

  writeCentred(line: Box, spans: readonly Span[]): void {
    const margin = Math.max(Math.floor((line.columns - widthOf(spans)) / 2), 0);
    this.write({ row: line.row, column: line.column + margin }, spans);
  }

  /** Blanks a box, and hides what could be clicked there. */
  fill(box: Box, look: Look): void {
    for (let row = box.row; row < box.row + box.rows; row++) {
      for (let column = box.column; column < box.column + box.columns; column++) this.put(row, column, ' ', look);
    }
    this.onClick(box, () => undefined);
  }

  onClick(box: Box, commandAt: (place: Place) => Command | undefined): void {
    this.#targets.push({ box, commandAt });
  }

  commandAt(place: Place): Command | undefined {
    return this.#targets.findLast(({ box }) => contains(box, place))?.commandAt(place);
  }
}

/** `ends` holds the line's first and last characters. */
export function drawLine(canvas: Canvas, line: Box, ends: string, look: Look): void {
  canvas.write(line, [{ text: ends.charAt(0) + '─'.repeat(line.columns - 2) + ends.charAt(1), look }]);
}

export function drawBorder(canvas: Canvas, box: Box, look: Look): void {
  drawLine(canvas, rowOf(box, 0), '╭╮', look);
  drawLine(canvas, rowOf(box, box.rows - 1), '╰╯', look);
  for (let row = box.row + 1; row < box.row + box.rows - 1; row++) {
    canvas.put(row, box.column, '│', look);
    canvas.put(row, box.column + box.columns - 1, '│', look);
  }
}

/** A box that covers the screen, with a title in its top border and a footer in its bottom one. */
export function drawPanel(canvas: Canvas, box: Box, title: string, footer: string): void {
  canvas.fill(box, THEME.panel);
  drawBorder(canvas, box, THEME.panelMuted);
  canvas.writeCentred(rowOf(box, 0), [{ text: ` ${title} `, look: THEME.panelHeading }]);
  canvas.writeCentred(rowOf(box, box.rows - 1), [{ text: ` ${footer} `, look: THEME.panel }]);
}
