import { parse } from 'csv-parse/sync';
import { didYouMean } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Database } from '../../../db/dli/schema/database.ts';
import { quote } from '../../../db/fields/field-value.ts';
import type { TextStream } from './text-stream.ts';

export interface CsvHeader {
  /** From 1. What comes before it is a title. */
  readonly line: number;
  readonly delimiter: string;
  /** In capitals. A column with no name has ''. */
  readonly names: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 20;

export const columnName = (cell: string): string => cell.trim().toUpperCase();

/** The first line, under any delimiter, that is mostly field names. */
export function findHeader({ path, start }: TextStream, database: Database): CsvHeader {
  const known = new Set(
    database.dbd.segments.flatMap((segment) =>
      segment.fields.flatMap(({ name }) => [name, `${segment.name}.${name}`].map(columnName)),
    ),
  );
  const score = ({ names }: CsvHeader): number => names.filter((name) => known.has(name)).length;
  const isHeader = (header: CsvHeader): boolean => score(header) > 0 && score(header) >= namedIn(header).length / 2;
  const lines = start.split('\n', MOST_TITLE_LINES);
  const candidates = lines.flatMap((text, index) =>
    DELIMITERS.map((delimiter) => ({ line: index + 1, delimiter, names: cellsOf(text, delimiter) })),
  );
  const best = candidates.toSorted((a, b) => score(b) - score(a));
  const header = best.find(isHeader) ?? best.find((candidate) => score(candidate) > 0);
  if (!header) {
    const example = database.root.definition.fields.map(({ name }) => name).join(',');
    const cure = `A CSV file needs a header of field names of ${database.name}, such as ${example}.`;
    throw new UserError(`${path}:1: this is not JSON Lines, an unload, or CSV with a header. ${cure}`);
  }
  const stranger = namedIn(header).find((name) => !known.has(name));
  if (stranger === undefined) return header;
  const cure = didYouMean(stranger, known) ?? 'Rename the column or remove it.';
  throw new UserError(`${path}:${header.line}: column ${quote(stranger)} is no field of ${database.name}. ${cure}`);
}

const namedIn = ({ names }: CsvHeader): string[] => names.filter(Boolean);

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { delimiter, trim: true, relax_quotes: true })[0]?.map(columnName) ?? [];
  } catch {
    return [];
  }
}
