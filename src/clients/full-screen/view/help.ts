import type { Command } from '../commands.ts';
import { type Box, centred, inset, rowOf } from '../geometry.ts';
import { type Binding, TERMINAL_KEYS as KEYS, WINDOW_KEYS } from '../key-map.ts';
import type { Workspace } from '../workspace.ts';
import { drawPanel } from './border.ts';
import type { Canvas, Span } from './canvas.ts';
import { drawTabBar } from './tab-bar.ts';
import { THEME } from './theme.ts';

type Line = readonly Span[];

const SIZE = { rows: 23, columns: 80 };
const LABEL_WIDTH = 14;
const RIGHT_COLUMN = 39;
const KEYS_SHOWN = 2;

const heading = (text: string): Line => [{ text, look: THEME.panelHeading }];
const remark = (text: string): Line => [{ text, look: THEME.panelMuted }];

function entry(label: string, keys: string, command?: Command): Line {
  return [
    { text: label.padEnd(LABEL_WIDTH), look: THEME.panel, command },
    { text: keys, look: THEME.panelKeyName, command },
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

/** Where the window has no tab bar, the help shows it. */
export function drawHelp(canvas: Canvas, screen: Box, { tabs, title }: Workspace, withTabs: boolean): void {
  const box = centred(SIZE, withTabs ? { ...screen, row: screen.row + 1, rows: screen.rows - 1 } : screen);
  const inside = inset(box, 1, 2);
  canvas.fill(screen, THEME.text);
  drawPanel(canvas, box, 'Keys', 'Esc closes this help');
  canvas.onClick(screen, () => ({ kind: 'closeOverlay' }));
  if (withTabs) drawTabBar(canvas, rowOf(screen, 0), tabs, title);
  for (const [i, line] of LEFT.entries()) canvas.write(rowOf(inside, i), line);
  for (const [i, line] of RIGHT.entries())
    canvas.write({ row: inside.row + i, column: inside.column + RIGHT_COLUMN }, line);
  const advice = 'No function keys? For PF3 press Ctrl-K, 3 and Enter.';
  canvas.writeCentred(rowOf(inside, inside.rows - 1), [{ text: advice, look: THEME.panel }]);
  canvas.cursor = undefined;
}
