import { messageOf, UserError } from '../base/errors/index.ts';
import type { Cache } from '../base/files/index.ts';
import { printable } from '../base/text/index.ts';
import { type CliContext, EXIT_FAILED, EXIT_WRONG_USE, STOP_SIGNALS } from './context.ts';
import { runCommandLine } from './program.ts';

const stop = new AbortController();

export function main(cache: Cache): Promise<void> {
  const args = process.argv.slice(2);
  const context: CliContext = {
    stdin: process.stdin,
    stdout: process.stdout,
    stderr: process.stderr,
    env: process.env,
    cwd: process.cwd(),
    cache,
    commandLine: ['imslab', ...args].join(' '),
    stopSignal() {
      for (const signal of STOP_SIGNALS) process.once(signal, () => stop.abort());
      return stop.signal;
    },
    fail(code) {
      process.exitCode = code;
    },
  };
  process.on('uncaughtException', die);
  process.on('exit', () => stop.abort());
  // A reader that has seen enough, such as `head`, closes the pipe. The command still finishes its work.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') die(error);
  });
  return runCommandLine(args, context).catch(die);
}

/** Users get the cause alone. IMSLAB_DEBUG adds the stack, for a bug report. */
function die(error: unknown): never {
  stop.abort();
  const detail = process.env.IMSLAB_DEBUG && error instanceof Error ? error.stack : undefined;
  const lines = `imslab: ${detail ?? messageOf(error)}`.split('\n');
  process.stderr.write(`${lines.map((line) => printable(line)).join('\n')}\n`);
  process.exit(error instanceof UserError ? EXIT_WRONG_USE : EXIT_FAILED);
}
