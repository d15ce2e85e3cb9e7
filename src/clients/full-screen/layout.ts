// Boxes, and where the parts of the window go. Rows and columns are 0-based throughout the full screen. Only the status
// line shows them from 1.

import type { Position, ScreenSize } from '../../dc/terminal/index.ts';

export interface Box extends Position, ScreenSize {}

/** Where each part goes. A part that the window has no room for is absent. */
export interface Layout {
  readonly screen: Box;
  readonly status?: Box | undefined;
  readonly tabs?: Box | undefined;
  readonly hints?: Box | undefined;
  /** The border around the screen and its status line. */
  readonly frame?: Box | undefined;
  /** The line between the screen and its status line, from border to border. */
  readonly rule?: Box | undefined;
  /** The keypad's pane, to the right of the frame. */
  readonly side?: Box | undefined;
  /** The trace's pane, which takes the keypad's place. */
  readonly trace?: Box | undefined;
}

/** The spare rows at which each part appears. */
const ROWS_FOR = { status: 1, tabs: 2, hints: 3, frame: 5, rule: 6 } as const;
/** A border and a blank on each side. */
const FRAME_COLUMNS = 4;
/** The widths that the side pane may have, with the gap before it. */
const SIDE_WIDTHS = [42, 32, 22, 16];

/** The trace takes what the window has, between these. */
const TRACE = { least: 32, most: 104, rows: 48 } as const;

export function contains(box: Box, { row, column }: Position): boolean {
  return row >= box.row && row < box.row + box.rows && column >= box.column && column < box.column + box.columns;
}

function fits(inner: ScreenSize, outer: ScreenSize): boolean {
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

function sideWidthFor(spare: number, withTrace: boolean): number {
  if (withTrace && spare >= TRACE.least) return Math.min(spare, TRACE.most);
  return SIDE_WIDTHS.find((side) => side <= spare) ?? 0;
}

function plainLayout(window: Box, size: ScreenSize): Layout {
  const spare = Math.min(window.rows - size.rows, ROWS_FOR.hints);
  const whole = centred({ rows: size.rows + spare, columns: size.columns }, window);
  const top = spare >= ROWS_FOR.tabs ? 1 : 0;
  return {
    screen: { ...rowOf(whole, top), rows: size.rows },
    status: spare >= ROWS_FOR.status ? rowOf(whole, top + size.rows) : undefined,
    tabs: spare >= ROWS_FOR.tabs ? rowOf(whole, 0) : undefined,
    hints: spare >= ROWS_FOR.hints ? rowOf(whole, whole.rows - 1) : undefined,
  };
}

function framedLayout(window: Box, size: ScreenSize, withTrace: boolean): Layout {
  const spare = Math.min(window.rows - size.rows, ROWS_FOR.rule);
  const width = size.columns + FRAME_COLUMNS;
  const sideWidth = sideWidthFor(window.columns - width, withTrace);
  const whole = centred({ rows: size.rows + spare, columns: width + sideWidth }, window);
  const frame = inset({ ...whole, columns: width }, 1, 0);
  const inside = inset(frame, 1, FRAME_COLUMNS / 2);
  const side = { ...frame, column: frame.column + width + 1, columns: sideWidth - 1 };
  const { row, rows } = centred({ ...side, rows: Math.min(window.rows, Math.max(TRACE.rows, whole.rows)) }, window);
  const hasTrace = withTrace && sideWidth >= TRACE.least;
  return {
    screen: { ...inside, rows: size.rows },
    status: rowOf(inside, inside.rows - 1),
    tabs: inset(rowOf({ ...whole, columns: width }, 0), 0, 1),
    hints: inset(rowOf({ ...whole, columns: width }, whole.rows - 1), 0, FRAME_COLUMNS / 2),
    frame,
    rule: spare >= ROWS_FOR.rule ? rowOf(frame, size.rows + 1) : undefined,
    side: sideWidth > 0 && !hasTrace ? side : undefined,
    trace: hasTrace ? { ...side, row, rows } : undefined,
  };
}

/** Undefined if a screen of this size does not fit. The screen always keeps all of its cells. */
export function layOut(window: ScreenSize, screen: ScreenSize, withTrace = false): Layout | undefined {
  if (!fits(screen, window)) return undefined;
  const framed = fits({ rows: screen.rows + ROWS_FOR.frame, columns: screen.columns + FRAME_COLUMNS }, window);
  return (framed ? framedLayout : plainLayout)({ row: 0, column: 0, ...window }, screen, withTrace);
}
