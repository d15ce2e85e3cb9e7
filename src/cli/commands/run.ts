import type { Command } from 'commander';
import { withAppAndDataOptions } from '../application-options.ts';
import type { RunOptions } from '../batch-job.ts';
import type { CliContext } from '../context.ts';
import { namedFiles, upperCased } from '../options.ts';

export function defineRun(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('run'))
    .description('run a batch program, while the system is down')
    .argument('<program>', 'the name of the program', upperCased)
    .option('--psb <name>', "its PSB (default: the one with the program's name, or that its JCL names)", upperCased)
    .option('--bmp', 'run it as a BMP, which gets the I/O PCB and may send messages and commands')
    .option('--in <tran>', 'run it as a BMP that reads the queue of this transaction', upperCased)
    .option('--dd <name=file>', 'the file for a DD name, of GSAM or of a COBOL program; repeatable', namedFiles)
    .option('--parm <text>', 'a parameter for the program')
    .option('--restart <id>', 'restart through XRST from this checkpoint, or from the LAST')
    .action(async (name: string, options: RunOptions, command: Command) => {
      const { runBatchJob } = await import('../batch-job.ts');
      await runBatchJob(name, options, command, context);
    });
}
