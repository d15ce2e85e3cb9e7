import { parse } from 'csv-parse/sync';
import { readTextFile } from '../../../base/cards/text-file.ts';
import { messageOf, UserError } from '../../../base/errors/user-error.ts';
import { TABLE_LIMITS } from '../../../base/limits/limits.ts';
import { counted } from '../../../base/text/text.ts';

/** A row's values, by the heading of their column. */
export type CsvRow = ReadonlyMap<string, string>;

interface CsvLine {
  readonly cells: readonly string[];
  readonly line: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^sep=(.)$/im;

/** The rows of a CSV file, as a spreadsheet in any country saves it. Throws a `UserError`. */
export function readTable(file: string): CsvRow[] {
  const [heading, ...rows] = withoutTitle(csvLines(file));
  if (!heading || rows.length === 0) throw new UserError(`${file} needs a line of headings and at least one row.`);
  const columns = columnsOf(heading, file);
  if (rows.length > TABLE_LIMITS.rows) throw tooManyRows(file);
  return rows.map(({ cells, line }) => {
    if (cells.some((cell, i) => cell !== '' && i >= heading.cells.length)) {
      throw new UserError(`${file}:${line}: this row has more cells than there are headings.`);
    }
    return new Map(columns.map(({ name, position }) => [name, cells[position] ?? '']));
  });
}

/** A column with no heading is left out. */
function columnsOf({ cells, line }: CsvLine, file: string): { name: string; position: number }[] {
  const columns = cells.flatMap((name, position) => (name ? [{ name, position }] : []));
  if (columns.length > TABLE_LIMITS.columns) {
    throw new UserError(`${file}:${line}: a table can have ${TABLE_LIMITS.columns} columns at most.`);
  }
  const names = columns.map(({ name }) => name.toLowerCase());
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice) throw new UserError(`${file}:${line}: two columns have the heading ${twice}.`);
  return columns;
}

const tooManyRows = (file: string): UserError =>
  new UserError(`${file}: a table can have ${counted(TABLE_LIMITS.rows, 'row')} at most.`);

const filledCount = ({ cells }: CsvLine): number => cells.filter(Boolean).length;

/**
 * Drops title lines above the headings, which have one filled cell. A spreadsheet pads every line to the same width, so
 * only the very first may lack delimiters. Otherwise this is a table of one column.
 */
function withoutTitle(lines: readonly CsvLine[]): readonly CsvLine[] {
  const start = lines.findIndex((line) => filledCount(line) > 1);
  const isTitled = start > 0 && lines.length > start + 1 && lines.slice(1).every(({ cells }) => cells.length > 1);
  return isTitled ? lines.slice(start) : lines;
}

function csvLines(file: string): CsvLine[] {
  const { text } = readTextFile(file, TABLE_LIMITS.bytes);
  const separatorLine = SEPARATOR_LINE.exec(text.split('\n', 1).join(''));
  const body = text.slice(separatorLine?.[0].length);
  const lines: CsvLine[] = [];
  const keep = (record: string[], line: number): undefined => {
    const cells = record.map((cell) => cell.trim());
    if (cells.some(Boolean)) lines.push({ cells, line });
    // This only bounds memory. The rows can be counted exactly once the title and the headings are known.
    if (lines.length > 2 * TABLE_LIMITS.rows) throw tooManyRows(file);
  };
  try {
    parse(body, {
      delimiter: separatorLine?.[1] ?? delimiterOf(body),
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      skip_empty_lines: true,
      on_record: (record, { lines: line }) => keep(record, line),
    });
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`${file} is not CSV. ${messageOf(error)}.`);
  }
  return lines;
}

/** The delimiter that is on the most lines outside quotes, so that a decimal comma in some cells does not win. */
function delimiterOf(text: string): string {
  const lines = text.replace(/"[^"]*"/g, '').split('\n');
  const score = (delimiter: string): number => lines.filter((line) => line.includes(delimiter)).length;
  return DELIMITERS.reduce((best, delimiter) => (score(delimiter) > score(best) ? delimiter : best));
}
