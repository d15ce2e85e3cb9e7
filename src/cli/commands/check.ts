import type { Command } from 'commander';
import type { Definitions } from '../../base/gen/compile-sources.ts';
import { counted } from '../../base/text/text.ts';
import { type CliContext, EXIT_FAILED } from '../context.ts';

export function defineCheck(program: Command, context: CliContext): void {
  program
    .command('check')
    .description('compile source and print every fault, and what an application lacks before it can run')
    .argument('[paths...]', 'files, and folders to search (default: this folder, if it has imslab.json)')
    .action(async (paths: string[], _options: unknown, command: Command) => {
      const { hasManifest } = await import('../../system/application/manifest.ts');
      if (paths.length === 0 && !hasManifest(context.cwd)) command.error('error: name the files or folders to check');
      await runCheck(paths.length > 0 ? paths : ['.'], context);
    });
}

async function runCheck(paths: readonly string[], context: CliContext): Promise<void> {
  const { check } = await import('../../system/check/check.ts');
  const { definitions, findings } = await check(paths);
  for (const { text } of findings) context.stderr.write(`${text}\n`);
  const count = (kind: string): number => findings.filter(({ severity }) => severity === kind).length;
  context.stdout.write(`${summaryOf(definitions, count('error'), count('warning'))}\n`);
  if (count('error') > 0) context.fail(EXIT_FAILED);
}

function summaryOf({ files, dbds, psbs, mfs, system }: Definitions, errors: number, warnings: number): string {
  const contents: [number, string][] = [
    [dbds.size, 'DBD'],
    [psbs.size, 'PSB'],
    [mfs.formats.length, 'format'],
    [mfs.messages.length, 'message'],
    [system.programs.length, 'program'],
    [system.transactions.length, 'transaction'],
  ];
  const compiled = contents.filter(([count]) => count > 0).map(([count, noun]) => counted(count, noun));
  const result = compiled.length > 0 ? ` Compiled ${compiled.join(', ')}.` : '';
  const faults = `${countedOrNo(errors, 'error')}, ${countedOrNo(warnings, 'warning')}`;
  return `Checked ${countedOrNo(files.length, 'file')}: ${faults}.${result}`;
}

const countedOrNo = (count: number, noun: string): string => (count > 0 ? counted(count, noun) : `no ${noun}s`);
