import { type Box, centred, inset, type Place } from '../geometry.ts';
import type { Binding } from '../key-map.ts';
import { keypadGroups } from '../keypad.ts';
import { drawPanel } from './border.ts';
import type { Canvas } from './canvas.ts';
import { THEME } from './theme.ts';

const POPUP_ACROSS = 6;
const POPUP_COLUMNS = 75;
/** A key with the gap after it, when the pane is wide enough to choose. */
const ROOMY_KEY = 10;

/** How many keys go in a row: of the side pane, or else of the pop-up. */
export function keysAcross(side: Box | undefined): number {
  return side ? Math.max(Math.floor((side.columns + 1) / ROOMY_KEY), 2) : POPUP_ACROSS;
}

/** An empty row is a gap. Rows that touch alternate in shade, so that each key stands apart. */
function drawKeys(canvas: Canvas, box: Box, rows: readonly Binding[][], chosen: Binding | undefined): void {
  const pitch = Math.floor((box.columns + 1) / Math.max(...rows.map((keys) => keys.length)));
  const width = pitch - 1;
  rows.forEach((keys, row) => {
    const shade = row % 2 === 0 ? THEME.button : THEME.otherButton;
    keys.forEach((binding, i) => {
      const text = binding.cap.padStart(Math.floor((width + binding.cap.length) / 2)).padEnd(width);
      const look = binding === chosen ? THEME.selected : shade;
      canvas.write({ row: box.row + row, column: box.column + i * pitch }, [{ text, look, command: binding.command }]);
    });
  });
}

const separated = (parts: readonly Binding[][][]): Binding[][] => parts.flatMap((rows) => [[], ...rows]).slice(1);

export function drawDockedKeypad(canvas: Canvas, side: Box, chosen: Binding | undefined): void {
  const groups = keypadGroups(keysAcross(side));
  const airy = separated(groups.flat().map((keys) => [keys]));
  const rows = airy.length <= side.rows ? airy : separated(groups);
  drawKeys(canvas, centred({ rows: rows.length, columns: side.columns }, side), rows, chosen);
}

/** It covers the half of the screen that the cursor is not in. */
export function drawPopupKeypad(canvas: Canvas, screen: Box, cursor: Place | undefined, chosen: Binding): void {
  const rows = keypadGroups(POPUP_ACROSS).flat();
  const middle = centred({ rows: rows.length + 2, columns: POPUP_COLUMNS }, screen);
  const cursorIsLow = cursor !== undefined && cursor.row >= screen.row + screen.rows / 2;
  const box = { ...middle, row: cursorIsLow ? screen.row : screen.row + screen.rows - middle.rows - 1 };
  drawPanel(canvas, box, 'Keypad', 'Click, or choose with the arrows or a PF number, then Enter');
  drawKeys(canvas, inset(box, 1, 2), rows, chosen);
}
