import { once } from 'node:events';
import { printable } from '../base/text/text.ts';
import type { Output } from '../operations/databases/progress.ts';
import type { CliContext } from './context.ts';

/** Writes lines of a result. No character of them can steer the terminal. */
export function print({ stdout }: CliContext, ...lines: readonly string[]): void {
  stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Writes a remark or a warning, apart from the result. */
export function tell({ stderr }: CliContext, message: string): void {
  stderr.write(`imslab: ${printable(message)}\n`);
}

/** Standard output, at its reader's pace. Once the reader has gone, the text is dropped. */
export function standardOutput({ stdout }: CliContext): Output {
  return async (text) => {
    if (stdout.writable && !stdout.write(text) && stdout.writable) await once(stdout, 'drain').catch(() => {});
  };
}
