import type { Command } from 'commander';
import { loadSite, withAppOption } from '../application-options.ts';
import { type CliContext, EXIT_FAILED } from '../context.ts';
import { upperCased } from '../value-parsers.ts';

export function defineTypes(program: Command, context: CliContext): void {
  withAppOption(program.command('types'))
    .description('print TypeScript layouts for the segments and messages that DBD and MFS source defines')
    .argument('[names...]', 'DBDs and MODs (default: all)')
    .action(async (names: readonly string[], _options: unknown, command: Command) => {
      const { generateTypes } = await import('../../system/application/generate-types.ts');
      const { installation } = await loadSite(command, context);
      context.stdout.write(generateTypes(installation, names.map(upperCased)));
      if (installation.diagnostics.some(({ severity }) => severity === 'error')) context.fail(EXIT_FAILED);
    });
}
