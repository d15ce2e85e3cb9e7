import { finished } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_CSV_ROW_BYTES, MEGABYTE } from '../../../base/limits/limits.ts';
import { describeKey, describeSegment } from '../../../db/dli/bulk/describe.ts';
import type { Database } from '../../../db/dli/schema/database.ts';
import type { Segment } from '../../../db/dli/storage/layout.ts';
import { quote } from '../../../db/fields/field-value.ts';
import type { GivenField } from '../../../db/fields/segment-format.ts';
import { overlap } from '../stored/layout.ts';
import { cellValue } from './csv-cell.ts';
import { type Level, levelsOf } from './csv-columns.ts';
import { type CsvHeader, columnName, findHeader } from './csv-header.ts';
import { faultAt, type Reader, type SegmentSink } from './segment-sink.ts';
import type { TextStream } from './text-stream.ts';

const TOO_LONG = `this row is longer than the limit of ${MAX_CSV_ROW_BYTES / MEGABYTE} MB`;

/** Reads the header now. Each row then finds its parent by key, so rows may come in any order. */
export function csvReader(stream: TextStream, database: Database, segment: string | undefined): Reader {
  refuseLongLine(stream, stream.start);
  const header = findHeader(stream, database);
  try {
    const levels = levelsOf(header.names, database, segment);
    return {
      level: levels.findIndex(({ isDescribed }) => isDescribed) + levels.length,
      read: (sink) => readRows(stream, header, (row) => loadRow(row, header, levels, sink)),
    };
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
    refuseLongLine(stream, piece);
    parser.write(headLines > 0 ? piece.split('\n').slice(headLines).join('\n') : piece);
    headLines = 0;
    if (parser.errored) break;
    yield;
  }
  parser.end();
  const fault = await outcome;
  if (fault) throw faultAt(stream.path, line, fault instanceof CsvError ? new UserError(causeOf(fault)) : fault);
}

function causeOf({ code }: CsvError): string {
  const unclosed = 'a quote in this row is not closed as CSV requires';
  return code === 'CSV_MAX_RECORD_SIZE' ? `${unclosed}, or ${TOO_LONG}` : unclosed;
}

/** The parser's own limit does not count delimiters. `piece` is the one last read. */
function refuseLongLine({ path, linesRead }: TextStream, piece: string): void {
  const lines = piece.length > MAX_CSV_ROW_BYTES ? piece.split('\n') : [];
  const index = lines.findIndex(({ length }) => length > MAX_CSV_ROW_BYTES);
  const firstLine = linesRead - (lines.length - 1) + 1;
  if (index >= 0) throw faultAt(path, firstLine + index, new UserError(TOO_LONG));
}

/** Files that were joined repeat the header. */
function isData(row: readonly string[], { names }: CsvHeader): boolean {
  return row.some(Boolean) && !names.every((name, index) => name === columnName(row[index] ?? ''));
}

function checkWidth(row: readonly string[], { names, delimiter }: CsvHeader): void {
  const stray = row.find((cell, index) => cell !== '' && !names[index]);
  if (stray !== undefined) {
    const cure = `A value that holds ${delimiter === '\t' ? 'a tab' : quote(delimiter)} needs double quotes`;
    throw new UserError(`${quote(stray)} stands in a column that has no name. ${cure}`);
  }
  const width = names.findLastIndex(Boolean) + 1;
  if (row.length < width) throw new UserError(`the row has only ${row.length} of the header's ${width} columns`);
}

function loadRow(row: readonly string[], header: CsvHeader, levels: readonly Level[], sink: SegmentSink): void {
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
    checkKey(level, given);
    if (depth === levels.length - 1) sink.insert(level.type, parent, level.format.encode(given));
    else parent = ancestor(level, given, parent, sink);
  }
}

function checkKey({ type }: Level, given: readonly GivenField[]): void {
  const [key] = type.keyFields;
  if (!key || !type.isUnique || given.some(({ field }) => overlap(field, key))) return;
  throw new UserError(`the row has no key for ${type.name}: ${key.name} is empty`);
}

/** A row that describes an ancestor creates it, and later rows must agree with that one. */
function ancestor(level: Level, given: readonly GivenField[], parent: Segment | undefined, sink: SegmentSink): Segment {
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
