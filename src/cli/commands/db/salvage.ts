import type { Command } from 'commander';
import { loadSite, withAppAndDataOptions } from '../../application-options.ts';
import { type CliContext, EXIT_FAILED, ownerOf } from '../../context.ts';
import { print } from '../../output.ts';

export function defineSalvage(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('salvage'))
    .description('make a new data folder from the database files of one that has lost its log or control.json')
    .argument('<dir>', 'a new or empty folder')
    .action(async (to: string, _options: unknown, command: Command) => {
      const { salvage } = await import('../../../operations/recovery/salvage.ts');
      const { dataFolder: from } = await loadSite(command, context);
      const list = (line: string): void => print(context, line);
      const isWhole = await salvage({ from, to, list, owner: ownerOf(context), signal: context.stopSignal() });
      print(
        context,
        '',
        `${to} has what those files held. It has no queues, statuses or image copies.`,
        'If IMS had crashed, work since its last checkpoint may be missing.',
        'Use it with --data, and first run imslab db verify and imslab db copy.',
      );
      if (!isWhole) context.fail(EXIT_FAILED);
    });
}
