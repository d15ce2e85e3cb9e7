import { explanationOf, resultLine } from '../../clients/flow/report/text.ts';
import { hasPassed, type TestCase, type TestResult } from '../../clients/flow/suite.ts';
import type { CliContext } from '../context.ts';
import { print } from '../output.ts';
import { canShowLive, ProgressDisplay } from '../progress/progress-display.ts';

const GREEN = '\x1b[32m';
const RED = '\x1b[31m';
const PLAIN = '\x1b[0m';

/** On a terminal, a live line and then the results, with failures last. Elsewhere, each result as it comes. */
export class ResultPrinter {
  readonly #context: CliContext;
  readonly #total: number;
  readonly #progress: ProgressDisplay | undefined;
  readonly #results: TestResult[] = [];

  constructor(context: CliContext, total: number) {
    const isLive = context.stdout.isTTY && canShowLive(context);
    this.#context = context;
    this.#total = total;
    this.#progress = isLive ? new ProgressDisplay(context) : undefined;
  }

  starting({ name }: TestCase): void {
    const done = this.#results.length;
    const failed = this.#results.filter((result) => !hasPassed(result)).length;
    const activity = `${done + 1} of ${this.#total}, ${failed} failed: ${name}`;
    this.#progress?.show({ activity, segments: 0, fraction: done / this.#total });
  }

  finished(result: TestResult): void {
    this.#results.push(result);
    if (!this.#progress) this.#print(result);
  }

  async close(): Promise<void> {
    if (!this.#progress) return;
    await this.#progress.close();
    const failed = this.#results.filter((result) => !hasPassed(result));
    for (const result of [...this.#results.filter(hasPassed), ...failed]) this.#print(result);
  }

  conclude(lines: readonly string[]): void {
    print(this.#context, '', ...lines);
  }

  #print(result: TestResult): void {
    const { stdout, env } = this.#context;
    const isColoured = this.#progress && !env.NO_COLOR;
    const line = resultLine(result).replace(/^\w+/, (word) =>
      isColoured ? (hasPassed(result) ? GREEN : RED) + word + PLAIN : word,
    );
    stdout.write(hasPassed(result) ? `${line}\n` : `${line}\n${explanationOf(result)}\n\n`);
  }
}
