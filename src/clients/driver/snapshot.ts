// The text form of a screen, which golden files hold, and the differences between two of them.
import { tableLines } from '../../base/text/index.ts';

import { addressOf, positionOf, type ScreenSize, type ScreenView } from '../../dc/terminal/index.ts';
import { inRows, isHiddenText, type Mark, placeText } from '../screen/index.ts';
import { attributesOf } from './conditions.ts';

/** No code page has it, so it cannot be taken for data. */
const MASK = '░';
/** Starts each row, so that an editor keeps the leading blanks. */
const ROW_MARK = '|';

/** The lines of a snapshot. */
type Lines = readonly string[];

/** A screen as plain text: its rows, the cursor, and a line for each run of cells with the same attributes. */
export function snapshotOf(screen: ScreenView, masks: readonly Mark[]): string {
  const { size, cells, cursor } = screen;
  const characters = cells.map(({ character }) => character);
  for (const { address, length } of masks) characters.fill(MASK, address, address + length);
  const rows = inRows(characters, size).map((row) => `${ROW_MARK}${row.join('')}`.trimEnd());
  return `${[...rows, '', `cursor ${placeText(cursor)}`, ...attributeLines(screen)].join('\n')}\n`;
}

function attributeLines({ cells, size }: ScreenView): string[] {
  const runs: { address: number; length: number; words: string }[] = [];
  for (const [address, { look, isAttribute }] of cells.entries()) {
    if (isAttribute || isHiddenText(look)) continue;
    const extras = [look.background && `on-${look.background}`, look.outlining && `outline-${look.outlining}`];
    const words = [...attributesOf(look), ...extras.filter(Boolean)].join(' ');
    const last = runs.at(-1);
    if (last?.words === words && last.address + last.length === address) last.length++;
    else runs.push({ address, length: 1, words });
  }
  const rows = runs.map(({ address, length, words }) => [placeText(positionOf(address, size)), String(length), words]);
  return tableLines(rows, [{ width: 6 }, { width: 4, align: 'right', margin: 1 }]);
}

const isRow = (line: string): boolean => line.startsWith(ROW_MARK);
const rowsOf = (lines: Lines): string[] => lines.filter(isRow).map((line) => line.slice(ROW_MARK.length));

/** The cursor and attribute lines that `own` has and `other` lacks. */
const detailsOnlyIn = (own: Lines, other: Lines): string[] =>
  own.filter((line) => !isRow(line) && !other.includes(line));

/** As in a diff: `-` for the golden, `+` for the actual. */
export function differingLines(golden: Lines, actual: Lines): string[] {
  const goldenRows = rowsOf(golden);
  const rows = rowsOf(actual).flatMap((row, i) => {
    const number = String(i + 1).padStart(2);
    return row === goldenRows[i] ? [] : [`- ${number}|${goldenRows[i] ?? ''}`, `+ ${number}|${row}`];
  });
  const gone = detailsOnlyIn(golden, actual).map((line) => `- ${line}`);
  const added = detailsOnlyIn(actual, golden).map((line) => `+ ${line}`);
  return [...rows, ...gone, ...added];
}

/** The cells whose text differs, or failing that, the cursor and the runs whose attributes do. */
export function differingCells(golden: Lines, actual: Lines, size: ScreenSize): Mark[] {
  const before = charactersOf(golden, size);
  const changed = charactersOf(actual, size).flatMap((character, address) =>
    character === before[address] ? [] : { address, length: 1 },
  );
  return changed.length > 0 ? changed : detailsOnlyIn(actual, golden).map((line) => markOfDetail(line, size));
}

function charactersOf(lines: Lines, { columns }: ScreenSize): string[] {
  return rowsOf(lines).flatMap((row) => row.padEnd(columns).slice(0, columns).split(''));
}

/** Such a line gives a row and a column, and for a run its length. */
function markOfDetail(line: string, size: ScreenSize): Mark {
  const [row = 1, column = 1, length = 1] = line.match(/\d+/g)?.map(Number) ?? [];
  return { address: addressOf({ row: row - 1, column: column - 1 }, size), length };
}
