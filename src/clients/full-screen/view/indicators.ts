// The tab bar, and the hints and indicators that it and the status line are made of.
import { zeroPadded } from '../../../base/text/index.ts';

import type { Box } from '../geometry.ts';
import { type Binding, TERMINAL_KEYS, WINDOW_KEYS } from '../key-map.ts';
import type { Tab, TabSet } from '../tabs.ts';
import type { Workspace } from '../workspace.ts';
import { type Canvas, type Span, widthOf } from './canvas.ts';
import { THEME } from './theme.ts';

/** A few spans that are shown whole or not at all. An empty one is not shown. */
export type Indicator = readonly Span[];

const NEW_TAB: Indicator = [{ text: ' + ', style: THEME.tab, command: { kind: 'newTab' } }];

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
export function hint({ keys: [key = ''], label, cap, command }: Binding, brief = false): Indicator {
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
export function tabAlert({ all, active }: TabSet, brief: boolean): Indicator {
  const index = all.findIndex((tab) => tab !== active && markOf(tab));
  const tab = all[index];
  const mark = tab && markOf(tab);
  if (!mark) return [];
  const command = { kind: 'selectTab', index } as const;
  return [...hint(WINDOW_KEYS.nextTab, brief).slice(0, 1), { ...mark, text: ` ${tab.name}${mark.text}`, command }];
}

export function nextTabHint({ all }: TabSet, brief = false): Indicator {
  return all.length > 1 ? hint(WINDOW_KEYS.nextTab, brief) : [];
}

/** Nothing where there is no trace to show. */
export function traceHint({ tracing }: Workspace, brief = false): Indicator {
  const { trace } = WINDOW_KEYS;
  if (tracing?.isStepping) return hint({ ...trace, label: 'Step mode', cap: 'Step' }, brief);
  return tracing ? hint(trace, brief) : [];
}

/** The terminal's name, insert mode, and the cursor's row and column, counted from 1. */
export function indicatorsOf({ name, terminal }: Tab): Record<'name' | 'insert' | 'position', Indicator> {
  const cursor = terminal?.screen.cursor;
  const position = cursor && `${zeroPadded(cursor.row + 1, 2)}/${zeroPadded(cursor.column + 1, 2)}`;
  const { command } = TERMINAL_KEYS.toggleInsert;
  return {
    name: [{ text: name, style: THEME.title }],
    insert: terminal?.insertMode ? [{ text: 'INSERT', style: THEME.waiting, command }] : [],
    position: position ? [{ text: position, style: THEME.muted }] : [],
  };
}

export function recordingOf({ isRecording }: Workspace, brief = false): Indicator {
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
