import type { Command } from 'commander';
import { withAppAndDataOptions } from '../../application-options.ts';
import type { CliContext } from '../../context.ts';
import { standardOutput, tell } from '../../output.ts';
import { upperCased } from '../../value-parsers.ts';

export function defineDump(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('dump'))
    .description('show a database as a tree, with its fields decoded')
    .argument('<dbd>', 'the name of its DBD', upperCased)
    .option('--json', 'print nested JSON Lines that db load reads')
    .action(async (name: string, { json }: { json?: boolean }, command: Command) => {
      const { runUtility } = await import('../../run-utility.ts');
      const { dumpDatabase } = await import('../../../operations/utilities/dump.ts');
      const output = standardOutput(context);
      const onWarning = (message: string): void => tell(context, message);
      const segments = await runUtility(
        command,
        context,
        (data, job) => dumpDatabase(data, name, output, { ...job, json, onWarning }),
        { quiet: true },
      );
      if (segments === 0) onWarning(`Database ${name} is empty.`);
    });
}
