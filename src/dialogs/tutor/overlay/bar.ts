// The bar that shows the task on the learner's other screens: its text, and where it goes.

import { wrapped } from '../../../base/text/index.ts';
import { type Cell, type Device, type FieldAttributes, OutboundRecord } from '../../../dc/terminal/index.ts';
import { SKIPPED } from '../../dialog/index.ts';
import type { StyledText } from '../views/prose.ts';
import type { ScreenCopy } from './screen-copy.ts';

/** The response to the learner's last move: the task is done, or a hint. */
export interface Feedback {
  readonly kind: 'done' | 'hint';
  readonly text: string;
}

/** What the tutor has to say while the learner works on other screens. */
export interface Bar {
  readonly feedback?: Feedback | undefined;
  /** Undefined while the next page waits to be read. */
  readonly task: string | undefined;
  /** The task is done on the tutor's page. */
  readonly isQuestion?: boolean | undefined;
}

/** A row, less an attribute at each end and a margin inside them. */
const BAR_WIDTH = 76;
const KEY = 'PA3 (Alt-3)';
const BAR_STYLES = {
  task: { colour: 'turquoise', highlight: 'reverse', intensity: 'bright' },
  done: { colour: 'green', highlight: 'reverse', intensity: 'bright' },
  hint: { colour: 'yellow', highlight: 'reverse', intensity: 'bright' },
  keys: { colour: 'turquoise' },
} as const satisfies Record<string, FieldAttributes>;
const KEYS = { text: `${KEY}=Tutor   Or enter HINT, SHOW, SKIP or AGAIN in any field.`, style: BAR_STYLES.keys };

const QUESTION_KEYS = { text: `Press ${KEY} to answer on the tutor's page.`, style: BAR_STYLES.keys };

/** A Write that puts the bar up, and the cells that it covers: from `start` up to but not including `end`. */
export interface PlacedBar {
  readonly record: Buffer;
  readonly start: number;
  readonly end: number;
}

const linesOf = (text: string, style: FieldAttributes): StyledText[] =>
  wrapped(text, BAR_WIDTH).map((line) => ({ text: line, style }));

function oneLine(text: string, style: FieldAttributes, key = 'PA3'): StyledText {
  const room = BAR_WIDTH - key.length - 1;
  return { text: `${(text.length > room ? `${text.slice(0, room - 2)}..` : text).padEnd(room)} ${key}`, style };
}

/** The forms that a bar can take, from the fullest down to one line. */
export function formsOf({ feedback, task, isQuestion }: Bar): StyledText[][] {
  const next = task ?? `To read on, press ${KEY} or enter TUTOR.`;
  const whole = [...linesOf(next, BAR_STYLES.task), ...(task ? [isQuestion ? QUESTION_KEYS : KEYS] : [])];
  const short = task ? oneLine(task, BAR_STYLES.task) : { text: next, style: BAR_STYLES.task };
  if (!feedback) return [whole, [short]];
  const style = BAR_STYLES[feedback.kind];
  const feedbackLines = linesOf(feedback.text, style);
  const summary = task
    ? oneLine(feedback.kind === 'done' ? `Done! ${task}` : feedback.text, style)
    : oneLine(feedback.text, style, 'PA3=Read on');
  return [[...feedbackLines, ...whole], [...feedbackLines, short], [oneLine(feedback.text, style), short], [summary]];
}

/**
 * Puts the longest form of the bar that fits on the lowest blank rows. A hint, which disappears at the next key, may
 * also cover text that is not bright. If no row is blank, the bar covers the top one, which is usually a title.
 *
 * It never covers an input field, a field that the terminal will send, or the last row, where the full screen puts its
 * own messages. Undefined if that leaves no row.
 */
export function placeBar(bar: Bar, screenCopy: ScreenCopy, device: Device): PlacedBar | undefined {
  const { cells, size } = screenCopy.view;
  const rows = Array.from({ length: size.rows - 1 }, (_, row) =>
    cells.slice(row * size.columns, (row + 1) * size.columns),
  );
  const mayCover = rows.map((row) => !screenCopy.isFormatted || row.every(isOutput));
  const isFree = rows.map((row, i) => mayCover[i] && row.every(({ character }) => ' -'.includes(character)));
  const isDim = rows.map((row, i) => mayCover[i] && row.every(isNotBright));
  const forms = formsOf(bar);
  for (const [rank, lines] of forms.entries()) {
    const fits = (allowed: readonly unknown[], row: number): boolean => lines.every((_, i) => allowed[row + i]);
    const free = isFree.findLastIndex((_, row) => fits(isFree, row));
    const mayCoverDimText = bar.feedback?.kind === 'hint' && rank > 0;
    const first = free < 0 && mayCoverDimText ? isFree.findIndex((is, row) => is && fits(isDim, row)) : free;
    if (first >= 0) return drawBar(lines, first, screenCopy, device);
  }
  const top = mayCover.indexOf(true);
  return top < 0 ? undefined : drawBar(forms.at(-1) ?? [], top, screenCopy, device);
}

const isNotBright = ({ character, look }: Cell): boolean => character === ' ' || look.intensity !== 'bright';
const isOutput = ({ look }: Cell): boolean => look.protected && !look.modified;

/**
 * The bar's last cell restarts the field that the bar has interrupted. On an unformatted screen it makes the rest of
 * the screen one input field, and the overlay turns that field's input back into unformatted input.
 */
function drawBar(lines: readonly StyledText[], firstRow: number, screenCopy: ScreenCopy, device: Device): PlacedBar {
  const { buffer } = screenCopy;
  const { columns } = buffer.size;
  const [start, end] = [firstRow * columns, (firstRow + lines.length) * columns];
  const record = new OutboundRecord(device, 'write').at(start);
  for (const [i, { text, style }] of lines.entries()) {
    record.field({ ...SKIPPED, ...style }).text(` ${text}`, columns - 2);
    if (i < lines.length - 1) record.field(SKIPPED);
  }
  const interrupted = buffer.attributeBefore(end - 1);
  record.field(interrupted === undefined ? { modified: true } : screenCopy.attributesAt(interrupted));
  return { record: record.toBuffer(), start, end };
}
