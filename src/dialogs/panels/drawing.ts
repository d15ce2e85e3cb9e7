// Draws a panel's lines and fields, and the frame around them.

import { printable, wrapped } from '../../base/text/index.ts';
import type { FieldAttributes } from '../../dc/terminal/index.ts';
import type { Place, Screen } from '../dialog/index.ts';
import type { FieldRules, Panel, PanelKey, PanelLine, Values } from './panel.ts';
import { areaOf, SCREEN_COLUMNS, STYLE, substitute, TEXT_WIDTH } from './panel.ts';

const ELLIPSIS = '...';

/** A line of a panel, with the values of its variables. */
export interface FilledLine {
  readonly line: PanelLine;
  readonly variables: Values;
  /** Replaces the line's own styles. */
  readonly style?: FieldAttributes | undefined;
  /** What does not fit can be scrolled into view, so the cut is not marked. */
  readonly scrollsSideways?: boolean;
}

export interface PlacedField {
  readonly rules: FieldRules;
  readonly place: Place;
  readonly length: number;
}

export interface Notice {
  readonly text: string;
  readonly isError: boolean;
}

interface PanelFrame {
  readonly title: string;
  readonly command: string;
  readonly keys: readonly PanelKey[];
  readonly notice: Notice | undefined;
  /** The scroll position, such as "Row 20 of 45". Undefined if everything fits. */
  readonly position: string | undefined;
  readonly isWide: boolean;
}

export const COMMAND_PLACE: Place = [2, 15];
const COMMAND_LENGTH = 65;

/** The three parts of the top row. */
const NAME = { column: 2, width: 14 };
const TITLE = { column: 17, width: 46 };
const POSITION = { column: 64, width: 16 };
const ROW = { notice: 22, ownKeys: 23, keys: 24 };
const NOTICE_ROWS = 2;
const SEE_HELP = ' ... PF1';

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
    if (shown > 0) screen.input(place, shown, printable(values[rules.name] ?? ''), STYLE.input);
  }
}

/** Draws a line's text. A run is cut where the next run or field begins, so that a long value moves nothing. */
export function drawLine(screen: Screen, row: number, { line, variables, style, scrollsSideways }: FilledLine): void {
  const starts = [...line.runs, ...line.slots].map(({ column }) => column);
  for (const run of line.runs) {
    const end = Math.min(SCREEN_COLUMNS + 1, ...starts.filter((start) => start > run.column).map((start) => start - 1));
    const text = printable(substitute(run.text, variables)).trimEnd();
    const room = end - run.column;
    const shown = scrollsSideways ? text.slice(0, room).trimEnd() : cutAtWord(text, room);
    screen.text([row, run.column], shown, style ?? run.style);
  }
}

/** Cuts at a blank if there is one, so that no name or number is shown in part. */
function cutAtWord(text: string, room: number): string {
  if (text.length <= room || room <= ELLIPSIS.length) return text.slice(0, room);
  return text.slice(0, room - ELLIPSIS.length).replace(/(?<= )\S*$/, '') + ELLIPSIS;
}

function fixedLines(panel: Panel): (readonly [row: number, line: PanelLine])[] {
  const { first, count } = areaOf(panel);
  const from = (row: number, lines: readonly PanelLine[]) => lines.map((line, i) => [row + i, line] as const);
  return [...from(first - panel.body.length, panel.body), ...from(first + count, panel.foot)];
}

/** Draws what every panel has: a title, the command line, a message and the keys. */
export function drawFrame(screen: Screen, panel: Panel, frame: PanelFrame): void {
  const name = panel.name.replace('common/', '').toUpperCase();
  const heading = printable(frame.title).slice(0, TITLE.width);
  screen
    .text([1, NAME.column], name.slice(0, NAME.width), STYLE.quiet)
    .text([1, TITLE.column + Math.floor((TITLE.width - heading.length) / 2)], heading, STYLE.bright)
    .text([1, POSITION.column], (frame.position ?? '').padStart(POSITION.width), STYLE.value)
    .text([2, 2], panel.options.length > 0 ? 'Option  ===>' : 'Command ===>', STYLE.bright)
    .input(COMMAND_PLACE, COMMAND_LENGTH, printable(frame.command), STYLE.input);
  drawBottomRows(screen, frame);
}

function noticeRows(notice: Notice | undefined): string[] {
  return wrapped(printable(notice?.text ?? '', ' '), TEXT_WIDTH);
}

/** The message that the help panel repeats: an error, or one that was too long for the frame. */
export function quotedInHelp(notice: Notice | undefined): string | undefined {
  return notice?.isError || noticeRows(notice).length > NOTICE_ROWS ? notice?.text : undefined;
}

/** A two-line message covers the row of the panel's own keys. A longer one is cut, and PF1 shows all of it. */
function drawBottomRows(screen: Screen, { notice, keys, position, isWide }: PanelFrame): void {
  const [first = '', second, third] = noticeRows(notice);
  const style = notice?.isError ? STYLE.fault : STYLE.notice;
  const ownKeys = keys.map(({ number, label }) => `PF${number}=${label}`);
  if (isWide) ownKeys.push('PF10=Left', 'PF11=Right');
  screen.text([ROW.notice, 2], first, style);
  if (!second) screen.text([ROW.ownKeys, 2], ownKeys.join(' '), STYLE.value);
  else screen.text([ROW.ownKeys, 2], third ? second.slice(0, TEXT_WIDTH - SEE_HELP.length) + SEE_HELP : second, style);
  const paging = position ? 'PF7=Up PF8=Down ' : '';
  screen.text([ROW.keys, 2], `PF1=Help PF3=End PF4=Return ${paging}PF12=Cancel`, STYLE.value);
}
