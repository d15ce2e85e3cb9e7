import type { Box } from '../geometry.ts';
import { TERMINAL_KEYS, WINDOW_KEYS } from '../key-map.ts';
import type { Layout } from '../layout.ts';
import type { Workspace } from '../workspace.ts';
import { type Canvas, type Span, widthOf } from './canvas.ts';
import {
  callingTab,
  fitted,
  hint,
  type Indicator,
  insertModeOf,
  nameOf,
  nextTabHint,
  positionOf,
  traceHint,
} from './indicators.ts';
import { THEME } from './theme.ts';

const GAP = 2;
const READY: Span = { text: 'Ready', look: THEME.ready };

/** What the status line takes over from the tab bar and the line of hints when they are absent. */
function standIns(layout: Layout, workspace: Workspace): Indicator[] {
  const { tabs } = workspace;
  if (layout.hints) return [];
  const calling = layout.tabs ? [] : callingTab(tabs, false);
  return [
    calling.length > 0 ? calling : nextTabHint(tabs),
    hint(WINDOW_KEYS.help),
    hint(WINDOW_KEYS.quit),
    traceHint(workspace),
  ];
}

/** `message` must fit the line. Everything else gives way to it. */
export function drawStatus(
  canvas: Canvas,
  line: Box,
  layout: Layout,
  workspace: Workspace,
  message: Span = READY,
): void {
  const { tabs } = workspace;
  const name = nameOf(tabs.active);
  const left = fitted([name, [message]], [name], GAP, line.columns);
  const [tab = [], help = [], quit = [], trace = []] = standIns(layout, workspace);
  const insert = insertModeOf(tabs.active);
  const position = positionOf(tabs.active);
  const room = line.columns - widthOf(left) - GAP;
  canvas.write(line, left);
  const all = [insert, tab, trace, help, quit, position];
  canvas.writeRight(line, fitted(all, [quit, trace, help, position, tab], GAP, room));
}

export function drawHints(canvas: Canvas, line: Box, workspace: Workspace): void {
  const { help, keypad, quit } = WINDOW_KEYS;
  const clear = hint(TERMINAL_KEYS.clear);
  const hints = [hint(help), traceHint(workspace), nextTabHint(workspace.tabs), hint(keypad), clear, hint(quit)];
  canvas.writeCentred(line, fitted(hints, [clear], GAP + 1, line.columns));
}
