// Loads CSV as spreadsheets save it: finds the header, matches its columns to fields, and reads the rows.
import { finished } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { parse as parseSync } from 'csv-parse/sync';
import { alternatives, didYouMean, UserError } from '../../../base/errors/index.ts';
import { MAX_CSV_ROW_BYTES, MEGABYTE } from '../../../base/limits/index.ts';
import { type Database, describeKey, describeSegment, type Segment, type SegmentType } from '../../../db/dli/index.ts';
import type { FieldLayout, GivenField } from '../../../db/fields/index.ts';
import { isNumeric, overlap, quote, SegmentFormat, segmentLayoutOf } from '../../../db/fields/index.ts';
import { faultAt, type LoadFileReader, type SegmentSink } from './segment-sink.ts';
import type { TextStream } from './text-stream.ts';

const TOO_LONG = `this row is longer than the limit of ${MAX_CSV_ROW_BYTES / MEGABYTE} MB`;

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 20;

/** A formula such as ="007", which makes a spreadsheet keep leading zeros. */
const TEXT_FORMULA = /^="([^"]*)"$/;
const ONE_GROUP_OR_FRACTION = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const EXPONENT_FORM = /^-?\d(?:[.,]\d+)?E[+-]\d\d$/;
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/;

interface CsvHeader {
  /** From 1. What comes before it is a title. */
  readonly line: number;
  readonly delimiter: string;
  /** In capitals. A column with no name has ''. */
  readonly names: readonly string[];
}

/** The columns of one segment type on the path from the root to the rows' own type. */
interface LevelColumns {
  readonly type: SegmentType;
  readonly format: SegmentFormat;
  /** `index` counts from 0. */
  readonly columns: readonly { readonly index: number; readonly field: FieldLayout }[];
  /** False if the columns give only its key, so that a row points to it and cannot create it. */
  readonly isDescribed: boolean;
}

/** Reads the header now. Each row then finds its parent by key, so rows may come in any order. */
export function csvReader(stream: TextStream, database: Database, segment: string | undefined): LoadFileReader {
  checkRowLength(stream, stream.start);
  const header = findHeader(stream, database);
  try {
    const levels = levelsOf(header.names, database, segment);
    const level = levels.findIndex(({ isDescribed }) => isDescribed) + levels.length;
    return { level, read: (sink) => readRows(stream, header, (row) => loadRow(row, header, levels, sink)) };
  } catch (thrown) {
    throw faultAt(stream.path, header.line, thrown);
  }
}

async function* readRows(stream: TextStream, header: CsvHeader, load: (row: string[]) => void): AsyncGenerator<void> {
  let line = header.line + 1;
  const parser = parse({
    delimiter: header.delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_CSV_ROW_BYTES,
    on_record: (row: string[]) => {
      if (isData(row, header)) load(row);
      line += row.join('').split('\n').length;
      return null;
    },
  });
  const outcome = finished(parser.resume()).catch((thrown: unknown) => thrown);
  let headLines = header.line;
  for await (const piece of stream.pieces()) {
    checkRowLength(stream, piece);
    parser.write(headLines > 0 ? piece.split('\n').slice(headLines).join('\n') : piece);
    headLines = 0;
    if (parser.errored) break;
    yield;
  }
  parser.end();
  const fault = await outcome;
  if (fault instanceof CsvError) {
    const other = fault.code === 'CSV_MAX_RECORD_SIZE' ? `, or ${TOO_LONG}` : '';
    throw faultAt(stream.path, line, new UserError(`a quote in this row is not closed as CSV requires${other}`));
  }
  if (fault) throw faultAt(stream.path, line, fault);
}

/** The parser's own limit does not count delimiters. `piece` is the one last read. */
function checkRowLength({ path, linesRead }: TextStream, piece: string): void {
  const lines = piece.length > MAX_CSV_ROW_BYTES ? piece.split('\n') : [];
  const index = lines.findIndex(({ length }) => length > MAX_CSV_ROW_BYTES);
  const firstLine = linesRead - (lines.length - 1) + 1;
  if (index >= 0) throw faultAt(path, firstLine + index, new UserError(TOO_LONG));
}

/** False for an empty row, and for the repeated header of files that were concatenated. */
function isData(row: readonly string[], { names }: CsvHeader): boolean {
  return row.some(Boolean) && !names.every((name, index) => name === columnName(row[index] ?? ''));
}

function checkWidth(row: readonly string[], { names, delimiter }: CsvHeader): void {
  const stray = row.find((cell, index) => cell !== '' && !names[index]);
  if (stray !== undefined) {
    const remedy = `A value that holds ${delimiter === '\t' ? 'a tab' : quote(delimiter)} needs double quotes`;
    throw new UserError(`${quote(stray)} is in a column that has no name. ${remedy}`);
  }
  const width = names.findLastIndex(Boolean) + 1;
  if (row.length < width) throw new UserError(`the row has only ${row.length} of the header's ${width} columns`);
}

function loadRow(row: readonly string[], header: CsvHeader, levels: readonly LevelColumns[], sink: SegmentSink): void {
  checkWidth(row, header);
  const values = levels.map(({ columns }) =>
    columns
      .map(({ index, field }) => ({ field, value: cellValue(row[index] ?? '', field, header.delimiter) }))
      .filter(({ value }) => value !== ''),
  );
  const lowest = values.findLastIndex((given) => given.length > 0);
  let parent: Segment | undefined;
  for (const [depth, level] of levels.slice(0, lowest + 1).entries()) {
    const given = values[depth] ?? [];
    const [key] = level.type.keyFields;
    if (key && level.type.isUnique && !given.some(({ field }) => overlap(field, key))) {
      throw new UserError(`the row has no key for ${level.type.name}: ${key.name} is empty`);
    }
    if (depth === levels.length - 1) sink.insert(level.type, parent, level.format.encode(given));
    else parent = ancestor(level, given, parent, sink);
  }
}

/** A row that describes an ancestor creates it, and later rows must agree with that one. */
function ancestor(level: LevelColumns, given: GivenField[], parent: Segment | undefined, sink: SegmentSink): Segment {
  const { type, format, isDescribed } = level;
  const data = format.encode(given);
  const found = sink.find(type, parent, type.keyIn(data));
  if (!found && isDescribed) return sink.insert(type, parent, data);
  if (!found) {
    const where = parent ? ` under ${describeSegment(parent)}` : '';
    const key = describeKey(type.keyIn(data), format.codePage);
    throw new UserError(`there is no ${type.name} ${key}${where}. Give the file that has it in the same load`);
  }
  const other = isDescribed && given.find((one) => !format.holds(found.data, one));
  if (!other) return found;
  throw new UserError(`${other.field.name} ${quote(other.value)} disagrees with the earlier ${describeSegment(found)}`);
}

const columnName = (cell: string): string => cell.trim().toUpperCase();

/** The first line, under any delimiter, that is mostly field names. */
function findHeader({ path, start }: TextStream, database: Database): CsvHeader {
  const known = new Set(database.types.flatMap(columnNamesOf).map(columnName));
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
    const remedy = `A CSV file needs a header of field names of ${database.name}, such as ${example}.`;
    throw new UserError(`${path}:1: this is not JSON Lines, an unload, or CSV with a header. ${remedy}`);
  }
  const unknown = namedIn(header).find((name) => !known.has(name));
  if (unknown === undefined) return header;
  const remedy = didYouMean(unknown, known) ?? 'Rename the column or remove it.';
  throw new UserError(`${path}:${header.line}: column ${quote(unknown)} is not a field of ${database.name}. ${remedy}`);
}

const namedIn = ({ names }: CsvHeader): string[] => names.filter(Boolean);

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseSync(line, { delimiter, trim: true, relax_quotes: true })[0]?.map(columnName) ?? [];
  } catch {
    return [];
  }
}

/** Works out the rows' segment type, unless it is named, and where each column goes. Throws a UserError. */
function levelsOf(names: readonly string[], database: Database, segment: string | undefined): LevelColumns[] {
  const twice = names.find((name, index) => name !== '' && names.indexOf(name) < index);
  if (twice) throw new UserError(`there are two ${twice} columns. Name each with its segment, as in SEGMENT.${twice}`);
  const target = segment === undefined ? inferType(names, database) : database.type(segment.toUpperCase());
  const unknown = names.find((name) => !isOnPath(name, target));
  if (unknown) throw new UserError(`column ${unknown} is not a field of ${target.name} or of a segment above it`);
  const levels = target.path.map((type) => levelOf(type, names, target));
  for (const { type, columns } of levels) {
    const [key] = type.keyFields;
    if (!key || columns.some(({ field }) => overlap(field, key))) continue;
    throw new UserError(`rows of ${target.name} need a column ${type.name}.${key.name} for the key of ${type.name}`);
  }
  return levels;
}

/** A field's column has its name, alone or after its segment's. */
function columnNamesOf({ name, definition }: SegmentType): string[] {
  return definition.fields.flatMap((field) => [field.name, `${name}.${field.name}`]);
}

const isOnPath = (name: string, { path }: SegmentType): boolean =>
  name === '' || path.some((type) => columnNamesOf(type).includes(name));

/** The highest type whose path has every column. */
function inferType(names: readonly string[], database: Database): SegmentType {
  const fitting = database.types.filter(
    (type) => type.definition.sources.length === 0 && names.every((name) => isOnPath(name, type)),
  );
  const highest = fitting.filter(({ parent }) => !parent || !fitting.includes(parent));
  if (highest[0] && highest.length === 1) return highest[0];
  if (highest.length === 0) throw new UserError('the columns mix branches of the hierarchy. Use a file for each');
  throw new UserError(`the rows could be ${alternatives(highest.map(({ name }) => name))}. Say which with --segment`);
}

function levelOf(type: SegmentType, names: readonly string[], target: SegmentType): LevelColumns {
  const format = new SegmentFormat(segmentLayoutOf(type.definition), type.database.codePage);
  const columns = format.fields.flatMap((field) => {
    const qualified = names.indexOf(`${type.name}.${field.name}`);
    const plain = takesPlainName(type, field, names, target) ? names.indexOf(field.name) : -1;
    if (qualified >= 0 && plain >= 0) throw new UserError(`there are two columns for ${type.name}.${field.name}`);
    return Math.max(qualified, plain) < 0 ? [] : [{ index: Math.max(qualified, plain), field }];
  });
  const key = { offset: type.keyOffset, bytes: type.keyLength };
  return { type, format, columns, isDescribed: type === target || columns.some(({ field }) => !overlap(field, key)) };
}

/**
 * A name that several segments on the path have belongs to the lowest that lacks a column under its full name. It also
 * serves an ancestor's key that the dependent repeats as data.
 */
function takesPlainName(type: SegmentType, field: FieldLayout, names: readonly string[], target: SegmentType): boolean {
  const having = target.path.filter((other) => columnNamesOf(other).includes(field.name));
  const lacking = having.filter((other) => !names.includes(`${other.name}.${field.name}`));
  const lowest = lacking.at(-1) ?? having.at(-1);
  if (lowest === type) return true;
  return lacking.includes(type) && field.sequence !== undefined && !lowest?.field(field.name).sequence;
}

/** A cell as a field's value. Throws a UserError for a number that could be read in two ways. */
function cellValue(cell: string, field: FieldLayout, delimiter: string): string {
  const text = TEXT_FORMULA.exec(cell)?.[1] ?? cell;
  if (EXPONENT_FORM.test(text)) {
    const remedy = 'Format the column as text, or as a number with all its digits';
    throw new UserError(`${field.name} ${quote(text)} is a number that a spreadsheet may have rounded. ${remedy}`);
  }
  if (!isNumeric(field)) return text;
  const number = text.trim().replace('−', '-');
  const isPlainFraction = delimiter === ',' && number.includes('.') && (field.scale ?? 0) >= 3;
  if (ONE_GROUP_OR_FRACTION.test(number) && !isPlainFraction) {
    const remedy = 'Save the numbers without thousands separators, and with commas between columns';
    throw new UserError(`${field.name} ${quote(text)} could have a decimal mark or a thousands separator. ${remedy}`);
  }
  return DECIMAL_COMMA.test(number) ? number.replace(',', '.') : number;
}
