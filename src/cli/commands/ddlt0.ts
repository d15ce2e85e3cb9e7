import type { Command } from 'commander';
import { withAppAndDataOptions } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import type { Ddlt0Options } from '../ddlt0-run.ts';
import { namedFiles, upperCased } from '../options.ts';

export function defineDdlt0(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('ddlt0'))
    .description('run a DFSDDLT0 script of DL/I calls and compares')
    .argument('<script>', 'the cards, alone or inside JCL')
    .option('--psb <name>', "the PSB to make the calls with (default: the one that the script's JCL names)")
    .option('--bmp', 'run it as a BMP, with message calls, symbolic checkpoints and restart')
    .option('--in <transaction>', "read this transaction's messages; implies --bmp", upperCased)
    .option('--json', 'print a line of JSON for each call, in place of the listing')
    .option('--dd <name=file>', "the file for PUNCHDD, or for a GSAM database's DD name; repeatable", namedFiles)
    .action(async (script: string, options: Ddlt0Options, command: Command) => {
      const { runDdlt0 } = await import('../ddlt0-run.ts');
      await runDdlt0(script, options, command, context);
    });
}
