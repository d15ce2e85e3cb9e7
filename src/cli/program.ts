import { type Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { defineCheck, defineInit, defineMfs, defineTypes } from './commands/application.ts';
import { defineDb, defineDdlt0, defineJob, defineLog, defineRun } from './commands/data.ts';
import { definePlay, defineRecord, defineTest } from './commands/flows.ts';
import { defineCmd, defineConnect, defineFullScreen, defineServe } from './commands/system.ts';
import { defineUser } from './commands/user.ts';
import { type CliContext, EXIT_WRONG_USE } from './context.ts';
import { CommandWithHelpHint } from './help.ts';

/** help.ts has a line for each. */
const COMMANDS: readonly ((program: Command, context: CliContext) => void)[] = [
  defineServe,
  defineConnect,
  defineTest,
  defineRecord,
  definePlay,
  defineCheck,
  defineCmd,
  defineUser,
  defineDdlt0,
  defineRun,
  defineDb,
  defineJob,
  defineLog,
  defineMfs,
  defineInit,
  defineTypes,
];

export async function runCommandLine(args: readonly string[], context: CliContext): Promise<void> {
  const program = new CommandWithHelpHint('imslab')
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions()
    .hook('preSubcommand', passOptionsOn)
    .configureOutput({ writeOut: (text) => context.stdout.write(text), writeErr: (text) => context.stderr.write(text) })
    .exitOverride();
  for (const define of COMMANDS) define(program, context);
  // Last, so that the commands do not inherit its settings.
  defineFullScreen(program, context);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) context.fail(EXIT_WRONG_USE);
  }
}

/** Lets `imslab --sign-on serve` mean `imslab serve --sign-on`. */
function passOptionsOn(program: Command, command: Command): void {
  for (const option of command.options) {
    const name = option.attributeName();
    const isGiven = program.getOptionValueSource(name) === 'cli';
    if (isGiven && program.options.some(({ flags }) => flags === option.flags)) {
      command.setOptionValueWithSource(name, program.getOptionValue(name), 'cli');
    }
  }
}
