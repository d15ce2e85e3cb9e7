// Draws the help and the keypad.

import type { Position } from '../../../dc/terminal/index.ts';
import { type Binding, type Command, TERMINAL_KEYS as KEYS, keypadGroups, WINDOW_KEYS } from '../key-map.ts';
import { type Box, centred, inset, rowOf } from '../layout.ts';
import { THEME } from '../output/style.ts';
import type { Workspace } from '../workspace.ts';
import { type Canvas, drawBorder, type Line } from './canvas.ts';
import { drawTabBar } from './status.ts';

const HELP_SIZE = { rows: 23, columns: 80 };
const LABEL_WIDTH = 14;
const RIGHT_COLUMN = 39;
const KEYS_SHOWN = 2;

const heading = (text: string): Line => [{ text, style: THEME.panelHeading }];
const remark = (text: string): Line => [{ text, style: THEME.panelMuted }];

function entry(label: string, keys: string, command?: Command): Line {
  return [
    { text: label.padEnd(LABEL_WIDTH), style: THEME.panel, command },
    { text: keys, style: THEME.panelKeyName, command },
  ];
}

const listed = ({ label, keys, command }: Binding): Line => entry(label, keys.slice(0, KEYS_SHOWN).join(', '), command);
const { keypad, trace, redraw } = WINDOW_KEYS;
const TRACE = entry(trace.label, 'Ctrl-T, then ? for keys', trace.command);

const LEFT: readonly Line[] = [
  heading('Send to the host'),
  listed(KEYS.enter),
  entry('PF1-12', 'F1-F12', keypad.command),
  entry('PF13-24', 'Shift-F1, Ctrl-A F1 …', keypad.command),
  entry('PF7, PF8', 'PageUp, PageDown', keypad.command),
  entry('PA1-3', 'Alt-1, Ctrl-A 1 …', keypad.command),
  ...[KEYS.clear, KEYS.attention].map(listed),
  [],
  heading('This window'),
  ...Object.values(WINDOW_KEYS)
    .filter((binding) => binding !== redraw)
    .map((binding) => (binding === trace ? TRACE : listed(binding))),
];

const RIGHT: readonly Line[] = [
  heading('Move and type'),
  ...[KEYS.tab, KEYS.backTab, KEYS.home, KEYS.fieldEnd, KEYS.newline, KEYS.toggleInsert].map(listed),
  ...[KEYS.eraseEof, KEYS.deleteField, KEYS.eraseInput, KEYS.dup, KEYS.fieldMark, KEYS.reset, redraw].map(listed),
  [],
  heading('Mouse'),
  remark('Click a field, a tab, a line of this'),
  remark('help, or a legend such as PF3=Exit.'),
  remark('The wheel pages. A right click opens'),
  remark('the keypad. Shift and drag selects.'),
];

/** A box that covers the screen, with a title in its top border and a footer in its bottom one. */
function drawPanel(canvas: Canvas, box: Box, title: string, footer: string): void {
  canvas.fill(box, THEME.panel);
  drawBorder(canvas, box, THEME.panelMuted);
  canvas.writeCentred(rowOf(box, 0), heading(` ${title} `));
  canvas.writeCentred(rowOf(box, box.rows - 1), [{ text: ` ${footer} `, style: THEME.panel }]);
}

/** Where the window has no tab bar, the help shows it. */
export function drawHelp(canvas: Canvas, screen: Box, { tabs, title }: Workspace, withTabs: boolean): void {
  const box = centred(HELP_SIZE, withTabs ? { ...screen, row: screen.row + 1, rows: screen.rows - 1 } : screen);
  const inside = inset(box, 1, 2);
  const rightColumn = inside.column + RIGHT_COLUMN;
  canvas.fill(screen, THEME.text);
  drawPanel(canvas, box, 'Keys', 'Esc closes this help');
  canvas.onClick(screen, () => ({ kind: 'closeOverlay' }));
  if (withTabs) drawTabBar(canvas, rowOf(screen, 0), tabs, title);
  for (const [i, line] of LEFT.entries()) canvas.write(rowOf(inside, i), line);
  for (const [i, line] of RIGHT.entries()) canvas.write({ row: inside.row + i, column: rightColumn }, line);
  const advice = 'No function keys? For PF3 press Ctrl-K, 3 and Enter.';
  canvas.writeCentred(rowOf(inside, inside.rows - 1), [{ text: advice, style: THEME.panel }]);
  canvas.cursor = undefined;
}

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
      const style = binding === chosen ? THEME.selected : shade;
      canvas.write({ row: box.row + row, column: box.column + i * pitch }, [{ text, style, command: binding.command }]);
    });
  });
}

const separated = (parts: readonly Binding[][][]): Binding[][] => parts.flatMap((rows) => [[], ...rows]).slice(1);

export function drawDockedKeypad(canvas: Canvas, side: Box, chosen: Binding | undefined): void {
  const groups = keypadGroups(keysAcross(side));
  const spaced = separated(groups.flat().map((keys) => [keys]));
  const rows = spaced.length <= side.rows ? spaced : separated(groups);
  drawKeys(canvas, centred({ rows: rows.length, columns: side.columns }, side), rows, chosen);
}

/** It covers the half of the screen that the cursor is not in. */
export function drawPopupKeypad(canvas: Canvas, screen: Box, cursor: Position | undefined, chosen: Binding): void {
  const rows = keypadGroups(POPUP_ACROSS).flat();
  const middle = centred({ rows: rows.length + 2, columns: POPUP_COLUMNS }, screen);
  const cursorIsLow = cursor !== undefined && cursor.row >= screen.row + screen.rows / 2;
  const box = { ...middle, row: cursorIsLow ? screen.row : screen.row + screen.rows - middle.rows - 1 };
  drawPanel(canvas, box, 'Keypad', 'Click, or choose with the arrows or a PF number, then Enter');
  drawKeys(canvas, inset(box, 1, 2), rows, chosen);
}
