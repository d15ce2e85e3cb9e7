import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Diagnostic, SourceLocation } from '../../../base/cards/index.ts';
import { linesOf, readCardFile, readTextFile, refusePipe } from '../../../base/cards/index.ts';
import { messageOf, UserError } from '../../../base/errors/index.ts';
import { MAX_FLOW_LINE_LENGTH, MAX_FLOW_LINES, MAX_INCLUDE_DEPTH, TABLE_LIMITS } from '../../../base/limits/index.ts';
import { counted } from '../../../base/text/index.ts';
import { type FlowStep, parseStep } from './step.ts';
import { argumentOf, FlowSyntaxError } from './tokens.ts';
import { INCLUDE, TABLE } from './verbs.ts';

export interface Flow {
  readonly file: string;
  /** Each `include` is replaced by the steps of its file. */
  readonly steps: readonly FlowStep[];
  /** Undefined if it has no table. */
  readonly rows: readonly CsvRow[] | undefined;
  /** A flow with any of these must not be run. */
  readonly faults: readonly Diagnostic[];
  /** Every file that it was read from. */
  readonly files: readonly string[];
}

const MAX_FAULTS = 20;

export function readFlow(file: string): Flow {
  const reader = new FlowReader(file);
  reader.guarded({ file, line: 1, column: 1 }, undefined, () => reader.readFile(file, []));
  return reader.finish();
}

/** Steps that are not in a file of their own. `file` names them in errors, and is where includes are found from. */
export function parseFlow(text: string, file: string): Flow {
  const reader = new FlowReader(file);
  reader.readLines(text.split(/\r?\n/), file, []);
  return reader.finish();
}

class FlowReader {
  readonly #steps: FlowStep[] = [];
  readonly #faults: Diagnostic[] = [];
  readonly #files = new Set<string>();
  /** The real paths of the files that are being read, outermost first. */
  readonly #open: string[] = [];
  #rows: CsvRow[] | undefined;
  #lineCount = 0;

  constructor(private readonly file: string) {}

  finish(): Flow {
    const { file } = this;
    if (this.#faults.length === 0 && this.#steps.length === 0) {
      this.#faults.push({ severity: 'error', at: { file, line: 1, column: 1 }, message: 'The flow has no steps.' });
    }
    return { file, steps: this.#steps, rows: this.#rows, faults: this.#faults, files: [...this.#files] };
  }

  readFile(file: string, via: FlowStep['via']): void {
    this.#files.add(file);
    const lines = linesOf(readCardFile(file));
    const identity = realpathSync(file);
    if (this.#open.includes(identity)) {
      throw new UserError(`The includes form a cycle: ${[...via.map((at) => at.file).reverse(), file].join(' > ')}.`);
    }
    if (via.length > MAX_INCLUDE_DEPTH) {
      throw new UserError(`Includes can be nested ${MAX_INCLUDE_DEPTH} deep at most.`);
    }
    this.#open.push(identity);
    this.readLines(lines, file, via);
    this.#open.pop();
  }

  readLines(lines: readonly string[], file: string, via: FlowStep['via']): void {
    for (const [index, source] of lines.entries()) {
      // Only the first line past the limit is reported.
      if (this.#lineCount > MAX_FLOW_LINES || this.#faults.length >= MAX_FAULTS) return;
      this.#lineCount++;
      const at = { file, line: index + 1, column: Math.max(1, source.search(/\S/) + 1) };
      this.guarded(at, source, () => this.#readLine(source, at, via));
    }
  }

  /** Turns what `work` throws into a fault at this line. */
  guarded(at: SourceLocation, sourceLine: string | undefined, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof FlowSyntaxError || error instanceof UserError)) throw error;
      const { at: column, remedy } = error instanceof FlowSyntaxError ? error : { at: at.column, remedy: undefined };
      this.#faults.push({ severity: 'error', at: { ...at, column }, message: error.message, remedy, sourceLine });
    }
  }

  #readLine(source: string, { file, line }: SourceLocation, via: FlowStep['via']): void {
    if (this.#lineCount > MAX_FLOW_LINES) throw new UserError(`A flow can have ${MAX_FLOW_LINES} lines at most.`);
    if (source.length > MAX_FLOW_LINE_LENGTH)
      throw new UserError(`A line can have ${MAX_FLOW_LINE_LENGTH} characters at most.`);
    const step = parseStep(source, file, line, via);
    if (!step) return;
    if (step.verb === INCLUDE) this.readFile(fileNamedBy(step), [step.at, ...step.via]);
    else if (step.verb === TABLE) this.#readTable(fileNamedBy(step));
    else this.#steps.push(step);
  }

  #readTable(file: string): void {
    if (this.#rows) throw new UserError('A flow can have one table.');
    this.#files.add(file);
    this.#rows = readTable(file);
  }
}

/** A backslash separates folders on every platform, so that a flow written on Windows runs elsewhere. */
function fileNamedBy({ tokens, at }: FlowStep): string {
  const refuse = (): never => {
    throw new UserError("A file's name cannot hold a variable.");
  };
  const path = tokens.map((token) => argumentOf(token, refuse).value.replaceAll('\\', '/')).join('');
  const file = isAbsolute(path) ? path : join(dirname(at.file), path);
  refusePipe(file);
  return file;
}

/** A row's values, by the heading of their column. */
type CsvRow = ReadonlyMap<string, string>;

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
