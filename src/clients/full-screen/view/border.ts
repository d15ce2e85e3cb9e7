import { type Box, rowOf } from '../geometry.ts';
import type { Look } from '../output/style.ts';
import type { Canvas } from './canvas.ts';
import { THEME } from './theme.ts';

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
