// The procedures that a job's steps can run, and their parameters. Each imports its utility only when it runs, since a
// system's start loads this table.

import { alternatives, didYouMean, UserError } from '../../base/errors/index.ts';
import { parseTime } from '../../base/events/index.ts';
import { counted } from '../../base/text/index.ts';
import type { LoadFiles, LoadOptions, RecoveryEnvironment, UtilityOptions } from '../databases/index.ts';
import { groupsOf, loadDatabases, withOffline } from '../databases/index.ts';
import { listRecon } from '../dbrc/index.ts';
import { readTrace } from '../monitor/index.ts';
import type { FileFinder } from './job-files.ts';
import type { JobStep } from './job-text.ts';

const ANY_DATABASES = { kind: 'names', help: 'the databases (default: all)' } as const;
const DATABASES = { kind: 'names', help: 'the databases', required: true } as const;
const DATABASE = { kind: 'name', help: 'the database', required: true } as const;

/** What a step can run. The table also tells a panel what to ask for. */
export const PROCEDURES: Readonly<Record<string, Procedure>> = {
  IMGCOPY: {
    help: 'Image copy',
    parameters: { DBD: ANY_DATABASES },
    async run(env, given, options) {
      const { imageCopy } = await import('../recovery/index.ts');
      await imageCopy(env, given.names('DBD'), options);
    },
  },
  ACCUM: {
    help: 'Change accumulation',
    parameters: { DBD: ANY_DATABASES },
    async run(env, given, options) {
      const { accumulate } = await import('../recovery/index.ts');
      await accumulate(env, given.names('DBD'), options);
    },
  },
  RECOVER: {
    help: 'Forward recovery',
    parameters: {
      DBD: DATABASES,
      TIME: { kind: 'time', help: 'stop at this moment' },
      UNIT: { kind: 'number', help: 'stop just before this unit of work' },
      LOG: { kind: 'flag', help: 'NO restores the image copy alone' },
      COPY: { kind: 'number', help: "the image copy to use (default: DBRC's choice)" },
    },
    async run(env, given, options) {
      const { recover } = await import('../recovery/index.ts');
      const target = { time: given.time('TIME'), beforeUnit: given.number('UNIT'), copy: given.number('COPY') };
      return recover(env, given.names('DBD'), { ...options, ...target, copyOnly: given.flag('LOG') === false });
    },
  },
  BACKOUT: {
    help: 'Batch backout',
    parameters: {
      PSB: { kind: 'name', help: 'the batch program', required: true },
      CHKPT: { kind: 'text', help: 'the checkpoint to go back to (default: the last)' },
      START: { kind: 'flag', help: 'YES goes back to the start of the run' },
    },
    async run(env, given, options) {
      const { backOutBatch } = await import('../recovery/index.ts');
      const point = { checkpoint: given.text('CHKPT'), toStart: given.flag('START') };
      return backOutBatch(env, given.name('PSB') ?? '', { ...options, ...point });
    },
  },
  LOGPRINT: {
    help: 'Log print',
    parameters: {
      FROM: { kind: 'time', help: 'the earliest time' },
      TO: { kind: 'time', help: 'the latest time' },
      DBD: { kind: 'name', help: 'only this database' },
      PSB: { kind: 'name', help: 'only this program' },
      UNIT: { kind: 'number', help: 'only this unit of work' },
      IMAGES: { kind: 'flag', help: 'YES shows before and after images' },
    },
    run: logPrint,
  },
  TRACEPRT: {
    help: 'Trace print',
    parameters: { NAME: { kind: 'name', help: 'only this transaction or program' } },
    run({ store }, given, { list }) {
      const lines = readTrace(store.folder, given.name('NAME'));
      for (const line of lines) list(line);
      if (lines.length > 0) list(`${counted(lines.length, 'event')} printed`);
      else list('Nothing is recorded. /TRACE SET ON starts a trace.');
    },
  },
  LOAD: {
    help: 'Initial load',
    parameters: {
      DBD: DATABASE,
      DSN: { kind: 'files', help: 'the files to load', required: true },
      SEGMENT: { kind: 'name', help: "the segment type of a CSV file's rows" },
      REPLACE: { kind: 'flag', help: 'YES replaces the data that the database holds' },
    },
    run(env, given, options) {
      const files = new Map([[given.name('DBD') ?? '', given.list('DSN')]]);
      return load(env, files, { ...options, segment: given.name('SEGMENT'), replace: given.flag('REPLACE') });
    },
  },
  UNLOAD: {
    help: 'Reorganisation unload',
    parameters: { DBD: DATABASE, DSN: { kind: 'file', help: 'the file to write', required: true } },
    async run(env, given, options) {
      const { unloadToFile } = await import('../utilities/index.ts');
      const [name, path] = [given.name('DBD') ?? '', options.findFile(given.text('DSN') ?? '', 'write')];
      const segments = await unloadToFile(env, name, path, options);
      options.list(`Unloaded ${counted(segments, 'segment')} of ${name} to ${path}`);
    },
  },
  RELOAD: {
    help: 'Reorganisation reload',
    parameters: {
      DBD: DATABASES,
      DSN: { kind: 'files', help: 'an unload for each database', required: true },
      DISCARD: { kind: 'flag', help: 'YES drops what the DBD no longer has' },
    },
    run(env, given, options) {
      const [names, files] = [given.names('DBD'), given.list('DSN')];
      if (names.length !== files.length) throw new UserError('RELOAD needs one DSN for each DBD.');
      const unloads = new Map(names.map((name, index) => [name, files.slice(index, index + 1)]));
      return load(env, unloads, { ...options, replace: true, discard: given.flag('DISCARD') });
    },
  },
  VERIFY: {
    help: 'Check of structure, indexes and logical relationships',
    parameters: { DBD: ANY_DATABASES },
    async run(env, given, options) {
      const { verifyDatabases } = await import('../utilities/index.ts');
      const onChecked = (name: string, faults: number): void => options.list(`${name}: ${counted(faults, 'fault')}`);
      const faults = await verifyDatabases(env, given.names('DBD'), { ...options, onFault: options.list, onChecked });
      if (faults > 0) throw new UserError(`The check found ${counted(faults, 'fault')}.`);
    },
  },
  RMLIST: {
    help: "A listing of DBRC's registry",
    parameters: { DBRC: { kind: 'text', help: 'as for /RMLIST (default: RECON)' } },
    run(env, given, { list }) {
      for (const line of listRecon(env, given.text('DBRC') ?? 'RECON').lines) list(line);
    },
  },
};

export interface StepOptions extends UtilityOptions {
  readonly findFile: FileFinder;
}

export interface Procedure {
  readonly help: string;
  readonly parameters: Readonly<Record<string, ParameterDefinition>>;
  /** Throws a UserError if the step fails. */
  run(env: RecoveryEnvironment, given: Parameters, options: StepOptions): Promise<void> | void;
}

export interface ParameterDefinition {
  readonly kind: 'name' | 'names' | 'files' | 'file' | 'text' | 'time' | 'number' | 'flag';
  readonly help: string;
  readonly required?: true;
}

async function logPrint(env: RecoveryEnvironment, given: Parameters, options: StepOptions): Promise<void> {
  const { printLog } = await import('../recovery/index.ts');
  const period = { from: given.time('FROM'), to: given.time('TO') };
  const filters = { database: given.name('DBD'), program: given.name('PSB'), unit: given.number('UNIT') };
  const selection = { ...period, ...filters, images: given.flag('IMAGES') };
  const output = (text: string): void => {
    for (const line of text.trimEnd().split('\n')) options.list(line);
  };
  await env.store.flush();
  const records = await printLog({ ...env, folder: env.store.folder }, selection, output, options);
  options.list(`${counted(records, 'record')} printed`);
}

async function load(env: RecoveryEnvironment, files: LoadFiles, options: StepOptions & LoadOptions): Promise<void> {
  const names = [...files.keys()];
  const find = (file: string): string => options.findFile(file, 'read');
  const paths = new Map(Array.from(files, ([name, each]) => [name, each.map(find)]));
  const members = groupsOf(env, names).flat();
  const loaded = await withOffline(env, names, members, () =>
    loadDatabases(env, paths, { ...options, onWarning: options.list }),
  );
  for (const [name, counts] of loaded) {
    options.list(`Loaded ${name}: ${Array.from(counts, ([type, count]) => `${count} ${type}`).join(', ')}`);
  }
}

/** A step's parameters, checked against its procedure's. */
export class Parameters {
  readonly #values: JobStep['parameters'];
  readonly #now: Date;

  constructor({ procedure, parameters }: JobStep, known: Procedure['parameters'], now: Date) {
    this.#values = parameters;
    this.#now = now;
    const keywords = Object.keys(known);
    for (const keyword of parameters.keys()) {
      const definition = known[keyword];
      if (definition) this.#check(keyword, definition);
      else if (keyword !== 'COND') {
        const hint = didYouMean(keyword, keywords) ?? `It takes ${alternatives(keywords)}.`;
        throw new UserError(`${procedure} does not take ${keyword}. ${hint}`);
      } else if (this.name(keyword) !== 'EVEN') throw new UserError('COND takes only EVEN.');
    }
    const missing = keywords.find((keyword) => known[keyword]?.required && !parameters.has(keyword));
    if (missing) throw new UserError(`${procedure} needs ${missing}=.`);
  }

  list(keyword: string): readonly string[] {
    return this.#values.get(keyword) ?? [];
  }

  text(keyword: string): string | undefined {
    return this.list(keyword)[0];
  }

  names(keyword: string): string[] {
    return this.list(keyword).map((name) => name.toUpperCase());
  }

  name(keyword: string): string | undefined {
    return this.names(keyword)[0];
  }

  flag(keyword: string): boolean | undefined {
    const text = this.text(keyword);
    if (text === undefined) return undefined;
    if (!/^(?:YES|NO)$/.test(text.toUpperCase())) throw new UserError(`${keyword} takes YES or NO, not ${text}.`);
    return text.toUpperCase() === 'YES';
  }

  number(keyword: string): number | undefined {
    const text = this.text(keyword);
    if (text === undefined) return undefined;
    if (!/^\d{1,15}$/.test(text)) throw new UserError(`${keyword} takes a number, not ${text}.`);
    return Number(text);
  }

  time(keyword: string): Date | undefined {
    const text = this.text(keyword);
    return text === undefined ? undefined : parseTime(text, this.#now);
  }

  #check(keyword: string, { kind }: ParameterDefinition): void {
    const isList = kind === 'names' || kind === 'files';
    if (!isList && this.list(keyword).length > 1) throw new UserError(`${keyword} takes one value.`);
    if (kind === 'flag' || kind === 'number' || kind === 'time') this[kind](keyword);
  }
}
