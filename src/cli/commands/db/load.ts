import type { Command } from 'commander';
import { counted } from '../../../base/text/text.ts';
import { withAppAndDataOptions } from '../../application-options.ts';
import type { CliContext } from '../../context.ts';
import { print, tell } from '../../output.ts';
import { type NamedFile, namedFiles } from '../../value-parsers.ts';

interface Options {
  readonly replace?: boolean;
  readonly segment?: string;
  readonly with?: readonly NamedFile[];
  readonly discard?: boolean;
  readonly byPosition?: boolean;
}

export function defineLoad(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('load'))
    .description('load a database, all or nothing, and build its indexes')
    .argument('<dbd>', 'the name of its DBD')
    .argument('<file...>', 'nested JSON Lines, CSV with a header of field names, or an unload')
    .option('--replace', 'replace the data that the database holds')
    .option('--segment <name>', "the segment type of a CSV file's rows, where its columns do not tell")
    .option('--with <dbd=file>', 'load a logically related database in the same step; repeatable', namedFiles)
    .option('--discard', 'from an unload, drop the segment types and fields that the DBD no longer has')
    .option('--by-position', 'from an unload, keep every byte where it is and do not move fields by name')
    .action(async (dbd: string, paths: readonly string[], options: Options, command: Command) => {
      const { runUtility } = await import('../../run-utility.ts');
      const { loadDatabases } = await import('../../../operations/databases/loading.ts');
      const files = new Map([[dbd.toUpperCase(), paths]]);
      for (const [name, file] of options.with ?? []) files.set(name, [...(files.get(name) ?? []), file]);
      const loaded = await runUtility(command, context, (data, job) =>
        loadDatabases(data, files, { ...options, ...job, onWarning: (message) => tell(context, message) }),
      );
      for (const [name, counts] of loaded) print(context, summary(name, counts));
    });
}

function summary(name: string, counts: ReadonlyMap<string, number>): string {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const types = Array.from(counts, ([type, count]) => `${count.toLocaleString('en-US')} ${type}`);
  return `Loaded ${counted(total, 'segment')} into ${name}: ${types.join(', ')}.`;
}
