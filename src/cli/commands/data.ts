// The commands that work on the data: db, job, log, run and ddlt0.

import { dirname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { systemClock } from '../../base/events/index.ts';
import { counted, withCommas } from '../../base/text/index.ts';
import type { RecoveryEnvironment, UtilityOptions } from '../../operations/databases/index.ts';
import type { LogSelection } from '../../operations/recovery/index.ts';
import type { SdepRange } from '../../operations/utilities/index.ts';
import { loadSite, type Site, withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, EXIT_FAILED, ownerOf, print, standardOutput, tell } from '../context.ts';
import { type NamedFile, namedFiles, parseCount, parseTimeOption, upperCased } from '../options.ts';
import { ProgressDisplay } from '../progress.ts';

interface LoadOptions {
  readonly replace?: boolean;
  readonly segment?: string;
  readonly with?: readonly NamedFile[];
  readonly discard?: boolean;
  readonly byPosition?: boolean;
}

interface RecoverOptions {
  readonly to?: Date;
  readonly beforeUnit?: number;
  readonly copyOnly?: boolean;
  readonly copy?: number;
}

/** A utility's work on the data folder, which it has to itself. */
type Utility<T> = (env: RecoveryEnvironment, options: UtilityOptions, site: Site) => Promise<T>;

export function defineDb(program: Command, context: CliContext): void {
  const db = program.command('db').description('the database utilities');
  defineLoadAndUnload(db, context);
  defineDumpAndVerify(db, context);
  defineCopyAndRecover(db, context);
  defineBackoutAndSalvage(db, context);
  defineSdepUtilities(db, context);
}

function defineLoadAndUnload(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('load'))
    .description('load a database, all or nothing, and build its indexes')
    .argument('<dbd>', 'the name of its DBD')
    .argument('<file...>', 'nested JSON Lines, CSV with a header of field names, or an unload')
    .option('--replace', 'replace the data that the database holds')
    .option('--segment <name>', "the segment type of a CSV file's rows, where its columns do not tell")
    .option('--with <dbd=file>', 'load a logically related database in the same step; repeatable', namedFiles)
    .option('--discard', 'from an unload, drop the segment types and fields that the DBD no longer has')
    .option('--by-position', 'from an unload, keep every byte where it is and do not move fields by name')
    .action(async (dbd: string, paths: readonly string[], options: LoadOptions, command: Command) => {
      const { loadDatabases } = await import('../../operations/databases/index.ts');
      const files = new Map([[dbd.toUpperCase(), paths]]);
      for (const [name, file] of options.with ?? []) files.set(name, [...(files.get(name) ?? []), file]);
      const loaded = await runUtility(command, context, (data, job) =>
        loadDatabases(data, files, { ...options, ...job, onWarning: (message) => tell(context, message) }),
      );
      for (const [name, counts] of loaded) print(context, loadSummary(name, counts));
    });
  withAppAndDataOptions(db.command('unload'))
    .description('write a database to a file that db load reads, also after the DBD has changed')
    .argument('<dbd>', 'the name of its DBD', upperCased)
    .argument('[file]', 'where to write (default: standard output)')
    .action(async (name: string, file: string | undefined, _options: unknown, command: Command) => {
      const { unloadDatabase, unloadToFile } = await import('../../operations/utilities/index.ts');
      if (file === undefined) {
        const unload: Utility<number> = (data, job) => unloadDatabase(data, name, standardOutput(context), job);
        await runUtility(command, context, unload, { quiet: context.stdout.isTTY });
        return;
      }
      const segments = await runUtility(command, context, (data, job) => unloadToFile(data, name, file, job));
      print(context, `Unloaded ${counted(segments, 'segment')} of ${name} to ${file}.`);
    });
}

function loadSummary(name: string, counts: ReadonlyMap<string, number>): string {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const types = Array.from(counts, ([type, count]) => `${withCommas(count)} ${type}`);
  return `Loaded ${counted(total, 'segment')} into ${name}: ${types.join(', ')}.`;
}

function defineDumpAndVerify(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('dump'))
    .description('show a database as a tree, with its fields decoded')
    .argument('<dbd>', 'the name of its DBD', upperCased)
    .option('--json', 'print nested JSON Lines that db load reads')
    .action(async (name: string, { json }: { json?: boolean }, command: Command) => {
      const { dumpDatabase } = await import('../../operations/utilities/index.ts');
      const output = standardOutput(context);
      const onWarning = (message: string): void => tell(context, message);
      const dump: Utility<number> = (data, job) => dumpDatabase(data, name, output, { ...job, json, onWarning });
      const segments = await runUtility(command, context, dump, { quiet: true });
      if (segments === 0) onWarning(`Database ${name} is empty.`);
    });
  withAppAndDataOptions(db.command('verify'))
    .description("check databases' structure, indexes and logical relationships")
    .argument('[dbd...]', 'the names of their DBDs (default: all)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { verifyDatabases } = await import('../../operations/utilities/index.ts');
      const onFault = (text: string): void => print(context, ...text.split('\n'));
      const onChecked = (name: string, faults: number): void =>
        print(context, `${name}: ${faults > 0 ? counted(faults, 'fault') : 'no faults'}.`);
      const verify: Utility<number> = (data, job) =>
        verifyDatabases(data, dbds.map(upperCased), { ...job, onFault, onChecked });
      const faults = await runUtility(command, context, verify, { quiet: true });
      if (faults > 0) context.fail(EXIT_FAILED);
    });
}

function defineCopyAndRecover(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('copy'))
    .description('take image copies of databases, with their indexes and relatives, and register them with DBRC')
    .argument('[dbd...]', 'the names of their DBDs (default: all that have been used)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { imageCopy } = await import('../../operations/recovery/index.ts');
      await runUtility(command, context, (env, options) => imageCopy(env, dbds.map(upperCased), options));
    });
  withAppAndDataOptions(db.command('accumulate'))
    .description('condense the log since the last image copy into net changes')
    .argument('[dbd...]', 'the names of the DBDs (default: all that have a copy)')
    .action(async (dbds: readonly string[], _options: unknown, command: Command) => {
      const { accumulate } = await import('../../operations/recovery/index.ts');
      await runUtility(command, context, (env, options) => accumulate(env, dbds.map(upperCased), options));
    });
  withAppAndDataOptions(db.command('recover'))
    .description('rebuild databases, with their indexes and relatives, from an image copy and the log')
    .argument('<dbd...>', 'the names of their DBDs')
    .option('--to <time>', 'stop at this moment, with the work committed by then', parseTimeOption)
    .option('--before-unit <number>', 'stop just before this unit of work, as log print numbers it', parseCount)
    .option('--copy-only', 'restore the image copy and apply no log')
    .option('--copy <number>', "the image copy to start from (default: DBRC's choice)", parseCount)
    .action(async (dbds: readonly string[], { to, beforeUnit, copyOnly, copy }: RecoverOptions, command: Command) => {
      const { recover } = await import('../../operations/recovery/index.ts');
      await runUtility(command, context, (env, options) =>
        recover(env, dbds.map(upperCased), { ...options, time: to, beforeUnit, copyOnly, copy }),
      );
    });
}

function defineBackoutAndSalvage(db: Command, context: CliContext): void {
  withAppAndDataOptions(db.command('backout'))
    .description("undo the committed work of a batch program's last run")
    .argument('<program>', 'the name of the program', upperCased)
    .option('--checkpoint <id>', 'go back to this checkpoint (default: the last, or with none the start)')
    .option('--to-start', 'go back to the start of the run')
    .action(async (program: string, point: { checkpoint?: string; toStart?: boolean }, command: Command) => {
      const { backOutBatch } = await import('../../operations/recovery/index.ts');
      await runUtility(command, context, (env, options) => backOutBatch(env, program, { ...point, ...options }));
    });
  withAppAndDataOptions(db.command('salvage'))
    .description('make a new data folder from the database files of one that has lost its log or control.json')
    .argument('<dir>', 'a new or empty folder')
    .action(async (to: string, _options: unknown, command: Command) => {
      const { salvage } = await import('../../operations/recovery/index.ts');
      const { dataFolder: from } = await loadSite(command, context);
      const list = (line: string): void => print(context, line);
      const isWhole = await salvage({ from, to, list, owner: ownerOf(context), signal: context.stopSignal() });
      list('');
      list(`${to} has what those files held. It has no queues, statuses or image copies.`);
      list('If IMS had crashed, work since its last checkpoint may be missing.');
      list('Use it with --data, and first run imslab db verify and imslab db copy.');
      if (!isWhole) context.fail(EXIT_FAILED);
    });
}

function parsePosition(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('A position is a whole number, as db scan-sdeps prints it.');
}

function defineSdepUtilities(db: Command, context: CliContext): void {
  const sdepCommand = (name: string, description: string): Command =>
    withAppAndDataOptions(db.command(name))
      .description(description)
      .argument('<dbd>', 'the name of its DBD', upperCased)
      .option('--area <name>', 'only this area', upperCased)
      .option('--before <position>', 'only those before this position', parsePosition);
  sdepCommand('scan-sdeps', "list a DEDB's sequential dependents, oldest first")
    .option('--from <position>', 'only those from this position on', parsePosition)
    .action(async (dbd: string, range: SdepRange, command: Command) => {
      const { scanSdeps } = await import('../../operations/utilities/index.ts');
      const output = standardOutput(context);
      const scan: Utility<number> = (data, job) => scanSdeps(data, dbd, { ...range, ...job }, output);
      const count = await runUtility(command, context, scan, { quiet: true });
      if (count === 0) tell(context, `${dbd} has no such sequential dependents.`);
    });
  sdepCommand('delete-sdeps', "delete a DEDB's older sequential dependents")
    .option('--all', 'whatever their position')
    .action(async (dbd: string, { all, ...range }: SdepRange & { all?: boolean }, command: Command) => {
      if (Boolean(all) === (range.before !== undefined)) command.error('error: give either --before or --all');
      const { deleteSdeps } = await import('../../operations/utilities/index.ts');
      const count = await runUtility(command, context, (data, job) => deleteSdeps(data, dbd, { ...range, ...job }));
      print(context, `Deleted ${counted(count, 'sequential dependent')} from ${dbd}.`);
    });
}

export function defineJob(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('job'))
    .description('run a job of utility steps, such as /RMGENJCL writes, and print its listing')
    .argument('<file>', 'the job; the files that it names are looked for beside it, then in the application')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { linesOf, readCardFile } = await import('../../base/cards/index.ts');
      const { filesBeside } = await import('../../operations/jcl/index.ts');
      const { parseJob } = await import('../../operations/jcl/index.ts');
      const { RETURN_CODE, runJob } = await import('../../operations/jcl/index.ts');
      const job = parseJob(linesOf(readCardFile(file)), file);
      const run: Utility<number> = (env, options, { installation }) => {
        const folders = installation.applications.map(({ folder }) => folder);
        return runJob(env, job, { ...options, findFile: filesBeside(dirname(file), folders) });
      };
      const code = await runUtility(command, context, run, { quiet: true });
      if (code >= RETURN_CODE.failed) context.fail(EXIT_FAILED);
    });
}

export function defineLog(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('log').description('the system log').command('print'))
    .description('decode the log, also while a system runs')
    .option('--from <time>', "the earliest time, such as '2026-03-15 09:30' or, for today, 09:30:05", parseTimeOption)
    .option('--to <time>', 'the latest time', parseTimeOption)
    .option('--database <dbd>', 'only the records of this database', upperCased)
    .option('--program <name>', 'only the work of this program', upperCased)
    .option('--unit <number>', 'only this unit of work', parseCount)
    .option('--images', 'show the before and after images of database changes')
    .action(async (selection: LogSelection, command: Command) => {
      const { installation, dataFolder } = await loadSite(command, context);
      const { printLog } = await import('../../operations/recovery/index.ts');
      const source = { ...installation.libraries, folder: dataFolder };
      const records = await printLog(source, selection, standardOutput(context));
      if (records === 0) tell(context, 'No record of the log matches.');
    });
}

export function defineRun(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('run'))
    .description('run a batch program, while the system is down')
    .argument('<program>', 'the name of the program', upperCased)
    .option('--psb <name>', "its PSB (default: the one with the program's name, or that its JCL names)", upperCased)
    .option('--bmp', 'run it as a BMP, which gets the I/O PCB and may send messages and commands')
    .option('--in <tran>', 'run it as a BMP that reads the queue of this transaction', upperCased)
    .option('--dd <name=file>', 'the file for a DD name, of GSAM or of a COBOL program; repeatable', namedFiles)
    .option('--parm <text>', 'a parameter for the program')
    .option('--restart <id>', 'restart through XRST from this checkpoint, or from the LAST')
    .action(async (name: string, _options: unknown, command: Command) => {
      const { runBatchJob } = await import('../batch-job.ts');
      await runBatchJob(name, command, context);
    });
}

export function defineDdlt0(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('ddlt0'))
    .description('run a DFSDDLT0 script of DL/I calls and compares')
    .argument('<script>', 'the cards, alone or inside JCL')
    .option('--psb <name>', "the PSB to make the calls with (default: the one that the script's JCL names)")
    .option('--bmp', 'run it as a BMP, with message calls, symbolic checkpoints and restart')
    .option('--in <transaction>', "read this transaction's messages; implies --bmp", upperCased)
    .option('--json', 'print a line of JSON for each call, in place of the listing')
    .option('--dd <name=file>', "the file for PUNCHDD, or for a GSAM database's DD name; repeatable", namedFiles)
    .action(async (script: string, _options: unknown, command: Command) => {
      const { runDdlt0 } = await import('../batch-job.ts');
      await runDdlt0(script, command, context);
    });
}

/**
 * Runs a utility while the system is down, and stops it on a signal. It shows progress and then the listing. If
 * `quiet`, it shows no progress, and the listing as it comes.
 */
async function runUtility<T>(
  command: Command,
  context: CliContext,
  run: Utility<T>,
  { quiet = false } = {},
): Promise<T> {
  const site = await loadSite(command, context);
  const { databases, formats } = site.installation.libraries;
  const display = quiet ? undefined : new ProgressDisplay(context);
  const held: string[] = [];
  const options: UtilityOptions = {
    signal: context.stopSignal(),
    onProgress: (progress) => display?.show(progress),
    list: (line) => (quiet ? print(context, line) : void held.push(line)),
  };
  const { Store } = await import('../../db/store/index.ts');
  const store = await Store.open({ folder: site.dataFolder, owner: ownerOf(context) });
  try {
    return await run({ store, databases, formats, clock: systemClock }, options, site);
  } finally {
    await display?.close();
    for (const line of held) print(context, line);
    await store.close();
  }
}
