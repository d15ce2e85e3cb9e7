import type { Command } from 'commander';
import { counted } from '../../../base/text/text.ts';
import { withAppAndDataOptions } from '../../application-options.ts';
import { type CliContext, EXIT_FAILED } from '../../context.ts';
import { print } from '../../output.ts';
import { upperCased } from '../../value-parsers.ts';

export function defineVerify(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('verify'))
    .description("check databases' structure, indexes and logical relationships")
    .argument('[dbd...]', 'the names of their DBDs (default: all)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { runUtility } = await import('../../run-utility.ts');
      const { verifyDatabases } = await import('../../../operations/utilities/verify.ts');
      const onFault = (text: string): void => print(context, ...text.split('\n'));
      const onChecked = (name: string, faults: number): void =>
        print(context, `${name}: ${faults > 0 ? counted(faults, 'fault') : 'no faults'}.`);
      const faults = await runUtility(
        command,
        context,
        (data, job) => verifyDatabases(data, dbds.map(upperCased), { ...job, onFault, onChecked }),
        { quiet: true },
      );
      if (faults > 0) context.fail(EXIT_FAILED);
    });
}
