import { wrapped } from '../../../base/text/wrapped.ts';
import type { ScreenView } from '../../../dc/terminal/screen-view.ts';
import { type Box, rowOf } from '../geometry.ts';
import { WINDOW_KEYS } from '../key-map.ts';
import type { Workspace } from '../workspace.ts';
import type { Canvas, Span } from './canvas.ts';
import {
  callingTab,
  fitted,
  hint,
  insertModeOf,
  nameOf,
  nextTabHint,
  positionOf,
  recordingOf,
  traceHint,
} from './indicators.ts';

/** A message looks this far up from the last row for a blank place, before it covers something. */
const BANNER_ROWS = 4;

/** How many cells at the end of a row may be borrowed. They are blank, and stand one apart from text and cursor. */
function spareCells(screen: ScreenView | undefined, row: number, columns: number): number {
  if (!screen) return columns;
  const [start, end] = [row * screen.size.columns, (row + 1) * screen.size.columns];
  const lastText = (screen.rows[row] ?? '').search(/[^ ] *$/);
  const reversed = screen.stretches.findLast(({ address, look }) => address < end && look.highlight === 'reverse');
  const lastReversed = reversed ? Math.min(reversed.address + reversed.text.length, end) - 1 - start : -1;
  const lastUsed = Math.max(lastText, lastReversed, screen.cursor.row === row ? screen.cursor.column : -1);
  return lastUsed < 0 ? columns : columns - lastUsed - 2;
}

const upwards = (box: Box): number[] => Array.from({ length: box.rows }, (_, i) => box.rows - 1 - i);

function cornerSpans(workspace: Workspace, room: number): Span[] {
  const { tabs, isNewcomer } = workspace;
  const name = nameOf(tabs.active);
  const position = positionOf(tabs.active);
  const calling = callingTab(tabs, true);
  const nextTab = calling.length > 0 ? [] : nextTabHint(tabs, true);
  const help = hint(WINDOW_KEYS.help, true);
  const quit = hint(WINDOW_KEYS.quit, true);
  const trace = traceHint(workspace, true);
  const expendable = isNewcomer ? [position, name, quit, nextTab, trace] : [quit, nextTab, position, trace, name];
  const all = [
    recordingOf(workspace, true),
    insertModeOf(tabs.active),
    name,
    position,
    calling,
    nextTab,
    trace,
    help,
    quit,
  ];
  const wanted = fitted(all, expendable, 1, room);
  return wanted.length > 0 ? wanted : fitted(all, [...expendable, help, calling], 1, room);
}

/** With no status line, its gist goes at the end of the last row, or of the lowest one that has room. */
export function drawCorner(canvas: Canvas, box: Box, workspace: Workspace): void {
  const screen = workspace.tabs.active.terminal?.screen;
  for (const row of upwards(box)) {
    const spans = cornerSpans(workspace, spareCells(screen, row, box.columns));
    canvas.writeRight(rowOf(box, row), spans);
    if (spans.length > 0) return;
  }
}

/** A message on the screen itself, near the foot: in a blank place if there is one, and never on the cursor's row. */
export function drawBanner(canvas: Canvas, box: Box, screen: ScreenView | undefined, message: Span): void {
  const lines = wrapped(message.text, box.columns - 2).slice(0, BANNER_ROWS);
  const rows = upwards(box).filter((row) => row !== screen?.cursor.row);
  const isBlank = (row: number): boolean => spareCells(screen, row, box.columns) === box.columns;
  const blankRow = lines.length === 1 ? rows.slice(0, BANNER_ROWS).find(isBlank) : undefined;
  const chosen = blankRow === undefined ? rows.slice(0, lines.length).reverse() : [blankRow];
  const look = { ...message.look, reverse: true };
  chosen.forEach((row, i) => {
    canvas.fill(rowOf(box, row), look);
    canvas.write(rowOf(box, row), [{ ...message, text: ` ${lines[i]}`, look }]);
  });
}
