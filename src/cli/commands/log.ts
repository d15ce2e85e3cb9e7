import type { Command } from 'commander';
import type { LogSelection } from '../../operations/recovery/print/log-print.ts';
import { loadSite, withAppAndDataOptions } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import { standardOutput, tell } from '../output.ts';
import { parseCount, parseTimeOption, upperCased } from '../value-parsers.ts';

export function defineLog(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('log').description('the system log').command('print'))
    .description('decode the log, also while a system runs')
    .option('--from <time>', "the earliest time, such as '2026-03-15 09:30' or, for today, 09:30:05", parseTimeOption)
    .option('--to <time>', 'the latest time', parseTimeOption)
    .option('--database <dbd>', 'only the records of this database', upperCased)
    .option('--program <name>', 'only the work of this program', upperCased)
    .option('--unit <number>', 'only this unit of work', parseCount)
    .option('--images', 'show the before and after images of database changes')
    .action(async (selection: LogSelection, command: Command) => {
      const { installation, dataFolder } = await loadSite(command, context);
      const { printLog } = await import('../../operations/recovery/print/log-print.ts');
      const source = { ...installation.libraries, folder: dataFolder };
      const records = await printLog(source, selection, standardOutput(context));
      if (records === 0) tell(context, 'No record of the log matches.');
    });
}
