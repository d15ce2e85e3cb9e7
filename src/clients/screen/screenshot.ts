// Screenshots, and the failures that carry them.

import { UserError } from '../../base/errors/index.ts';
import type { ScreenImage } from '../../dc/preview/index.ts';
import type { Cell, Terminal } from '../../dc/terminal/index.ts';
import { placeText } from './notation.ts';

/** A run of cells that a failure points at. Its address counts from 0. */
export interface Mark {
  readonly address: number;
  readonly length: number;
}

/** A terminal's screen at one moment. Unlike a `ScreenView`, it stays valid. */
export interface Screenshot extends ScreenImage {
  readonly terminal: string;
  readonly lock: string | undefined;
  readonly marks: readonly Mark[];
}

export function screenshotOf({ lterm, screen, lock }: Terminal, marks: readonly Mark[] = []): Screenshot {
  const { size, cells, cursor } = screen;
  return { terminal: lterm, size, cells, cursor, lock: lock?.explanation, marks };
}

/** Splits an array with an item for each cell into the screen's rows. */
export function inRows<T>(items: readonly T[], { rows, columns }: ScreenImage['size']): T[][] {
  return Array.from({ length: rows }, (_, row) => items.slice(row * columns, (row + 1) * columns));
}

const textOf = (cells: readonly Cell[]): string => cells.map(({ character }) => character).join('');

export const rowTexts = ({ cells, size }: Screenshot): string[] => inRows(cells, size).map(textOf);

export function markedAddresses({ marks }: Screenshot): Set<number> {
  return new Set(marks.flatMap(({ address, length }) => Array.from({ length }, (_, i) => address + i)));
}

/** The screen in a frame, with row numbers, and carets under the marked cells. */
export function drawScreenshot(screenshot: Screenshot): string[] {
  const { terminal, size, cursor, lock } = screenshot;
  const marked = markedAddresses(screenshot);
  const underlines = screenshot.cells.map((_, address) => (marked.has(address) ? '^' : ' '));
  const carets = inRows(underlines, size).map((row) => row.join('').trimEnd());
  const rows = rowTexts(screenshot).flatMap((text, row) => {
    const line = `${String(row + 1).padStart(2)}|${text}|`;
    return carets[row] ? [line, ` > ${carets[row]}`] : [line];
  });
  const rule = (title: string): string => `  +${(title ? `- ${title} ` : '').padEnd(size.columns, '-')}+`;
  const status = `cursor ${placeText(cursor)}${lock ? `; locked: ${lock}` : ''}`;
  return [rule(terminal), ...rows, rule(status)];
}

/** A step that could not be done, or an expectation that does not hold. Its message includes the screen. */
export class StepFailure extends UserError {
  constructor(
    readonly reason: string,
    readonly screenshot?: Screenshot,
  ) {
    super(screenshot ? [reason, ...drawScreenshot(screenshot)].join('\n') : reason);
  }
}

/** A step during which programs abended. The step itself was completed. */
export class AbendFailure extends StepFailure {}

export function failureAt(terminal: Terminal, reason: string, marks?: readonly Mark[]): StepFailure {
  return new StepFailure(reason, screenshotOf(terminal, marks));
}

/** Not a `StepFailure`, since waiting will not fix it. */
export function needsLocalSystem(what: string): UserError {
  return new UserError(`${what} needs the local system, and this is a host on the network.`);
}
