// The commands for flows: test, record and play.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { withAppOption } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import { parseEndpoint, parseOrdinal, requireTerminal, withTerminalOptions } from '../options.ts';

const MAX_TIMEOUT_SECONDS = 86_400;

export function defineTest(program: Command, context: CliContext): void {
  const remote = new Option('--host <host[:port]>', 'run against a TN3270 host in place of a fresh local system');
  const test = withAppOption(program.command('test'))
    .description('run screen flows, each on a fresh system')
    .argument('[path...]', "flow files, or folders to search for .flow files (default: the applications' folders)")
    .option('--filter <text>', 'run only the flows whose name holds this text')
    .option('--update', 'write the golden screens that are missing or differ')
    .option('--watch', 'run again whenever a flow or the application changes')
    .option('--coverage', 'list the transactions, formats and PF keys that no flow reached')
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--html <file>', 'write a report with every screen in colour')
    .option('--timeout <seconds>', 'how long a step may wait (default: 30, or 10 with --host)', parseSeconds)
    .addOption(remote.argParser(parseEndpoint).conflicts('coverage'))
    .option('--tls', "with --host: use TLS, and check the host's certificate")
    .option('--ca <file>', 'with --host: also trust the certificates in this PEM file; implies --tls');
  withTerminalOptions(test).action(async (paths: readonly string[], _options: unknown, command: Command) => {
    const { runTests } = await import('../flows/run-tests.ts');
    await runTests(paths, command, context);
  });
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`Give a number of seconds above 0, and up to ${MAX_TIMEOUT_SECONDS}.`);
}

export function defineRecord(program: Command, context: CliContext): void {
  withTerminalOptions(withAppOption(program.command('record')))
    .description('record a flow in the full screen, on a fresh system')
    .action(async (_options: unknown, command: Command) => {
      requireTerminal(context);
      const { record } = await import('../flows/fresh-screen.ts');
      await record(command, context);
    });
}

export function definePlay(program: Command, context: CliContext): void {
  withTerminalOptions(withAppOption(program.command('play')))
    .description('play a flow in the full screen, step by step, on a fresh system')
    .argument('<flow>', "a flow's file")
    .option('--row <number>', "the row of the flow's table", parseOrdinal, 1)
    .action(async (file: string, { row }: { readonly row: number }, command: Command) => {
      requireTerminal(context);
      const { play } = await import('../flows/fresh-screen.ts');
      await play(file, row, command, context);
    });
}
