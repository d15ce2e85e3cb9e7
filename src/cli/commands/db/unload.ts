import type { Command } from 'commander';
import { counted } from '../../../base/text/text.ts';
import { withAppAndDataOptions } from '../../application-options.ts';
import type { CliContext } from '../../context.ts';
import { print, standardOutput } from '../../output.ts';
import { upperCased } from '../../value-parsers.ts';

export function defineUnload(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('unload'))
    .description('write a database to a file that db load reads, also after the DBD has changed')
    .argument('<dbd>', 'the name of its DBD', upperCased)
    .argument('[file]', 'where to write (default: standard output)')
    .action(async (name: string, file: string | undefined, _options: unknown, command: Command) => {
      const { runUtility } = await import('../../run-utility.ts');
      const { unloadDatabase } = await import('../../../operations/utilities/unload.ts');
      const { unloadToFile } = await import('../../../operations/utilities/unload.ts');
      if (file === undefined) {
        const output = standardOutput(context);
        const quiet = context.stdout.isTTY;
        await runUtility(command, context, (data, job) => unloadDatabase(data, name, output, job), { quiet });
        return;
      }
      const segments = await runUtility(command, context, (data, job) => unloadToFile(data, name, file, job));
      print(context, `Unloaded ${counted(segments, 'segment')} of ${name} to ${file}.`);
    });
}
