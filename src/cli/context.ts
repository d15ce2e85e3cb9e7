// The process as a command sees it, and how a command writes its output.

import { once } from 'node:events';
import type { ReadStream, WriteStream } from 'node:tty';
import type { Cache } from '../base/files/index.ts';
import { printable } from '../base/text/index.ts';
import type { Owner } from '../db/store/index.ts';
import type { Output } from '../operations/databases/index.ts';

export const EXIT_FAILED = 1;
export const EXIT_WRONG_USE = 2;
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The process, as a command sees it. Results go to `stdout` and diagnostics to `stderr`. */
export interface CliContext {
  readonly stdin: ReadStream;
  readonly stdout: WriteStream;
  readonly stderr: WriteStream;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly cwd: string;
  readonly cache: Cache;
  /** How this process is described to another that wants the same data folder. */
  readonly commandLine: string;
  /** Takes over `STOP_SIGNALS`, for a command that must stop cleanly. It also aborts just before a fatal error. */
  stopSignal(): AbortSignal;
  /** Sets the exit code. A command that throws a `UserError` need not: that prints the message and exits with 2. */
  fail(code: typeof EXIT_FAILED | typeof EXIT_WRONG_USE): void;
}

/** Who this process is, for the message that a second one on its data folder gets. */
export const ownerOf = ({ commandLine }: CliContext): Owner => ({ pid: process.pid, command: commandLine });

/** Writes lines of a result. Control characters are replaced. */
export function print({ stdout }: CliContext, ...lines: readonly string[]): void {
  stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Writes a remark or a warning to standard error. */
export function tell({ stderr }: CliContext, message: string): void {
  stderr.write(`imslab: ${printable(message)}\n`);
}

/** Standard output, at its reader's pace. Once the reader has gone, the text is dropped. */
export function standardOutput({ stdout }: CliContext): Output {
  return async (text) => {
    if (stdout.writable && !stdout.write(text) && stdout.writable) await once(stdout, 'drain').catch(() => {});
  };
}
