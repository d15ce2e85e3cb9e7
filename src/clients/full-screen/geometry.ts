// Rows and columns are 0-based throughout the full screen. Only the status line shows them from 1.
import type { Position, ScreenSize } from '../../dc/terminal/index.ts';

export interface Box extends Position, ScreenSize {}

export function contains(box: Box, { row, column }: Position): boolean {
  return row >= box.row && row < box.row + box.rows && column >= box.column && column < box.column + box.columns;
}

export function fits(inner: ScreenSize, outer: ScreenSize): boolean {
  return inner.rows <= outer.rows && inner.columns <= outer.columns;
}

export function centred({ rows, columns }: ScreenSize, within: Box): Box {
  const row = within.row + Math.max(Math.floor((within.rows - rows) / 2), 0);
  const column = within.column + Math.max(Math.floor((within.columns - columns) / 2), 0);
  return { row, column, rows, columns };
}

/** One row of a box. */
export function rowOf(box: Box, index: number): Box {
  return { row: box.row + index, column: box.column, rows: 1, columns: box.columns };
}

/** A box less `down` rows at its top and bottom, and `across` columns at each side. */
export function inset({ row, column, rows, columns }: Box, down: number, across: number): Box {
  return { row: row + down, column: column + across, rows: rows - 2 * down, columns: columns - 2 * across };
}
