// The commands for writing an application: init, check, mfs and types.

import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { systemClock } from '../../base/events/index.ts';
import type { Definitions } from '../../base/gen/index.ts';
import { counted } from '../../base/text/index.ts';
import { isModel } from '../../dc/terminal/index.ts';
import { loadSite, withAppOption } from '../application-options.ts';
import { type CliContext, EXIT_FAILED, print } from '../context.ts';
import { parseOrdinal, upperCased } from '../options.ts';

interface MfsShowOptions {
  readonly cobol?: true;
  readonly typescript?: true;
  readonly svg?: true;
  readonly model?: string;
  readonly page?: number;
}

const FORMS = ['cobol', 'typescript', 'svg'] as const;

export function defineInit(program: Command, context: CliContext): void {
  program
    .command('init')
    .description('write a small working application to start from')
    .argument('<dir>', 'a new or empty folder')
    .option('--cobol', 'write its program in COBOL, not TypeScript')
    .action(async (folder: string, { cobol }: { cobol?: true }) => {
      const { writeTemplate } = await import('../../system/application/index.ts');
      const files = writeTemplate(cobol ? 'cobol' : 'typescript', folder);
      const isHere = resolve(folder) === context.cwd;
      const where = isHere ? 'to this folder. Now' : `to ${folder}. Go to that folder, and then`;
      print(context, `Wrote ${files.length} files ${where}:`);
      print(context, '  imslab        runs the application', '  imslab test   runs its flow');
      print(context, 'README.md says what to change first.');
    });
}

export function defineCheck(program: Command, context: CliContext): void {
  program
    .command('check')
    .description('compile source and print every fault, and what an application lacks before it can run')
    .argument('[paths...]', 'files, and folders to search (default: this folder, if it has imslab.json)')
    .action(async (paths: string[], _options: unknown, command: Command) => {
      const { hasManifest } = await import('../../system/application/index.ts');
      if (paths.length === 0 && !hasManifest(context.cwd)) command.error('error: name the files or folders to check');
      const { check } = await import('../../system/check/index.ts');
      const { definitions, findings } = await check(paths.length > 0 ? paths : ['.'], context.cache);
      for (const { text } of findings) context.stderr.write(`${text}\n`);
      const count = (kind: string): number => findings.filter(({ severity }) => severity === kind).length;
      context.stdout.write(`${checkSummary(definitions, count('error'), count('warning'))}\n`);
      if (count('error') > 0) context.fail(EXIT_FAILED);
    });
}

function checkSummary({ files, dbds, psbs, mfs, system }: Definitions, errors: number, warnings: number): string {
  const contents: [number, string][] = [
    [dbds.size, 'DBD'],
    [psbs.size, 'PSB'],
    [mfs.formats.size, 'format'],
    [mfs.messages.size, 'message'],
    [system.programs.length, 'program'],
    [system.transactions.length, 'transaction'],
  ];
  const compiled = contents.filter(([count]) => count > 0).map(([count, noun]) => counted(count, noun));
  const result = compiled.length > 0 ? ` Compiled ${compiled.join(', ')}.` : '';
  const faults = `${countedOrNo(errors, 'error')}, ${countedOrNo(warnings, 'warning')}`;
  return `Checked ${countedOrNo(files.length, 'file')}: ${faults}.${result}`;
}

const countedOrNo = (count: number, noun: string): string => (count > 0 ? counted(count, noun) : `no ${noun}s`);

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
    .action(async (name: string, options: MfsShowOptions, command: Command) => {
      const { showMod } = await import('../../dc/preview/index.ts');
      const { installation } = await loadSite(command, context);
      const model = Number(options.model);
      const text = showMod(installation.libraries.formats, name.toUpperCase(), {
        as: FORMS.find((form) => options[form]) ?? 'screen',
        clock: systemClock,
        inColour: context.stdout.isTTY && !context.env.NO_COLOR && context.env.TERM !== 'dumb',
        model: isModel(model) ? model : undefined,
        page: options.page,
      });
      context.stdout.write(text);
    });
}

export function defineTypes(program: Command, context: CliContext): void {
  withAppOption(program.command('types'))
    .description('print TypeScript layouts for the segments and messages that DBD and MFS source defines')
    .argument('[names...]', 'DBDs and MODs (default: all)')
    .action(async (names: readonly string[], _options: unknown, command: Command) => {
      const { generateTypes } = await import('../../system/application/index.ts');
      const { installation } = await loadSite(command, context);
      context.stdout.write(generateTypes(installation, names.map(upperCased)));
      if (installation.diagnostics.some(({ severity }) => severity === 'error')) context.fail(EXIT_FAILED);
    });
}
