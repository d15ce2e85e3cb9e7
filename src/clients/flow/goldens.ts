import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { linesOf, readTextFile } from '../../base/cards/index.ts';
import type { Terminal } from '../../dc/terminal/index.ts';
import { differingCells, differingLines } from '../driver/index.ts';
import { failureAt } from '../screen/index.ts';

/** Which golden screens a run may write: every one that differs, those that are missing, or none. */
export type GoldenPolicy = 'update' | 'create' | 'check';

const MAX_DIFFERENCES = 12;

/** The golden screens of a run of flows. Each is a file in the folder of the flow that names it. */
export class Goldens {
  readonly written = new Set<string>();
  /** Those that a step has used. A second step must agree with the first, and not overwrite it. */
  readonly #used = new Set<string>();

  constructor(private readonly policy: GoldenPolicy) {}

  fileOf(flowFile: string, name: string): string {
    return join(dirname(flowFile), `${basename(flowFile, extname(flowFile))}.${name}.screen`);
  }

  /** Throws a `StepFailure` if this terminal's `snapshot` differs from a golden that may not be rewritten. */
  check(file: string, snapshot: string, terminal: Terminal): void {
    const actual = tidy(snapshot.split('\n'));
    const golden = existsSync(file) ? tidy(linesOf(readTextFile(file))) : undefined;
    const mayWrite = golden ? this.policy === 'update' && !this.#used.has(file) : this.policy !== 'check';
    this.#used.add(file);
    if (golden?.join('\n') === actual.join('\n')) return;
    if (mayWrite) {
      writeFileSync(file, snapshot);
      this.written.add(file);
      return;
    }
    if (!golden) throw failureAt(terminal, `The golden screen ${file} is missing. Write it with --update.`);
    const reason = `The screen differs from ${file} (- golden, + now). If it is right, run with --update.`;
    const lines = differingLines(golden, actual).slice(0, MAX_DIFFERENCES);
    throw failureAt(terminal, [reason, ...lines].join('\n'), differingCells(golden, actual, terminal.screen.size));
  }
}

/** An editor may add or drop trailing blanks and empty lines. */
const tidy = (lines: readonly string[]): string[] => lines.map((line) => line.trimEnd()).filter(Boolean);
