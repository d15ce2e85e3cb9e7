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
  /** What to change, where that is likely. */
  readonly cure?: string | undefined;
  /** The text of the line at fault, filled in by whoever holds the file. */
  readonly sourceLine?: string | undefined;
}

/** Collects what compilers find, so that one run reports every fault. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  #errorCount = 0;

  get errorCount(): number {
    return this.#errorCount;
  }

  error(at: SourceLocation, message: string, cure?: string): void {
    this.#errorCount++;
    this.all.push({ severity: 'error', at, message, cure });
  }

  addAll(diagnostics: readonly Diagnostic[]): void {
    for (const { severity, at, message, cure } of diagnostics) this.report(severity, at, message, cure);
  }

  report(severity: Diagnostic['severity'], at: SourceLocation, message: string, cure?: string): void {
    if (severity === 'error') this.error(at, message, cure);
    else this.warn(at, message, cure);
  }

  warn(at: SourceLocation, message: string, cure?: string): void {
    this.all.push({ severity: 'warning', at, message, cure });
  }
}
