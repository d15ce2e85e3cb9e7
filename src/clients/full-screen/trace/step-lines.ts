import { wrapped } from '../../../base/text/wrapped.ts';
import type { Step } from '../../../dialogs/trace/step.ts';
import type { Size } from '../geometry.ts';
import type { Look } from '../output/style.ts';
import { type Span, widthOf } from '../view/canvas.ts';
import { THEME } from '../view/theme.ts';
import { type Line, paragraph } from './lines.ts';
import { press } from './pane-keys.ts';
import type { StepList, StepRow } from './step-list.ts';

/** From this width the sentence stands beside the term, and below it otherwise. */
const TWO_COLUMNS = 70;
const TERM_SHARE = 0.42;
const STATUS_WIDTH = 4;

const PARTS: Readonly<Record<Step['part'], Look>> = {
  terminal: THEME.panelHeading,
  mfs: THEME.traceMfs,
  queue: THEME.traceQueue,
  call: THEME.traceCall,
  lock: THEME.traceLock,
  sync: THEME.traceSync,
};
const TONES = { wait: THEME.traceWait, fault: THEME.traceFault } as const;

const lookOf = ({ part, tone }: Step): Look => (tone ? TONES[tone] : PARTS[part]);

/** IMS's manuals write a blank status as two crossed b's. Here it is `ok`. */
function statusOf({ status, tone }: Step, width: number): Span {
  const code = status?.trim();
  const look = code ? TONES[tone ?? 'wait'] : THEME.panelMuted;
  return { text: (code === undefined ? '' : ` ${code || 'ok'}`).padEnd(width), look };
}

export function headingLines(step: Step, width: number): Line[] {
  return [...paragraph(step.term, width, lookOf(step)), ...paragraph(step.sentence, width, THEME.panel)];
}

function markOf({ step, isInFold, isUnfolded }: StepRow): string {
  if (step.folded) return isUnfolded ? '▼' : '►';
  if (step.tone) return step.tone === 'fault' ? '!' : '…';
  return isInFold ? '·' : '●';
}

function rowLines(row: StepRow, width: number, isSelected: boolean): Line[] {
  const { step, isInFold } = row;
  const look = lookOf(step);
  const termLook = isSelected ? { ...look, reverse: true } : look;
  const rail = (text: string, railLook: Look = THEME.traceLine): Line => [
    { text: isInFold ? '│ ' : '', look: THEME.traceLine },
    { text: `${text} `, look: railLook },
  ];
  const room = width - widthOf(rail(' '));
  const isWide = width >= TWO_COLUMNS;
  const termWidth = isWide ? Math.floor(width * TERM_SHARE) - widthOf(rail(' ')) : room - (STATUS_WIDTH - 1);
  const terms = wrapped(step.term, termWidth).map(
    (text, i): Line => [
      { text: text.padEnd(termWidth), look: termLook },
      i === 0 ? statusOf(step, isWide ? STATUS_WIDTH : 0) : { text: isWide ? ' '.repeat(STATUS_WIDTH) : '', look },
    ],
  );
  const words = paragraph(step.sentence, isWide ? room - termWidth - STATUS_WIDTH : room, THEME.panel);
  const lines = isWide ? beside(terms, words) : [...terms, ...words];
  return lines.map((line, i) => [...(i === 0 ? rail(markOf(row), look) : rail('│')), ...line]);
}

function beside(left: readonly Line[], right: readonly Line[]): Line[] {
  const blank = [{ text: ' '.repeat(widthOf(left[0] ?? [])), look: THEME.panel }];
  return Array.from({ length: Math.max(left.length, right.length) }, (_, i) => [
    ...(left[i] ?? blank),
    ...(right[i] ?? []),
  ]);
}

/** The rows in view. It scrolls the list just enough to show all of the selected one. */
export function listLines(
  list: StepList,
  { rows, columns }: Size,
  hasKeys: boolean,
): { lines: Line[]; above: boolean; below: boolean } {
  const linesFrom = (start: number, end: number): Line[] =>
    list.rows.slice(start, end).flatMap((row, i) => {
      const command = press(start + i);
      const lines = rowLines(row, columns, hasKeys && start + i === list.selected);
      return lines.map((line) => line.map((span) => ({ ...span, command })));
    });
  list.top = Math.max(Math.min(list.top, list.selected), list.selected - rows);
  while (list.top < list.selected && linesFrom(list.top, list.selected + 1).length > rows) list.top++;
  const lines = linesFrom(list.top, list.top + rows + 1);
  return { lines: lines.slice(0, rows), above: list.top > 0, below: lines.length > rows };
}
