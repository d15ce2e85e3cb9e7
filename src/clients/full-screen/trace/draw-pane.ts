// Draws the trace pane, with its views, pop-ups and key hints.

import { liveSections, type TraceSection } from '../../../dialogs/narration/index.ts';
import type { TraceRecorder } from '../../../dialogs/trace/index.ts';
import { type PaneKey, traceKey } from '../key-map.ts';
import { type Box, inset, rowOf } from '../layout.ts';
import { THEME } from '../output/style.ts';
import { type Canvas, drawBorder, type Line, type Span, widthOf } from '../view/canvas.ts';
import { fitted, type Indicator } from '../view/status.ts';
import type { TracePane } from './pane.ts';
import { clipped, paragraph, sectionLines } from './section-lines.ts';
import { headingLines, listLines, type VisibleLines } from './step-list.ts';

export interface PaneLayout {
  readonly pane: Box;
  /** Where an open step goes if the pane is too narrow for it. */
  readonly screen: Box;
  readonly hasFocus: boolean;
}

/** Wide enough for a line of source, with its number and the border. */
const POPUP_COLUMNS = 80;
/** The two corners, and one cell of the border before the title. */
const TITLE_MARGIN = 3;
const NOTHING_YET = 'Nothing yet. Press Enter on the terminal, and each thing that IMS does with it is listed here.';
const STEPPING = 'Step mode is on. Press Esc and enter a transaction: it will pause before each call.';

const BARS = '▁▂▃▄▅▆▇█';

export const VIEWS = ['steps', 'field', 'live'] as const;
export type PaneView = (typeof VIEWS)[number];

const KEY_SECTIONS: readonly TraceSection[] = [
  {
    kind: 'table',
    title: 'Look',
    rows: [
      ['1, 2, 3, Tab', 'The steps of the last key, the field under the cursor, or the live system'],
      ['↑ ↓, wheel', 'Choose a step, or scroll. PageUp, PageDown, Home and End go further'],
      ['Enter, click', 'Open a step, or unfold a loop'],
      ['← →', 'Earlier and later keys, the neighbours of an open step, or other input fields'],
      ['Esc', 'Back, and then to the terminal'],
      ['Ctrl-T', 'Close the trace, or move the focus to it'],
    ],
  },
  {
    kind: 'table',
    title: 'Step mode',
    rows: [
      ['s', "Turn it on or off. This terminal's transactions then pause before each call"],
      ['Space', 'Make the next call'],
      ['r', 'Run on to the reply'],
    ],
  },
];

export function drawPane(canvas: Canvas, { pane: box, screen, hasFocus }: PaneLayout, pane: TracePane): void {
  const popup = hasFocus ? popupOf(pane) : undefined;
  const popupBox = box.columns >= POPUP_COLUMNS ? box : screen;
  if (!popup || popupBox !== box) {
    drawFrame(canvas, box, viewTabs(pane, box.columns), popup ? [] : paneHints(pane, hasFocus), hasFocus && !popup);
    drawLines(canvas, box, viewPage(pane, insideOf(box), hasFocus));
  }
  if (popup) {
    const { rows, columns } = insideOf(popupBox);
    drawFrame(canvas, popupBox, [{ text: ` ${popup.title} `, style: THEME.panelHeading }], popupHints(pane), hasFocus);
    drawLines(canvas, popupBox, scrolled(pane, popup.lines(columns), rows));
  }
  if (hasFocus && (pane.view !== 'field' || box === screen || popup)) canvas.cursor = undefined;
}

const insideOf = (box: Box): Box => inset(box, 1, 2);

function popupOf(pane: TracePane): { title: string; lines(width: number): Line[] } | undefined {
  const step = pane.list?.current?.step;
  if (pane.popup === 'keys') return { title: 'Keys of the trace', lines: (width) => sectionLines(KEY_SECTIONS, width) };
  if (!pane.popup || !step) return undefined;
  const lines = (width: number): Line[] => [...headingLines(step, width), [], ...sectionLines(step.detail(), width)];
  return { title: 'One step', lines };
}

function viewPage(pane: TracePane, { rows, columns }: Box, hasFocus: boolean): VisibleLines {
  const { view, list, recorder, lterm } = pane;
  if (view === 'field') return scrolled(pane, sectionLines(pane.field, columns), rows);
  if (view === 'live') return scrolled(pane, liveLines(recorder, columns), rows);
  const { stepper } = recorder;
  const awaitsInput = hasFocus && stepper.isOnFor(lterm) && !stepper.heldFor(lterm);
  const advice = awaitsInput ? [...paragraph(STEPPING, columns, THEME.traceWait), []] : [];
  if (!list) return { lines: [...advice, ...paragraph(NOTHING_YET, columns, THEME.panel)], above: false, below: false };
  const page = listLines(list, { rows: rows - advice.length, columns }, hasFocus);
  return { ...page, lines: [...advice, ...page.lines] };
}

function scrolled(pane: TracePane, lines: readonly Line[], rows: number): VisibleLines {
  const top = Math.min(pane.scroll, Math.max(lines.length - rows, 0));
  pane.scroll = top;
  return { lines: lines.slice(top, top + rows), above: top > 0, below: top + rows < lines.length };
}

function viewTabs({ view, lterm, list, interactions, recorder }: TracePane, columns: number): Span[] {
  const tabs = VIEWS.map((name, i) => ({
    text: ` ${i + 1} ${name.charAt(0).toUpperCase()}${name.slice(1)} `,
    style: name === view ? THEME.selected : THEME.panel,
    command: traceKey(String(i + 1)),
  }));
  const back = list && view === 'steps' ? interactions.length - 1 - interactions.indexOf(list.interaction) : 0;
  const extras = [
    { text: back > 0 ? ` ${back} back ` : '', style: THEME.traceWait, command: traceKey('Right') },
    { text: recorder.stepper.isOnFor(lterm) ? ' Step mode ' : '', style: THEME.traceWait },
  ];
  const named = [{ text: ` Trace of ${lterm} `, style: THEME.panelHeading }, ...tabs, ...extras];
  const brief = back > 0 ? [...tabs.slice(0, 1), ...extras.slice(0, 1)] : tabs;
  return [named, [...tabs, ...extras]].find((title) => widthOf(title) <= columns - TITLE_MARGIN) ?? brief;
}

/** The most important hints come first, and the last are dropped first if they do not fit. */
function drawFrame(canvas: Canvas, box: Box, title: Line, hints: readonly Indicator[], hasFocus: boolean): void {
  const spans = fitted(hints, hints.toReversed(), 2, insideOf(box).columns);
  const footer = spans.map((span) => (span.command ? span : { ...span, style: THEME.panel }));
  const gap = { text: ' ', style: THEME.panel };
  canvas.fill(box, THEME.panel);
  canvas.onClick(box, () => traceKey(''));
  drawBorder(canvas, box, hasFocus ? THEME.panelKeyName : THEME.traceLine);
  canvas.write({ row: box.row, column: box.column + 2 }, clipped(title, box.columns - TITLE_MARGIN));
  if (footer.length > 0) canvas.writeCentred(rowOf(box, box.rows - 1), [gap, ...footer, gap]);
}

function drawLines(canvas: Canvas, box: Box, { lines, above, below }: VisibleLines): void {
  const inside = insideOf(box);
  const arrow = (text: string, key: string): Line => [{ text, style: THEME.panelHeading, command: traceKey(key) }];
  for (const [i, line] of lines.entries()) canvas.write(rowOf(inside, i), clipped(line, inside.columns));
  if (above) canvas.writeRight(rowOf(box, 1), arrow('▲', 'PageUp'));
  if (below) canvas.writeRight(rowOf(box, box.rows - 2), arrow('▼', 'PageDown'));
}

/** A bar for each second that there is room for, the rate now, and then the system's state. */
function liveLines(recorder: TraceRecorder, width: number): Line[] {
  const { history, total } = recorder.transactions;
  const seconds = history.slice(-width);
  const peak = Math.max(...seconds);
  const bars = seconds.map((count) => ({
    text: BARS.charAt(count && Math.ceil((count / peak) * (BARS.length - 1))),
    style: count > 0 ? THEME.traceSync : THEME.traceLine,
  }));
  return [
    [{ text: 'Transactions a second', style: THEME.panelHeading }],
    bars,
    ...paragraph(`${seconds.at(-1)} now, ${peak} at most, ${total} in all`, width, THEME.panel),
    [],
    ...sectionLines(liveSections(recorder), width),
  ];
}

function keyHint(name: string, label: string, key: PaneKey = name): Indicator {
  const command = traceKey(key);
  return [
    { text: name, style: THEME.panelKeyName, command },
    { text: ` ${label}`, style: THEME.panelMuted, command },
  ];
}

const SCROLL = keyHint('↑↓', 'Scroll', 'PageDown');

function popupHints({ popup }: TracePane): Indicator[] {
  const sideways = popup === 'step' ? [keyHint('←', 'Previous step', 'Left'), keyHint('→', 'Next step', 'Right')] : [];
  return [keyHint('Esc', 'Back'), SCROLL, ...sideways];
}

function paneHints({ recorder: { stepper }, lterm, view }: TracePane, hasFocus: boolean): Indicator[] {
  if (!hasFocus) return [keyHint('Ctrl-T', 'Look closer', '')];
  const [leave, keys] = [keyHint('Esc', 'Leave'), keyHint('?', 'Keys')];
  const mode = keyHint('s', stepper.isOnFor(lterm) ? 'Stop stepping' : 'Step mode');
  if (stepper.heldFor(lterm)) return [keyHint('Space', 'Next call', ' '), keyHint('r', 'Run on'), mode, leave, keys];
  if (view === 'field') return [leave, keyHint('←→', 'Other fields', 'Right'), keys, keyHint('Tab', 'View')];
  if (view === 'live') return [leave, keys, keyHint('Tab', 'Next view'), SCROLL];
  return [keyHint('Enter', 'Open'), leave, keys, mode, keyHint('←', 'Earlier', 'Left'), keyHint('Tab', 'View')];
}
