import { dirname } from 'node:path';
import type { Command } from 'commander';
import { withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, EXIT_FAILED } from '../context.ts';

export function defineJob(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('job'))
    .description('run a job of utility steps, such as /RMGENJCL writes, and print its listing')
    .argument('<file>', 'the job; the files that it names are looked for beside it, then in the application')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { linesOf, readCardFile } = await import('../../base/cards/text-file.ts');
      const { filesBeside } = await import('../../operations/recovery/job/job-files.ts');
      const { parseJob } = await import('../../operations/recovery/job/job-text.ts');
      const { RETURN_CODE, runJob } = await import('../../operations/recovery/job/run-job.ts');
      const { runRecoveryUtility } = await import('../run-recovery-utility.ts');
      const job = parseJob(linesOf(readCardFile(file)), file);
      const code = await runRecoveryUtility(
        command,
        context,
        (env, options, folders) => runJob(env, job, { ...options, findFile: filesBeside(dirname(file), folders) }),
        { isStreamed: true },
      );
      if (code >= RETURN_CODE.failed) context.fail(EXIT_FAILED);
    });
}
