import { type Command, Option } from 'commander';
import { systemClock } from '../../base/events/clock.ts';
import { isModel } from '../../dc/terminal/screen-size.ts';
import { loadSite, withAppOption } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import { parseOrdinal } from '../value-parsers.ts';

interface Flags {
  readonly cobol?: true;
  readonly typescript?: true;
  readonly svg?: true;
  readonly model?: string;
  readonly page?: number;
}

const FORMS = ['cobol', 'typescript', 'svg'] as const;

export function defineMfs(program: Command, context: CliContext): void {
  const mfs = program.command('mfs').description('look at screen formats');
  withAppOption(mfs.command('show'))
    .description('draw a format with its field map, or print its message layouts')
    .argument('<mod>', 'the name of a MOD, as for /FORMAT')
    .addOption(new Option('--cobol', 'print the MOD and its MID as a COBOL copybook').conflicts(['typescript', 'svg']))
    .addOption(new Option('--typescript', 'print the MOD and its MID as TypeScript layouts').conflicts('svg'))
    .option('--svg', 'print the screen as SVG')
    .addOption(new Option('--model <number>', 'the 3270 model, or else the smallest that fits').choices([...'2345']))
    .option('--page <number>', 'one page of a format that has several', parseOrdinal)
    .action(async (name: string, flags: Flags, command: Command) => {
      const { showMod } = await import('../../dc/preview/show-mod.ts');
      const { installation } = await loadSite(command, context);
      const model = Number(flags.model);
      const text = await showMod(installation.libraries.formats, name.toUpperCase(), {
        as: FORMS.find((form) => flags[form]) ?? 'screen',
        clock: systemClock,
        inColour: context.stdout.isTTY && !context.env.NO_COLOR && context.env.TERM !== 'dumb',
        model: isModel(model) ? model : undefined,
        page: flags.page,
      });
      context.stdout.write(text);
    });
}
