import { wrapped } from '../../../base/text/index.ts';
import type { CellRun, Position, ScreenSize, ScreenView } from '../../../dc/terminal/index.ts';
import { ALTERNATE_SIZES, DEFAULT_SIZE, OUTLINE, positionOf } from '../../../dc/terminal/index.ts';
import { type Command, perform } from '../key-map.ts';
import { type Box, centred, type Layout, layOut, rowOf } from '../layout.ts';
import { legendsIn } from '../legends.ts';
import { type Palette, type Style, THEME } from '../output/style.ts';
import type { Workspace } from '../workspace.ts';
import { Canvas, drawBorder, drawLine } from './canvas.ts';
import { drawDockedKeypad, drawHelp, drawPopupKeypad, keysAcross } from './overlays.ts';
import { drawHints, drawStatus, drawTabBar } from './status.ts';

export interface DrawnWindow {
  readonly canvas: Canvas;
  /** How many keys a row of the keypad has. */
  readonly keypadAcross: number;
}

/** For characters, and for attributes. The palette caches by identity, so each style is made once. */
const STYLES = [new WeakMap<CellRun['look'], Style>(), new WeakMap<CellRun['look'], Style>()] as const;

/** Redraws everything. The renderer works out what has changed. */
export function drawWindow(workspace: Workspace, size: ScreenSize, palette: Palette): DrawnWindow {
  const canvas = new Canvas(size, palette);
  const { terminal, request } = workspace.tabs.active;
  const screenSize = terminal?.screen.size ?? DEFAULT_SIZE;
  // Room is kept for the model's larger screen if it can be, so that nothing moves when the host switches size.
  const withTrace = workspace.tracing?.pane !== undefined;
  const layout = layOut(size, ALTERNATE_SIZES[request.device.model], withTrace) ?? layOut(size, screenSize, withTrace);
  if (layout) {
    if (terminal) drawScreen(canvas, layout.screen, terminal.screen);
    drawChrome(canvas, layout, workspace);
    drawStatus(canvas, layout, workspace);
    drawOverlay(canvas, layout, workspace);
  } else {
    askForRoom(canvas, screenSize);
  }
  return { canvas, keypadAcross: keysAcross(layout?.side) };
}

function drawChrome(canvas: Canvas, layout: Layout, workspace: Workspace): void {
  const { tabs, title, overlay } = workspace;
  const chosenKey = overlay?.kind === 'keypad' ? overlay.choice.binding : undefined;
  if (layout.frame) drawBorder(canvas, layout.frame, THEME.line);
  if (layout.rule) drawLine(canvas, layout.rule, '├┤', THEME.line);
  if (layout.tabs) drawTabBar(canvas, layout.tabs, tabs, title);
  if (layout.hints) drawHints(canvas, layout.hints, workspace);
  if (layout.side) drawDockedKeypad(canvas, layout.side, chosenKey);
}

function drawOverlay(canvas: Canvas, { screen, side, tabs, trace }: Layout, workspace: Workspace): void {
  const { overlay, tracing } = workspace;
  const hasFocus = overlay?.kind === 'trace';
  if (trace || hasFocus) tracing?.pane?.draw(canvas, { pane: trace ?? screen, screen, hasFocus });
  if (overlay?.kind === 'help') drawHelp(canvas, screen, workspace, tabs === undefined);
  if (overlay?.kind === 'keypad' && !side) drawPopupKeypad(canvas, screen, canvas.cursor, overlay.choice.binding);
}

function askForRoom(canvas: Canvas, needed: ScreenSize): void {
  const { rows, columns } = canvas.size;
  const lines = [
    { text: 'Please make this window larger.', style: THEME.title },
    { text: `The screen needs ${needed.columns}x${needed.rows}, and has ${columns}x${rows}.`, style: THEME.text },
    { text: 'Nothing is lost. Ctrl-C quits.', style: THEME.muted },
  ].flatMap(({ text, style }) => wrapped(text, columns).map((line) => ({ text: line, style })));
  const box = centred({ rows: lines.length, columns }, { row: 0, column: 0, rows, columns });
  for (const [i, line] of lines.entries()) canvas.writeCentred(rowOf(box, i), [line]);
}

function styleOf({ look, isAttribute }: CellRun): Style {
  const known = STYLES[isAttribute ? 1 : 0];
  const style = known.get(look) ?? {
    foreground: look.colour,
    bold: look.intensity === 'bright',
    reverse: look.highlight === 'reverse',
    blink: look.highlight === 'blink' && look.intensity !== 'dark',
    underscore: look.highlight === 'underline' || (!isAttribute && (look.outlining & OUTLINE.under) !== 0),
  };
  known.set(look, style);
  return style;
}

/** A click on a protected legend presses its key. Anywhere else it moves the cursor. */
function commandOfClick(screen: ScreenView, { row, column }: Position): Command {
  const isProtected = screen.cells[row * screen.size.columns + column]?.look.protected;
  const legend = legendsIn(screen.rows[row] ?? '').find(({ start, end }) => column >= start && column < end);
  return perform(isProtected && legend ? legend.action : { name: 'moveCursor', row, column });
}

function drawScreen(canvas: Canvas, box: Box, screen: ScreenView): void {
  const { columns } = screen.size;
  for (const run of screen.runs) {
    for (let done = 0; done < run.text.length; ) {
      const { row, column } = positionOf(run.address + done, screen.size);
      const text = run.text.slice(done, done + columns - column);
      canvas.put(box.row + row, box.column + column, text, styleOf(run));
      done += text.length;
    }
  }
  canvas.cursor = { row: box.row + screen.cursor.row, column: box.column + screen.cursor.column };
  canvas.onClick({ ...box, ...screen.size }, ({ row, column }) =>
    commandOfClick(screen, { row: row - box.row, column: column - box.column }),
  );
}
