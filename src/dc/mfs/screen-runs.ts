import type { Look } from '../terminal/look.ts';
import type { Cell, ScreenView } from '../terminal/screen-view.ts';

/** Neighbouring cells of one row that look alike. Rows and columns count from 0. */
export interface Run {
  readonly row: number;
  readonly column: number;
  readonly text: string;
  readonly look: Look;
}

/** As much of a screen as a picture of it needs. */
export type ScreenImage = Pick<ScreenView, 'size' | 'cells' | 'cursor'>;

/** The runs of each row, which together cover it. */
export function runsOf({ size, cells }: ScreenImage): Run[][] {
  return Array.from({ length: size.rows }, (_, row) =>
    runsOfRow(row, cells.slice(row * size.columns, (row + 1) * size.columns)),
  );
}

function runsOfRow(row: number, cells: readonly Cell[]): Run[] {
  const runs: { row: number; column: number; text: string; look: Look }[] = [];
  for (const [column, { character, look, isAttribute }] of cells.entries()) {
    const last = runs.at(-1);
    if (last && !isAttribute && looksAlike(last.look, look)) last.text += character;
    else runs.push({ row, column, text: character, look: isAttribute ? { ...look, outlining: 0 } : look });
  }
  return runs;
}

const SEEN = ['colour', 'background', 'highlight', 'outlining', 'intensity'] as const;

function looksAlike(a: Look, b: Look): boolean {
  return SEEN.every((name) => a[name] === b[name]);
}
