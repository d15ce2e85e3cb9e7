// Draws the trace pane, with its views, pop-ups and key hints.

import type { TraceSection } from '../../../dialogs/narration/step.ts';
import { liveSections } from '../../../dialogs/narration/views.ts';
import type { RateMeter } from '../../../dialogs/trace/recorder.ts';
import { type Box, inset, rowOf } from '../geometry.ts';
import type { Command } from '../key-map.ts';
import { type Canvas, drawBorder, type Span, widthOf } from '../view/canvas.ts';
import { fitted, type Indicator } from '../view/indicators.ts';
import { THEME } from '../view/theme.ts';
import type { PaneKey, TracePane } from './pane.ts';
import { clipped, type Line, paragraph, sectionLines } from './section-lines.ts';
import { headingLines, listLines } from './step-list.ts';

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

/** The lines in view, and whether there are more above and below. */
interface VisibleLines {
  readonly lines: readonly Line[];
  readonly above: boolean;
  readonly below: boolean;
}

interface PaneBorder {
  readonly title: Line;
  readonly footer: Line;
  readonly hasFocus: boolean;
}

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
    const inside = insideOf(box);
    const footer = popup ? [] : paneHints(pane, hasFocus, inside.columns);
    drawPage(
      canvas,
      box,
      { title: viewTabs(pane, box.columns), footer, hasFocus: hasFocus && !popup },
      viewPage(pane, inside, hasFocus),
    );
  }
  if (popup) {
    const inside = insideOf(popupBox);
    const title = [{ text: ` ${popup.title} `, style: THEME.panelHeading }];
    const page = scrolled(pane, popup.lines(inside.columns), inside.rows);
    drawPage(canvas, popupBox, { title, footer: popupHints(pane, inside.columns), hasFocus }, page);
  }
  if (hasFocus && (pane.view !== 'field' || box === screen || popup)) canvas.cursor = undefined;
}

const insideOf = (box: Box): Box => inset(box, 1, 2);

function popupOf(pane: TracePane): { title: string; lines(width: number): Line[] } | undefined {
  const step = pane.list?.current?.step;
  if (pane.popup === 'keys') return { title: 'Keys of the trace', lines: (width) => sectionLines(KEY_SECTIONS, width) };
  if (!pane.popup || !step) return undefined;
  return {
    title: 'One step',
    lines: (width) => [...headingLines(step, width), [], ...sectionLines(step.detail(), width)],
  };
}

function viewPage(pane: TracePane, { rows, columns }: Box, hasFocus: boolean): VisibleLines {
  const { view, list, recorder, lterm } = pane;
  const of = (sections: readonly TraceSection[]): Line[] => sectionLines(sections, columns);
  if (view === 'field') return scrolled(pane, of(pane.field), rows);
  if (view === 'live')
    return scrolled(pane, [...rateLines(recorder.transactions, columns), [], ...of(liveSections(recorder))], rows);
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
    command: press(String(i + 1)),
  }));
  const back = list && view === 'steps' ? interactions.length - 1 - interactions.indexOf(list.interaction) : 0;
  const extras = [
    { text: back > 0 ? ` ${back} back ` : '', style: THEME.traceWait, command: press('Right') },
    { text: recorder.stepper.isOnFor(lterm) ? ' Step mode ' : '', style: THEME.traceWait },
  ];
  const named = [{ text: ` Trace of ${lterm} `, style: THEME.panelHeading }, ...tabs, ...extras];
  const brief = back > 0 ? [...tabs.slice(0, 1), ...extras.slice(0, 1)] : tabs;
  return [named, [...tabs, ...extras]].find((title) => widthOf(title) <= columns - TITLE_MARGIN) ?? brief;
}

function drawPage(canvas: Canvas, box: Box, { title, footer, hasFocus }: PaneBorder, page: VisibleLines): void {
  const inside = insideOf(box);
  const gap = { text: ' ', style: THEME.panel };
  const edge = box.column + box.columns - 1;
  canvas.fill(box, THEME.panel);
  canvas.onClick(box, () => press(''));
  drawBorder(canvas, box, hasFocus ? THEME.panelKeyName : THEME.traceLine);
  canvas.write({ row: box.row, column: box.column + 2 }, clipped(title, box.columns - TITLE_MARGIN));
  if (footer.length > 0) canvas.writeCentred(rowOf(box, box.rows - 1), [gap, ...footer, gap]);
  for (const [i, line] of page.lines.entries()) canvas.write(rowOf(inside, i), clipped(line, inside.columns));
  const arrow = (row: number, text: string, key: string): void =>
    canvas.write({ row, column: edge }, [{ text, style: THEME.panelHeading, command: press(key) }]);
  if (page.above) arrow(inside.row, '▲', 'PageUp');
  if (page.below) arrow(inside.row + inside.rows - 1, '▼', 'PageDown');
}

/** The rate now, and a bar for each second that there is room for. */
function rateLines({ history, total }: RateMeter, width: number): Line[] {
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
  ];
}

export const press = (key: PaneKey): Command => ({ kind: 'traceKey', key });

function keyHint(name: string, label: string, key: PaneKey = name): Indicator {
  const command = press(key);
  return [
    { text: name, style: THEME.panelKeyName, command },
    { text: ` ${label}`, style: THEME.panelMuted, command },
  ];
}

/** The most important hints come first, and the last are dropped first if they do not fit. */
function within(room: number, hints: readonly Indicator[]): Span[] {
  const spans = fitted(hints, hints.toReversed(), 2, room);
  return spans.map((span) => (span.command ? span : { ...span, style: THEME.panel }));
}

function popupHints({ popup }: TracePane, room: number): Span[] {
  const sideways = popup === 'step' ? [keyHint('←', 'Previous step', 'Left'), keyHint('→', 'Next step', 'Right')] : [];
  return within(room, [keyHint('Esc', 'Back'), keyHint('↑↓', 'Scroll', 'PageDown'), ...sideways]);
}

function paneHints({ recorder, lterm, view }: TracePane, hasFocus: boolean, room: number): Span[] {
  if (!hasFocus) return within(room, [keyHint('Ctrl-T', 'Look closer', '')]);
  const { stepper } = recorder;
  const [leave, keys] = [keyHint('Esc', 'Leave'), keyHint('?', 'Keys')];
  const mode = keyHint('s', stepper.isOnFor(lterm) ? 'Stop stepping' : 'Step mode');
  if (stepper.heldFor(lterm))
    return within(room, [keyHint('Space', 'Next call', ' '), keyHint('r', 'Run on'), mode, leave, keys]);
  if (view === 'field')
    return within(room, [leave, keyHint('←→', 'Other fields', 'Right'), keys, keyHint('Tab', 'View')]);
  if (view === 'live')
    return within(room, [leave, keys, keyHint('Tab', 'Next view'), keyHint('↑↓', 'Scroll', 'PageDown')]);
  return within(room, [
    keyHint('Enter', 'Open'),
    leave,
    keys,
    mode,
    keyHint('←', 'Earlier', 'Left'),
    keyHint('Tab', 'View'),
  ]);
}
