import type { ScreenImage } from '../../dc/preview/screen-svg.ts';
import type { Cell } from '../../dc/terminal/screen-view.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';
import { placeText } from './notation.ts';

/** A run of cells that a failure points at. Its address counts from 0. */
export interface Mark {
  readonly address: number;
  readonly length: number;
}

/** A terminal at one moment. Unlike a `ScreenView`, it stays valid. */
export interface Picture extends ScreenImage {
  readonly terminal: string;
  readonly lock: string | undefined;
  readonly marks: readonly Mark[];
}

export function pictureOf({ lterm, screen, lock }: Terminal, marks: readonly Mark[] = []): Picture {
  const { size, cells, cursor } = screen;
  return { terminal: lterm, size, cells, cursor, lock: lock?.explanation, marks };
}

/** Cuts something that has an item for each cell into the screen's rows. */
export function inRows<T>(items: readonly T[], { rows, columns }: ScreenImage['size']): T[][] {
  return Array.from({ length: rows }, (_, row) => items.slice(row * columns, (row + 1) * columns));
}

const textOf = (cells: readonly Cell[]): string => cells.map(({ character }) => character).join('');

export const rowTexts = ({ cells, size }: Picture): string[] => inRows(cells, size).map(textOf);

export function markedAddresses({ marks }: Picture): Set<number> {
  return new Set(marks.flatMap(({ address, length }) => Array.from({ length }, (_, i) => address + i)));
}

/** The screen in a frame, with row numbers, and carets under the marked cells. */
export function drawPicture(picture: Picture): string[] {
  const { terminal, size, cursor, lock } = picture;
  const carets = caretRows(picture);
  const rows = rowTexts(picture).flatMap((text, row) => {
    const line = `${String(row + 1).padStart(2)}|${text}|`;
    return carets[row] ? [line, ` > ${carets[row]}`] : [line];
  });
  const rule = (title: string): string => `  +${(title ? `- ${title} ` : '').padEnd(size.columns, '-')}+`;
  const status = `cursor ${placeText(cursor)}${lock ? `; locked: ${lock}` : ''}`;
  return [rule(terminal), ...rows, rule(status)];
}

/** Empty for a row with no mark. */
function caretRows(picture: Picture): string[] {
  const marked = markedAddresses(picture);
  const carets = picture.cells.map((_, address) => (marked.has(address) ? '^' : ' '));
  return inRows(carets, picture.size).map((row) => row.join('').trimEnd());
}
