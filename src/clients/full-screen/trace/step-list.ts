// The trace's list of steps: its selection and folds, and its lines on the screen.

import { wrapped } from '../../../base/text/index.ts';
import type { ScreenSize } from '../../../dc/terminal/index.ts';
import { narrate, type TraceStep } from '../../../dialogs/narration/index.ts';
import type { Interaction, TraceRecorder } from '../../../dialogs/trace/index.ts';
import { traceKey } from '../key-map.ts';
import { type Style, THEME } from '../output/style.ts';
import { type Line, type Span, widthOf } from '../view/canvas.ts';
import { beside, paragraph } from './section-lines.ts';

interface StepRow {
  readonly step: TraceStep;
  /** Its index in the interaction's steps, or the index of the fold that contains it. */
  readonly place: number;
  readonly isInFold: boolean;
  readonly isUnfolded: boolean;
}

/** The lines in view, and whether there are more above and below. */
export interface VisibleLines {
  readonly lines: readonly Line[];
  readonly above: boolean;
  readonly below: boolean;
}

/** From this width the sentence is shown beside the term. In a narrower pane it goes below. */
const TWO_COLUMNS = 70;
const TERM_SHARE = 0.42;
const STATUS_WIDTH = 4;

const PARTS: Readonly<Record<TraceStep['part'], Style>> = {
  terminal: THEME.panelHeading,
  mfs: THEME.traceMfs,
  queue: THEME.traceQueue,
  call: THEME.traceCall,
  lock: THEME.traceLock,
  sync: THEME.traceSync,
};
const TONES = { wait: THEME.traceWait, fault: THEME.traceFault } as const;

/** One interaction as a list that the user can move through. */
export class StepList {
  /** The first row in view. */
  top = 0;
  rows: readonly StepRow[] = [];
  /** The index of a row. `select` keeps it in range. */
  selected = 0;
  readonly #unfolded = new Set<number>();
  #steps: readonly TraceStep[] = [];
  #narrated: { readonly version: number; readonly held: unknown } | undefined;

  constructor(
    readonly interaction: Interaction,
    private readonly recorder: TraceRecorder,
  ) {}

  get current(): StepRow | undefined {
    return this.rows[this.selected];
  }

  /** Catches up with the interaction. In step mode the selection follows the program. */
  refresh(): void {
    const { version, start, inputId } = this.interaction;
    const call = this.recorder.stepper.heldFor(start.lterm);
    const held = call?.cause.inputId === inputId ? call : undefined;
    const before = this.#narrated;
    if (before?.version === version && before.held === held) return;
    const follows = held || (before && this.rows.length > 1 && this.selected === this.rows.length - 1);
    this.#narrated = { version, held };
    this.#steps = narrate(this.interaction, this.recorder);
    this.#list();
    this.select(follows ? this.rows.length : this.selected);
  }

  select(index: number): void {
    this.selected = Math.max(Math.min(index, this.rows.length - 1), 0);
  }

  /** False if the selected row is not a folded loop. */
  toggleFold(): boolean {
    const row = this.current;
    if (!row?.step.folded) return false;
    if (!this.#unfolded.delete(row.place)) this.#unfolded.add(row.place);
    this.#list();
    return true;
  }

  /** Goes to the neighbouring step that can be opened, into a fold if need be. */
  stepBy(direction: 1 | -1): void {
    const all = this.#steps.flatMap((step, place) => (step.folded ?? [step]).map((each) => ({ step: each, place })));
    const next = all[all.findIndex(({ step }) => step === this.current?.step) + direction];
    if (!next) return;
    this.#unfolded.add(next.place);
    this.#list();
    this.select(this.rows.findIndex(({ step }) => step === next.step));
  }

  #list(): void {
    this.rows = this.#steps.flatMap((step, place) => {
      const isUnfolded = this.#unfolded.has(place);
      const inner = isUnfolded ? (step.folded ?? []) : [];
      return [
        { step, place, isInFold: false, isUnfolded },
        ...inner.map((each) => ({ step: each, place, isInFold: true, isUnfolded: false })),
      ];
    });
  }
}

const styleOf = ({ part, tone }: TraceStep): Style => (tone ? TONES[tone] : PARTS[part]);

/** IMS's manuals write a blank status as two crossed b's. Here it is `ok`. */
function statusOf({ status, tone }: TraceStep, width: number): Span {
  const code = status?.trim();
  const style = code ? TONES[tone ?? 'wait'] : THEME.panelMuted;
  return { text: (code === undefined ? '' : ` ${code || 'ok'}`).padEnd(width), style };
}

export function headingLines(step: TraceStep, width: number): Line[] {
  return [...paragraph(step.term, width, styleOf(step)), ...paragraph(step.sentence, width, THEME.panel)];
}

function markOf({ step, isInFold, isUnfolded }: StepRow): string {
  if (step.folded) return isUnfolded ? '▼' : '►';
  if (step.tone) return step.tone === 'fault' ? '!' : '…';
  return isInFold ? '·' : '●';
}

function rowLines(row: StepRow, width: number, isSelected: boolean): Line[] {
  const { step, isInFold } = row;
  const style = styleOf(step);
  const termStyle = isSelected ? { ...style, reverse: true } : style;
  const rail = (text: string, railStyle: Style = THEME.traceLine): Line => [
    { text: isInFold ? '│ ' : '', style: THEME.traceLine },
    { text: `${text} `, style: railStyle },
  ];
  const room = width - widthOf(rail(' '));
  const isWide = width >= TWO_COLUMNS;
  const termWidth = isWide ? Math.floor(width * TERM_SHARE) - widthOf(rail(' ')) : room - (STATUS_WIDTH - 1);
  const terms = wrapped(step.term, termWidth).map(
    (text, i): Line => [
      { text: text.padEnd(termWidth), style: termStyle },
      i === 0 ? statusOf(step, isWide ? STATUS_WIDTH : 0) : { text: isWide ? ' '.repeat(STATUS_WIDTH) : '', style },
    ],
  );
  const words = paragraph(step.sentence, isWide ? room - termWidth - STATUS_WIDTH : room, THEME.panel);
  const lines = isWide ? beside(terms, words) : [...terms, ...words];
  return lines.map((line, i) => [...(i === 0 ? rail(markOf(row), style) : rail('│')), ...line]);
}

/** The rows in view. It scrolls the list just enough to show all of the selected one. */
export function listLines(list: StepList, { rows, columns }: ScreenSize, hasFocus: boolean): VisibleLines {
  const linesFrom = (start: number, end: number): Line[] =>
    list.rows.slice(start, end).flatMap((row, i) => {
      const command = traceKey(start + i);
      const lines = rowLines(row, columns, hasFocus && start + i === list.selected);
      return lines.map((line) => line.map((span) => ({ ...span, command })));
    });
  list.top = Math.max(Math.min(list.top, list.selected), list.selected - rows);
  while (list.top < list.selected && linesFrom(list.top, list.selected + 1).length > rows) list.top++;
  const lines = linesFrom(list.top, list.top + rows + 1);
  return { lines: lines.slice(0, rows), above: list.top > 0, below: lines.length > rows };
}
