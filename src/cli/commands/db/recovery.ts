import type { Command } from 'commander';
import { withAppAndDataOptions } from '../../application-options.ts';
import type { CliContext } from '../../context.ts';
import { parseCount, parseTimeOption, upperCased } from '../../value-parsers.ts';

interface RecoverOptions {
  readonly to?: Date;
  readonly beforeUnit?: number;
  readonly copyOnly?: boolean;
  readonly copy?: number;
}

export function defineCopy(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('copy'))
    .description('take image copies of databases, with their indexes and relatives, and register them with DBRC')
    .argument('[dbd...]', 'the names of their DBDs (default: all that have been used)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { runRecoveryUtility } = await import('../../run-recovery-utility.ts');
      const { imageCopy } = await import('../../../operations/recovery/image-copy.ts');
      await runRecoveryUtility(command, context, (env, options) => imageCopy(env, dbds.map(upperCased), options));
    });
}

export function defineAccumulate(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('accumulate'))
    .description('condense the log since the last image copy into net changes')
    .argument('[dbd...]', 'the names of the DBDs (default: all that have a copy)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { runRecoveryUtility } = await import('../../run-recovery-utility.ts');
      const { accumulate } = await import('../../../operations/recovery/accumulation.ts');
      await runRecoveryUtility(command, context, (env, options) => accumulate(env, dbds.map(upperCased), options));
    });
}

export function defineRecover(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('recover'))
    .description('rebuild databases, with their indexes and relatives, from an image copy and the log')
    .argument('<dbd...>', 'the names of their DBDs')
    .option('--to <time>', 'stop at this moment, with the work committed by then', parseTimeOption)
    .option('--before-unit <number>', 'stop just before this unit of work, as log print numbers it', parseCount)
    .option('--copy-only', 'restore the image copy and apply no log')
    .option('--copy <number>', "the image copy to start from (default: DBRC's choice)", parseCount)
    .action(async (dbds: readonly string[], { to, beforeUnit, copyOnly, copy }: RecoverOptions, command: Command) => {
      const { runRecoveryUtility } = await import('../../run-recovery-utility.ts');
      const { recover } = await import('../../../operations/recovery/forward-recovery.ts');
      await runRecoveryUtility(command, context, (env, options) =>
        recover(env, dbds.map(upperCased), { ...options, time: to, beforeUnit, copyOnly, copy }),
      );
    });
}

export function defineBackout(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('backout'))
    .description("undo the committed work of a batch program's last run")
    .argument('<program>', 'the name of the program', upperCased)
    .option('--checkpoint <id>', 'go back to this checkpoint (default: the last, or with none the start)')
    .option('--to-start', 'go back to the start of the run')
    .action(async (program: string, point: { checkpoint?: string; toStart?: boolean }, command: Command) => {
      const { runRecoveryUtility } = await import('../../run-recovery-utility.ts');
      const { backOutBatch } = await import('../../../operations/recovery/backout/batch-backout.ts');
      await runRecoveryUtility(command, context, (env, options) =>
        backOutBatch(env, program, { ...point, ...options }),
      );
    });
}
