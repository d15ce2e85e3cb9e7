import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { CliContext } from '../context.ts';
import { print } from '../output.ts';

export function defineInit(program: Command, context: CliContext): void {
  program
    .command('init')
    .description('write a small working application to start from')
    .argument('<dir>', 'a new or empty folder')
    .option('--cobol', 'write its program in COBOL, not TypeScript')
    .action(async (folder: string, { cobol }: { cobol?: true }) => {
      const { writeTemplate } = await import('../../system/application/template.ts');
      const files = writeTemplate(cobol ? 'cobol' : 'typescript', folder);
      const isHere = resolve(folder) === context.cwd;
      print(
        context,
        `Wrote ${files.length} files ${isHere ? 'to this folder. Now' : `to ${folder}. Go to that folder, and then`}:`,
        '  imslab        runs the application',
        '  imslab test   runs its flow',
        'README.md says what to change first.',
      );
    });
}
