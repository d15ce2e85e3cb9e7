import type { Device } from '../../../dc/terminal/connection.ts';
import { OutboundRecord } from '../../../dc/terminal/outbound-record.ts';
import type { Cell } from '../../../dc/terminal/screen-view.ts';
import { type Bar, type BarLine, formsOf } from './bar-text.ts';
import type { Shadow } from './shadow.ts';

/** A Write that puts the bar up, and the cells that it covers: from `start` up to but not including `end`. */
export interface PlacedBar {
  readonly record: Buffer;
  readonly start: number;
  readonly end: number;
}

/**
 * Puts the fullest form of the bar that fits on the lowest rows that show nothing. A hint, which goes with the next
 * key, may run on over text that is not bright. With no free row the bar takes the top one, where titles are.
 *
 * It never covers an input field, a field that the terminal will send, or the last row, where the full screen puts its
 * own messages. Undefined if that leaves no row.
 */
export function placeBar(bar: Bar, shadow: Shadow, device: Device): PlacedBar | undefined {
  const { cells, size } = shadow.view;
  const rows = Array.from({ length: size.rows - 1 }, (_, row) =>
    cells.slice(row * size.columns, (row + 1) * size.columns),
  );
  const mayCover = rows.map((row) => !shadow.isFormatted || row.every(isOutput));
  const isFree = rows.map((row, i) => mayCover[i] && row.every(({ character }) => ' -'.includes(character)));
  const isDim = rows.map((row, i) => mayCover[i] && row.every(isFaint));
  const forms = formsOf(bar);
  for (const [rank, lines] of forms.entries()) {
    const fits = (allowed: readonly unknown[], row: number): boolean => lines.every((_, i) => allowed[row + i]);
    const free = isFree.findLastIndex((_, row) => fits(isFree, row));
    const mayIntrude = bar.news?.kind === 'hint' && rank > 0;
    const first = free < 0 && mayIntrude ? isFree.findIndex((is, row) => is && fits(isDim, row)) : free;
    if (first >= 0) return draw(lines, first, shadow, device);
  }
  const top = mayCover.indexOf(true);
  return top < 0 ? undefined : draw(forms.at(-1) ?? [], top, shadow, device);
}

const isFaint = ({ character, look }: Cell): boolean => character === ' ' || look.intensity !== 'bright';
const isOutput = ({ look }: Cell): boolean => look.protected && !look.modified;

/**
 * The last cell takes up again the field that the bar has interrupted. On a screen with no fields it starts one input
 * field of all the rest, whose text the lens passes on as if there were none.
 */
function draw(lines: readonly BarLine[], firstRow: number, shadow: Shadow, device: Device): PlacedBar {
  const { buffer } = shadow;
  const { columns } = buffer.size;
  const [start, end] = [firstRow * columns, (firstRow + lines.length) * columns];
  const skipped = { protected: true, numeric: true };
  const record = new OutboundRecord(device, 'write').at(start);
  for (const [i, { text, style }] of lines.entries()) {
    record.field({ ...skipped, ...style }).text(` ${text}`, columns - 2);
    if (i < lines.length - 1) record.field(skipped);
  }
  const interrupted = buffer.attributeBefore(end - 1);
  record.field(interrupted === undefined ? { modified: true } : shadow.attributesAt(interrupted));
  return { record: record.toBuffer(), start, end };
}
