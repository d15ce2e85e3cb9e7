import type { Command } from 'commander';
import { withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, EXIT_FAILED } from '../context.ts';
import { print, tell } from '../output.ts';
import { restartOption } from '../system-options.ts';

export function defineCmd(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('cmd'))
    .description('start the system, run master terminal commands in order, print every reply, and stop')
    .argument('<command...>', "an IMS command, in quotes, such as '/DIS DB ALL'")
    .addOption(restartOption())
    .action(async (commands: readonly string[], _options: unknown, command: Command) => {
      const { withSystem } = await import('../with-system.ts');
      const { runCommands } = await import('../../system/lifecycle/run-commands.ts');
      await withSystem(command, context, async (system, ending) => {
        if (await runCommands(system, commands, (line) => print(context, line), ending)) return;
        if (looksUnquoted(commands)) tell(context, "Each argument is a command of its own. Quote it: '/DIS DB ALL'");
        context.fail(EXIT_FAILED);
      });
    });
}

/** Whether the shell seems to have cut one command into its words. */
function looksUnquoted(commands: readonly string[]): boolean {
  return commands.every((word) => !/\s/.test(word)) && commands.slice(1).some((word) => !word.startsWith('/'));
}
