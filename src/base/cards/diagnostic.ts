import { printable } from '../text/index.ts';
import { expandTabs } from './card-image.ts';

/** A place in a user's file. Line and column count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly at: SourceLocation;
  /** The cause, as one sentence. */
  readonly message: string;
  /** What to change, if there is a likely fix. */
  readonly remedy?: string | undefined;
  /** The text of the line in error. The caller that has the file's text fills it in. */
  readonly sourceLine?: string | undefined;
}

const MAX_LINE_WIDTH = 120;
const MAX_SENTENCE_LENGTH = 400;
const INDENT = '  ';

/** Collects the compilers' errors and warnings, so that one run reports them all. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  errorCount = 0;

  /** Returns undefined, so that a reader can report a wrong value and give up in one statement. */
  error(at: SourceLocation, message: string, remedy?: string): undefined {
    this.report('error', at, message, remedy);
  }

  warn(at: SourceLocation, message: string, remedy?: string): void {
    this.report('warning', at, message, remedy);
  }

  report(severity: Diagnostic['severity'], at: SourceLocation, message: string, remedy?: string): void {
    if (severity === 'error') this.errorCount++;
    this.all.push({ severity, at, message, remedy });
  }

  addAll(diagnostics: readonly Diagnostic[]): void {
    for (const { severity, at, message, remedy } of diagnostics) this.report(severity, at, message, remedy);
  }
}

export function formatLocation({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}

/** The place and cause, the source line with a caret, and the remedy. Safe to show, and without a final line end. */
export function formatDiagnostic({ severity, at, message, remedy, sourceLine }: Diagnostic): string {
  const lines = [`${formatLocation(at)}: ${severity}: ${withoutMiddle(message)}`];
  if (sourceLine?.trim()) {
    const start = at.column > MAX_LINE_WIDTH ? at.column - MAX_LINE_WIDTH / 2 : 0;
    const shown = expandTabs(sourceLine.slice(0, start + MAX_LINE_WIDTH)).slice(start, start + MAX_LINE_WIDTH);
    lines.push(INDENT + shown.trimEnd(), INDENT + '^'.padStart(at.column - start));
  }
  if (remedy) lines.push(INDENT + withoutMiddle(remedy));
  return lines.map((line) => printable(line)).join('\n');
}

/** A message may quote any amount of the user's text. */
function withoutMiddle(sentence: string): string {
  const half = MAX_SENTENCE_LENGTH / 2;
  return sentence.length > MAX_SENTENCE_LENGTH ? `${sentence.slice(0, half)}...${sentence.slice(-half)}` : sentence;
}
