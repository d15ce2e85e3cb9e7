import { wrapped } from '../../../base/text/text.ts';
import { OUTLINE } from '../../../dc/terminal/attributes.ts';
import { ALTERNATE_SIZES, DEFAULT_SIZE, positionOf } from '../../../dc/terminal/screen-size.ts';
import type { ScreenView, Stretch } from '../../../dc/terminal/screen-view.ts';
import type { Scene } from '../controller.ts';
import { type Box, centred, type Place, rowOf, type Size } from '../geometry.ts';
import { type Command, perform } from '../key-map.ts';
import { type Layout, layOut } from '../layout.ts';
import { legendsIn } from '../legends.ts';
import type { Picture } from '../output/display.ts';
import type { Look, Palette } from '../output/style.ts';
import type { Workspace } from '../workspace.ts';
import { Canvas, drawBorder, drawLine } from './canvas.ts';
import { drawTabBar, recordingOf } from './indicators.ts';
import { drawDockedKeypad, drawHelp, drawPopupKeypad, keysAcross } from './overlays.ts';
import { drawBanner, drawCorner, drawHints, drawStatus, messageFor } from './status.ts';
import { THEME } from './theme.ts';

export interface DrawnWindow extends Scene {
  readonly picture: Picture;
}

/** For characters, and for attributes. The palette knows a look that it has met by its identity. */
const LOOKS = [new WeakMap<Stretch['look'], Look>(), new WeakMap<Stretch['look'], Look>()] as const;

/** Draws everything afresh. The display works out what has changed. */
export function drawWindow(workspace: Workspace, size: Size, palette: Palette): DrawnWindow {
  const canvas = new Canvas(size, palette);
  const { terminal, request } = workspace.tabs.active;
  const screenSize = terminal?.screen.size ?? DEFAULT_SIZE;
  // Room is kept for the model's larger screen if it can be, so that nothing moves when the host switches size.
  const withTrace = workspace.tracing?.pane !== undefined;
  const layout = layOut(size, ALTERNATE_SIZES[request.device.model], withTrace) ?? layOut(size, screenSize, withTrace);
  if (layout) {
    if (terminal) drawScreen(canvas, layout.screen, terminal.screen);
    drawSurround(canvas, layout, workspace);
    drawState(canvas, layout, workspace);
    drawOverlay(canvas, layout, workspace);
  } else {
    askForRoom(canvas, screenSize);
  }
  return { picture: canvas, keypadAcross: keysAcross(layout?.side), commandAt: (place) => canvas.commandAt(place) };
}

function drawSurround(canvas: Canvas, layout: Layout, workspace: Workspace): void {
  const { tabs, title, overlay } = workspace;
  const chosenKey = overlay?.kind === 'keypad' ? overlay.choice.binding : undefined;
  if (layout.frame) drawBorder(canvas, layout.frame, THEME.line);
  if (layout.rule) drawLine(canvas, layout.rule, '├┤', THEME.line);
  if (layout.tabs) drawTabBar(canvas, layout.tabs, tabs, title);
  if (layout.hints) drawHints(canvas, layout.hints, workspace);
  if (layout.side) drawDockedKeypad(canvas, layout.side, chosenKey);
}

/** A message goes on the screen only if the status line is absent or too short for it. */
function drawState(canvas: Canvas, layout: Layout, workspace: Workspace): void {
  const { status, screen } = layout;
  const { tabs } = workspace;
  const message = messageFor(workspace, layout.side !== undefined);
  const overflows = message !== undefined && message.text.length > (status?.columns ?? 0);
  const [recording] = recordingOf(workspace);
  if (status)
    drawStatus(canvas, status, layout, workspace, overflows ? { ...message, text: 'X' } : (message ?? recording));
  else drawCorner(canvas, screen, workspace);
  if (overflows) drawBanner(canvas, screen, tabs.active.terminal?.screen, message);
}

function drawOverlay(canvas: Canvas, { screen, side, tabs, trace }: Layout, workspace: Workspace): void {
  const { overlay, tracing } = workspace;
  const hasKeys = overlay?.kind === 'trace';
  if (trace || hasKeys) tracing?.pane?.draw(canvas, { pane: trace ?? screen, screen, hasKeys });
  if (overlay?.kind === 'help') drawHelp(canvas, screen, workspace, tabs === undefined);
  if (overlay?.kind === 'keypad' && !side) drawPopupKeypad(canvas, screen, canvas.cursor, overlay.choice.binding);
}

function askForRoom(canvas: Canvas, needed: Size): void {
  const { rows, columns } = canvas.size;
  const lines = [
    { text: 'Please make this window larger.', look: THEME.title },
    { text: `The screen needs ${needed.columns}x${needed.rows}, and has ${columns}x${rows}.`, look: THEME.text },
    { text: 'Nothing is lost. Ctrl-C quits.', look: THEME.muted },
  ].flatMap(({ text, look }) => wrapped(text, columns).map((line) => ({ text: line, look })));
  const box = centred({ rows: lines.length, columns }, { row: 0, column: 0, rows, columns });
  for (const [i, line] of lines.entries()) canvas.writeCentred(rowOf(box, i), [line]);
}

function lookOf(stretch: Stretch): Look {
  const known = LOOKS[stretch.isAttribute ? 1 : 0];
  const look = known.get(stretch.look) ?? newLook(stretch);
  known.set(stretch.look, look);
  return look;
}

function newLook({ look, isAttribute }: Stretch): Look {
  const isDark = look.intensity === 'dark';
  return {
    ink: look.colour,
    bold: look.intensity === 'bright',
    reverse: look.highlight === 'reverse',
    blink: look.highlight === 'blink' && !isDark,
    underscore: look.highlight === 'underline' || (!isAttribute && (look.outlining & OUTLINE.under) !== 0),
  };
}

/** A click on a protected legend presses its key. Anywhere else it moves the cursor. */
function commandOfClick(screen: ScreenView, { row, column }: Place): Command {
  const isProtected = screen.cells[row * screen.size.columns + column]?.look.protected;
  const legend = legendsIn(screen.rows[row] ?? '').find(({ start, end }) => column >= start && column < end);
  return perform(isProtected && legend ? legend.action : { name: 'moveCursor', row, column });
}

function drawScreen(canvas: Canvas, box: Box, screen: ScreenView): void {
  const { columns } = screen.size;
  for (const stretch of screen.stretches) {
    for (let done = 0; done < stretch.text.length; ) {
      const { row, column } = positionOf(stretch.address + done, screen.size);
      const text = stretch.text.slice(done, done + columns - column);
      canvas.put(box.row + row, box.column + column, text, lookOf(stretch));
      done += text.length;
    }
  }
  canvas.cursor = { row: box.row + screen.cursor.row, column: box.column + screen.cursor.column };
  canvas.onClick({ ...box, ...screen.size }, ({ row, column }) =>
    commandOfClick(screen, { row: row - box.row, column: column - box.column }),
  );
}
