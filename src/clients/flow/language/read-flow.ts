import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Diagnostic, SourceLocation } from '../../../base/cards/diagnostic.ts';
import { linesOf, readCardFile, refusePipe } from '../../../base/cards/text-file.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_FLOW_LINE_LENGTH, MAX_FLOW_LINES, MAX_INCLUDE_DEPTH } from '../../../base/limits/limits.ts';
import { type FlowStep, parseStep } from './step.ts';
import { type CsvRow, readTable } from './table.ts';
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
