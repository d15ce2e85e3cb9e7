import { printable } from '../../base/text/printable.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import type { Place, Screen } from '../dialog/screen.ts';
import { LOOK, substitute } from './markup.ts';
import { areaOf, type FieldRules, type Panel, type PanelLine, SCREEN_COLUMNS, type Values } from './panel.ts';

const CUT_MARK = '...';

/** A line of a panel with what goes into it. */
export interface FilledLine {
  readonly line: PanelLine;
  readonly variables: Values;
  /** In place of the line's own looks. */
  readonly look?: FieldAttributes | undefined;
  /** What does not fit can be scrolled into view, so the cut is not marked. */
  readonly scrollsSideways?: boolean;
}

export interface PlacedField {
  readonly rules: FieldRules;
  readonly place: Place;
  readonly length: number;
}

/** The fields of the body and the foot. */
export function placedFields(panel: Panel): PlacedField[] {
  const slots = fixedLines(panel).flatMap(([row, line]) => line.slots.map((slot) => ({ row, ...slot })));
  return slots.flatMap(({ row, column, length }, i) => {
    const rules = panel.fields[i];
    return rules ? [{ rules, place: [row, column] as const, length }] : [];
  });
}

/** Draws the body and the foot. `values` fills both the fields and the variables. */
export function drawFixedPart(
  screen: Screen,
  panel: Panel,
  values: Values,
  lengthOf?: (field: string) => number,
): void {
  for (const [row, line] of fixedLines(panel)) drawLine(screen, row, { line, variables: values });
  for (const { rules, place, length } of placedFields(panel)) {
    const shown = Math.min(length, lengthOf?.(rules.name) ?? length);
    if (shown > 0) screen.input(place, shown, printable(values[rules.name] ?? ''), LOOK.input);
  }
}

/** Draws a line's text. A run is cut where the next run or field begins, so that a long value moves nothing. */
export function drawLine(screen: Screen, row: number, { line, variables, look, scrollsSideways }: FilledLine): void {
  const starts = [...line.runs, ...line.slots].map(({ column }) => column);
  for (const run of line.runs) {
    const end = Math.min(SCREEN_COLUMNS + 1, ...starts.filter((start) => start > run.column).map((start) => start - 1));
    const text = printable(substitute(run.text, variables)).trimEnd();
    const room = end - run.column;
    screen.text(
      [row, run.column],
      scrollsSideways ? text.slice(0, room).trimEnd() : shortened(text, room),
      look ?? run.look,
    );
  }
}

/** It ends at a blank if there is one, so that no name or number shows in part. */
function shortened(text: string, room: number): string {
  if (text.length <= room || room <= CUT_MARK.length) return text.slice(0, room);
  return text.slice(0, room - CUT_MARK.length).replace(/(?<= )\S*$/, '') + CUT_MARK;
}

function fixedLines(panel: Panel): [row: number, line: PanelLine][] {
  const { first, count } = areaOf(panel);
  const from = (row: number, lines: readonly PanelLine[]): [number, PanelLine][] =>
    lines.map((line, i) => [row + i, line]);
  return [...from(first - panel.body.length, panel.body), ...from(first + count, panel.foot)];
}
