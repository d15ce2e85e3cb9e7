import { type Command, InvalidArgumentError } from 'commander';
import { counted } from '../../../base/text/text.ts';
import type { SdepRange } from '../../../operations/utilities/sequential-dependents.ts';
import { withAppAndDataOptions } from '../../application-options.ts';
import type { CliContext } from '../../context.ts';
import { print, standardOutput, tell } from '../../output.ts';
import { upperCased } from '../../value-parsers.ts';

function parsePosition(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('A position is a whole number, as db scan-sdeps prints it.');
}

function sdepCommand(db: Command, name: string, description: string): Command {
  return withAppAndDataOptions(db.command(name))
    .description(description)
    .argument('<dbd>', 'the name of its DBD', upperCased)
    .option('--area <name>', 'only this area', upperCased)
    .option('--before <position>', 'only those before this position', parsePosition);
}

export function defineScanSdeps(db: Command, context: CliContext): void {
  sdepCommand(db, 'scan-sdeps', "list a DEDB's sequential dependents, oldest first")
    .option('--from <position>', 'only those from this position on', parsePosition)
    .action(async (dbd: string, range: SdepRange, command: Command) => {
      const { runUtility } = await import('../../run-utility.ts');
      const { scanSdeps } = await import('../../../operations/utilities/sequential-dependents.ts');
      const output = standardOutput(context);
      const count = await runUtility(
        command,
        context,
        (data, job) => scanSdeps(data, dbd, { ...range, ...job }, output),
        { quiet: true },
      );
      if (count === 0) tell(context, `${dbd} has no such sequential dependents.`);
    });
}

export function defineDeleteSdeps(db: Command, context: CliContext): void {
  sdepCommand(db, 'delete-sdeps', "delete a DEDB's older sequential dependents")
    .option('--all', 'whatever their position')
    .action(async (dbd: string, { all, ...range }: SdepRange & { all?: boolean }, command: Command) => {
      if (Boolean(all) === (range.before !== undefined)) command.error('error: give either --before or --all');
      const { runUtility } = await import('../../run-utility.ts');
      const { deleteSdeps } = await import('../../../operations/utilities/sequential-dependents.ts');
      const count = await runUtility(command, context, (data, job) => deleteSdeps(data, dbd, { ...range, ...job }));
      print(context, `Deleted ${counted(count, 'sequential dependent')} from ${dbd}.`);
    });
}
