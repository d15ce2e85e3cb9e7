// The tab bar, the status line and its message, and what takes their place in a window with no room for them.

import { wrapped, zeroPadded } from '../../../base/text/index.ts';
import { type KeyboardLock, type ScreenView, WAITING } from '../../../dc/terminal/index.ts';
import { type Binding, TERMINAL_KEYS, WINDOW_KEYS } from '../key-map.ts';
import { type Box, type Layout, rowOf } from '../layout.ts';
import { THEME } from '../output/style.ts';
import type { Tab, TabSet } from '../tabs.ts';
import type { Workspace } from '../workspace.ts';
import { type Canvas, type Span, widthOf } from './canvas.ts';

/** A few spans that are shown whole or not at all. An empty one is not shown. */
export type Indicator = readonly Span[];

const NEW_TAB: Indicator = [{ text: ' + ', style: THEME.tab, command: { kind: 'newTab' } }];

const GAP = 2;
const READY: Span = { text: 'Ready', style: THEME.ready };

const PREFIX_CHOICES = 'Ctrl-A, then:  c Clear  1-3 PA  F1-F12 PF13-24  t New tab  w Close  q Quit';
const KEYPAD_ADVICE = 'Choose with the arrows or a PF number, then Enter. Esc cancels.';

const TRACE_ADVICE = 'Keys go to the trace. Esc returns to the terminal.';
const PAUSED: Span = {
  text: 'X Paused in step mode. Press Ctrl-T, then Space for the next call.',
  style: THEME.waiting,
  command: WINDOW_KEYS.trace.command,
};

/** A message looks this far up from the last row for a blank place, before it covers something. */
const BANNER_ROWS = 4;

/** A long text may be wrapped or cut short on the screen, so only this much of it is looked for. */
const MATCHED_LENGTH = 70;

function joined(indicators: readonly Indicator[], gap: number): Span[] {
  const space: Span = { text: ' '.repeat(gap), style: THEME.text };
  return indicators.filter((spans) => spans.length > 0).flatMap((spans, i) => (i > 0 ? [space, ...spans] : spans));
}

/** Joins the indicators, and drops those in `expendable`, first to last, until the rest fit in `room`. */
export function fitted(all: readonly Indicator[], expendable: readonly Indicator[], gap: number, room: number): Span[] {
  const spans = joined(all, gap);
  if (widthOf(spans) <= room) return spans;
  const [dropped, ...others] = expendable;
  const kept = all.filter((indicator) => indicator !== dropped);
  return dropped ? fitted(kept, others, gap, room) : [];
}

/** `Ctrl-G Help`, or in brief `^G Help`. */
function hint({ keys: [key = ''], label, cap, command }: Binding, brief = false): Indicator {
  return [
    { text: brief ? key.replace('Ctrl-', '^') : key, style: THEME.keyName, command },
    { text: ` ${brief ? cap : label}`, style: THEME.muted, command },
  ];
}

/** What a tab in the background has to report, in one character. */
function markOf({ shownLock, hasUnseenOutput }: Tab): Span | undefined {
  if (shownLock?.reason === 'waiting') return { text: '…', style: THEME.waiting };
  if (shownLock) return { text: '!', style: THEME.fault };
  return hasUnseenOutput ? { text: '•', style: THEME.unseen } : undefined;
}

/** Stands in for the tab bar by naming a background tab that has something to report. */
function tabAlert({ all, active }: TabSet, brief: boolean): Indicator {
  const index = all.findIndex((tab) => tab !== active && markOf(tab));
  const tab = all[index];
  const mark = tab && markOf(tab);
  if (!mark) return [];
  const command = { kind: 'selectTab', index } as const;
  return [...hint(WINDOW_KEYS.nextTab, brief).slice(0, 1), { ...mark, text: ` ${tab.name}${mark.text}`, command }];
}

function nextTabHint({ all }: TabSet, brief = false): Indicator {
  return all.length > 1 ? hint(WINDOW_KEYS.nextTab, brief) : [];
}

/** Nothing where there is no trace to show. */
function traceHint({ tracing }: Workspace, brief = false): Indicator {
  const { trace } = WINDOW_KEYS;
  if (tracing?.isStepping) return hint({ ...trace, label: 'Step mode', cap: 'Step' }, brief);
  return tracing ? hint(trace, brief) : [];
}

/** The terminal's name, insert mode, and the cursor's row and column, counted from 1. */
function indicatorsOf({ name, terminal }: Tab): Record<'name' | 'insert' | 'position', Indicator> {
  const cursor = terminal?.screen.cursor;
  const position = cursor && `${zeroPadded(cursor.row + 1, 2)}/${zeroPadded(cursor.column + 1, 2)}`;
  const { command } = TERMINAL_KEYS.toggleInsert;
  return {
    name: [{ text: name, style: THEME.title }],
    insert: terminal?.insertMode ? [{ text: 'INSERT', style: THEME.waiting, command }] : [],
    position: position ? [{ text: position, style: THEME.muted }] : [],
  };
}

function recordingOf({ isRecording }: Workspace, brief = false): Indicator {
  const text = brief ? '● REC' : '● Recording. Ctrl-O stops';
  return isRecording ? [{ text, style: THEME.fault, command: WINDOW_KEYS.record.command }] : [];
}

function frontTab(tab: Tab, index: number, canClose: boolean): Indicator {
  const label: Span = { text: ` ${index + 1} ${tab.name} `, style: THEME.selected };
  return [label, { text: canClose ? '× ' : '', style: THEME.selected, command: { kind: 'closeTab' } }];
}

function backgroundTab(tab: Tab, index: number, named: boolean): Indicator {
  const command = { kind: 'selectTab', index } as const;
  const mark = markOf(tab) ?? { text: ' ', style: THEME.tab };
  return [
    { text: named ? ` ${index + 1} ${tab.name} ` : ` ${index + 1}`, style: THEME.tab, command },
    { text: `${mark.text} `, style: { ...mark.style, background: THEME.tab.background }, command },
  ];
}

/** When the names do not fit, background tabs show their numbers alone. The title takes what room is left. */
export function drawTabBar(canvas: Canvas, line: Box, { all, active }: TabSet, title: string): void {
  const canClose = all.length > 1;
  const bar = (named: boolean): Span[] => {
    const tabs = all.map((tab, i) => (tab === active ? frontTab(tab, i, canClose) : backgroundTab(tab, i, named)));
    return joined([...tabs, NEW_TAB], 1);
  };
  const spans = widthOf(bar(true)) <= line.columns ? bar(true) : bar(false);
  canvas.write(line, spans);
  if (widthOf(spans) + title.length < line.columns) canvas.writeRight(line, [{ text: title, style: THEME.muted }]);
}

/** A message goes on the screen only if the status line is absent or too short for it. */
export function drawStatus(canvas: Canvas, layout: Layout, workspace: Workspace): void {
  const { status, screen } = layout;
  const message = messageFor(workspace, layout.side !== undefined);
  const overflows = message !== undefined && message.text.length > (status?.columns ?? 0);
  const [recording] = recordingOf(workspace);
  const shown = overflows ? { ...message, text: 'X' } : (message ?? recording ?? READY);
  if (status) drawStatusLine(canvas, status, layout, workspace, shown);
  else drawCorner(canvas, screen, workspace);
  if (overflows) drawBanner(canvas, screen, workspace.tabs.active.terminal?.screen, message);
}

/** What the status line takes over from the tab bar and the line of hints when they are absent. */
function missingHints(layout: Layout, workspace: Workspace): Indicator[] {
  if (layout.hints) return [];
  const alert = layout.tabs ? [] : tabAlert(workspace.tabs, false);
  const tab = alert.length > 0 ? alert : nextTabHint(workspace.tabs);
  return [tab, hint(WINDOW_KEYS.help), hint(WINDOW_KEYS.quit), traceHint(workspace)];
}

/** `message` must fit the line. Everything else gives way to it. */
function drawStatusLine(canvas: Canvas, line: Box, layout: Layout, workspace: Workspace, message: Span): void {
  const { name, insert, position } = indicatorsOf(workspace.tabs.active);
  const left = fitted([name, [message]], [name], GAP, line.columns);
  const [tab = [], help = [], quit = [], trace = []] = missingHints(layout, workspace);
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

/** For a wait that an operator must end, when the host has already shown its cause on the screen. */
function masterAdvice({ all, active, offersMaster }: TabSet): Span {
  if (!offersMaster || active.request.master) return { text: 'X Waiting', style: THEME.waiting };
  const isNext = all[(all.indexOf(active) + 1) % all.length]?.request.master;
  const keys = isNext ? 'Ctrl-N' : 'Ctrl-A then m';
  const text = `X Waiting. ${keys} goes to the master terminal, where you can fix this.`;
  return { text, style: THEME.waiting, command: WINDOW_KEYS.masterTab.command };
}

function isOnScreen({ active }: TabSet, text: string): boolean {
  return active.terminal?.screen.text.replace(/\s+/g, ' ').includes(text.slice(0, MATCHED_LENGTH)) ?? false;
}

/** `X` is the 3270's own sign for a locked keyboard. */
function lockMessage({ reason, explanation }: KeyboardLock, typedAhead: number): Span {
  const cause = explanation.replace(/\.$/, '');
  if (reason === 'waiting') {
    const kept = typedAhead > 0 ? ` (${typedAhead} typed ahead)` : '';
    const wayOut = `. Esc ${typedAhead > 0 ? 'twice ' : ''}frees the keyboard.`;
    return { text: `X ${cause}${kept}${explanation === WAITING.explanation ? wayOut : ''}`, style: THEME.waiting };
  }
  if (reason === 'disconnected') {
    const text = `X ${cause.startsWith('Disconnected') ? '' : 'Disconnected: '}${cause}. Press Enter to reconnect.`;
    return { text, style: THEME.fault, command: { kind: 'reconnect' } };
  }
  return { text: `X ${cause}. Press Esc to reset.`, style: THEME.fault, command: TERMINAL_KEYS.reset.command };
}

/** The most important message just now, if any. A docked keypad has no border, so its advice is shown here. */
function messageFor(workspace: Workspace, keypadIsDocked: boolean): Span | undefined {
  const { overlay, notice, tabs, features, tracing } = workspace;
  if (overlay?.kind === 'prefix') return { text: PREFIX_CHOICES, style: THEME.notice };
  if (overlay?.kind === 'keypad' && keypadIsDocked) return { text: KEYPAD_ADVICE, style: THEME.notice };
  if (notice) return { text: notice, style: THEME.notice };
  if (overlay?.kind === 'trace') return { text: TRACE_ADVICE, style: THEME.notice };
  if (tracing?.isPaused) return PAUSED;
  const prompt = features.playback?.prompt;
  if (prompt) return { text: prompt, style: THEME.notice };
  const { shownLock, terminal } = tabs.active;
  if (shownLock?.reason === 'waiting' && isOnScreen(tabs, shownLock.explanation)) return masterAdvice(tabs);
  return shownLock && lockMessage(shownLock, terminal?.typeAhead ?? 0);
}

/** How many cells at the end of a row are free to draw on: blank, and one cell clear of the text and the cursor. */
function spareCells(screen: ScreenView | undefined, row: number, columns: number): number {
  if (!screen) return columns;
  const [start, end] = [row * screen.size.columns, (row + 1) * screen.size.columns];
  const lastText = (screen.rows[row] ?? '').search(/[^ ] *$/);
  const reversed = screen.runs.findLast(({ address, look }) => address < end && look.highlight === 'reverse');
  const lastReversed = reversed ? Math.min(reversed.address + reversed.text.length, end) - 1 - start : -1;
  const lastUsed = Math.max(lastText, lastReversed, screen.cursor.row === row ? screen.cursor.column : -1);
  return lastUsed < 0 ? columns : columns - lastUsed - 2;
}

const upwards = (box: Box): number[] => Array.from({ length: box.rows }, (_, i) => box.rows - 1 - i);

function cornerSpans(workspace: Workspace, room: number): Span[] {
  const { tabs, isNewUser } = workspace;
  const { name, insert, position } = indicatorsOf(tabs.active);
  const alert = tabAlert(tabs, true);
  const nextTab = alert.length > 0 ? [] : nextTabHint(tabs, true);
  const help = hint(WINDOW_KEYS.help, true);
  const quit = hint(WINDOW_KEYS.quit, true);
  const trace = traceHint(workspace, true);
  const expendable = isNewUser ? [position, name, quit, nextTab, trace] : [quit, nextTab, position, trace, name];
  const all = [recordingOf(workspace, true), insert, name, position, alert, nextTab, trace, help, quit];
  const wanted = fitted(all, expendable, 1, room);
  return wanted.length > 0 ? wanted : fitted(all, [...expendable, help, alert], 1, room);
}

/** With no status line, a short form of it goes at the end of the last row, or of the lowest one that has room. */
function drawCorner(canvas: Canvas, box: Box, workspace: Workspace): void {
  const screen = workspace.tabs.active.terminal?.screen;
  for (const row of upwards(box)) {
    const spans = cornerSpans(workspace, spareCells(screen, row, box.columns));
    canvas.writeRight(rowOf(box, row), spans);
    if (spans.length > 0) return;
  }
}

/** A message on the screen itself, near the bottom: in a blank place if there is one, and never on the cursor's row. */
function drawBanner(canvas: Canvas, box: Box, screen: ScreenView | undefined, message: Span): void {
  const lines = wrapped(message.text, box.columns - 2).slice(0, BANNER_ROWS);
  const rows = upwards(box).filter((row) => row !== screen?.cursor.row);
  const isBlank = (row: number): boolean => spareCells(screen, row, box.columns) === box.columns;
  const blankRow = lines.length === 1 ? rows.slice(0, BANNER_ROWS).find(isBlank) : undefined;
  const chosen = blankRow === undefined ? rows.slice(0, lines.length).reverse() : [blankRow];
  const style = { ...message.style, reverse: true };
  for (const [i, row] of chosen.entries()) {
    canvas.fill(rowOf(box, row), style);
    canvas.write(rowOf(box, row), [{ ...message, text: ` ${lines[i]}`, style }]);
  }
}
