import { addressOf, type ScreenSize } from '../../dc/terminal/screen-size.ts';
import type { Mark } from './picture.ts';
import { ROW_MARK } from './snapshot.ts';

/** The lines of a snapshot. */
type Lines = readonly string[];

const isRow = (line: string): boolean => line.startsWith(ROW_MARK);
const rowsOf = (lines: Lines): string[] => lines.filter(isRow).map((line) => line.slice(ROW_MARK.length));

/** The lines on the cursor and the attributes that `own` has and `other` lacks. */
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
