// The utilities that IUG offers: the entry panel of each, and the job that it builds.

import { lookUp, UserError } from '../../base/errors/index.ts';
import { parseTime, timeText } from '../../base/events/index.ts';
import { wrapped } from '../../base/text/index.ts';
import { catalogOf, type OpenDatabases, onlineEnvironment, partnersOf } from '../../operations/databases/index.ts';
import { listRecon } from '../../operations/dbrc/index.ts';
import { formatJob, type Job, type JobStep, type ParameterDefinition, PROCEDURES } from '../../operations/jcl/index.ts';
import { type AdminHost, fileFinderOf } from '../admin/index.ts';
import { CLOSE, readingField, requireName, STYLE, styled, TEXT_WIDTH, type Values } from '../panels/index.ts';
import type { IugSession } from './iug.ts';
import { showJob } from './job-panels.ts';

/** A utility and its entry panel. A field whose name is in capitals sets the parameter with that keyword. */
export interface Utility {
  /** Also the name of its panel in screens/iug. */
  readonly name: string;
  readonly title: string;
  /** The procedure whose parameters the panel's fields set. */
  readonly procedure: string;
  /** By default, the procedure's name. */
  readonly jobName?: string;
  /** The job's steps, from the one that runs `procedure`. By default that is the only one. */
  steps?(step: JobStep, values: Values, opened: OpenDatabases): JobStep[];
}

export const RESUME_PREFIX = 'IUG ';

function stepOf(procedure: string, parameters: Record<string, readonly string[]>, name = procedure): JobStep {
  return { name, procedure, parameters: new Map(Object.entries(parameters)) };
}

const databasesOf = ({ parameters }: JobStep): readonly string[] => parameters.get('DBD') ?? [];

const unloadOf = (name: string): string => `${name}.UNLOAD`;

/** A load or a reload logs nothing, so recovery needs a copy taken after it. */
function thenCopy(step: JobStep, { copy }: Values): JobStep[] {
  return copy === 'YES' ? [step, stepOf('IMGCOPY', { DBD: databasesOf(step) })] : [step];
}

/** Databases that logical relationships tie together are reorganised together. */
function reorganisation(step: JobStep, values: Values, opened: OpenDatabases): JobStep[] {
  const [name = ''] = databasesOf(step);
  const names = partnersOf(catalogOf(opened, name), name);
  const stepName = (i: number): string => (names.length > 1 ? `UNLOAD${i + 1}` : 'UNLOAD');
  const unloads = names.map((one, i) => stepOf('UNLOAD', { DBD: [one], DSN: [unloadOf(one)] }, stepName(i)));
  const reload = stepOf('RELOAD', { ...Object.fromEntries(step.parameters), DBD: names, DSN: names.map(unloadOf) });
  return [...unloads, reload, ...thenCopy(stepOf('VERIFY', { DBD: names }), values)];
}

function withUnloadFiles(step: JobStep): JobStep {
  if (step.parameters.has('DSN')) return step;
  return { ...step, parameters: new Map([...step.parameters, ['DSN', databasesOf(step).map(unloadOf)]]) };
}

const reloading = (step: JobStep, values: Values): JobStep[] => thenCopy(withUnloadFiles(step), values);

/** Each `name` is also that of an option on one of IUG's menus. */
export const UTILITIES: readonly Utility[] = [
  { name: 'load', title: 'Initial load', procedure: 'LOAD', steps: thenCopy },
  { name: 'unload', title: 'Unload', procedure: 'UNLOAD', steps: (step) => [withUnloadFiles(step)] },
  { name: 'reload', title: 'Reload', procedure: 'RELOAD', steps: reloading },
  { name: 'sequence', title: 'Reorganisation', procedure: 'RELOAD', jobName: 'REORG', steps: reorganisation },
  { name: 'verify', title: 'Verify', procedure: 'VERIFY' },
  { name: 'copy', title: 'Image copy', procedure: 'IMGCOPY' },
  { name: 'accumulate', title: 'Change accumulation', procedure: 'ACCUM' },
  { name: 'recover', title: 'Recovery', procedure: 'RECOVER' },
  { name: 'backout', title: 'Batch backout', procedure: 'BACKOUT' },
  { name: 'registry', title: 'DBRC listing', procedure: 'RMLIST' },
  { name: 'log', title: 'Log print', procedure: 'LOGPRINT' },
  { name: 'trace', title: 'Trace print', procedure: 'TRACEPRT' },
];

/** Asks for a utility's parameters, and builds its job. The answers are kept until the job is submitted or saved. */
export async function showUtility(session: IugSession, utility: Utility): Promise<void> {
  await session.panels.show(`iug/${utility.name}`, {
    resumeAs: RESUME_PREFIX + utility.name,
    text: () => styled(remindersFor(session, utility), STYLE.quiet),
    async enter(values, form) {
      const job = jobOf(session, utility, values);
      let isUsed = false;
      form.keepDefaults();
      await showJob(session, job, formatJob(job), () => {
        form.forgetUnfinished();
        isUsed = true;
      });
      return isUsed ? CLOSE : undefined;
    },
  });
}

/** The time and the names of the databases, for a utility that asks for them. */
function remindersFor({ host: { system } }: IugSession, { procedure }: Utility): string[] {
  const parameters = PROCEDURES[procedure]?.parameters ?? {};
  const takesTime = Object.values(parameters).some(({ kind }) => kind === 'time');
  const names = [...system.resources.libraries.databases.values()]
    .filter(({ dbd }) => dbd && !dbd.organisation.endsWith('INDEX'))
    .map(({ name }) => name);
  return [
    ...(takesTime ? [`It is now ${timeText(system.control.clock.now())}`] : []),
    ...('DBD' in parameters ? wrapped(`Databases: ${names.sort().join(' ')}`, TEXT_WIDTH) : []),
  ];
}

function jobOf({ host }: IugSession, utility: Utility, values: Values): Job {
  const { procedure, jobName = procedure } = utility;
  const given: Record<string, readonly string[]> = {};
  for (const [keyword, { kind }] of Object.entries(PROCEDURES[procedure]?.parameters ?? {})) {
    const typed = values[keyword]?.trim();
    if (!typed) continue;
    const items = kind === 'names' || kind === 'files' ? typed.split(/[\s,]+/).filter(Boolean) : [typed];
    const parameter = { procedure, keyword, kind };
    given[keyword] = readingField(keyword, () => items.map((item) => checkedValue(host, parameter, item)));
  }
  const step = stepOf(procedure, given);
  const steps = utility.steps?.(step, values, onlineEnvironment(host.system)) ?? [step];
  return { name: values.job || jobName, steps };
}

type Parameter = Pick<ParameterDefinition, 'kind'> & { readonly procedure: string; readonly keyword: string };

/** A time is written out in full, so that a saved job means the same on another day. */
function checkedValue(host: AdminHost, { procedure, keyword, kind }: Parameter, value: string): string {
  const { resources, control } = host.system;
  if (kind === 'time') return timeText(parseTime(value, control.clock.now()));
  if (kind === 'name' || kind === 'names') requireName(value, keyword);
  if (kind === 'file' || kind === 'files') fileFinderOf(host)(value, procedure === 'UNLOAD' ? 'write' : 'read');
  if (kind === 'number' && !/^\d+$/.test(value)) throw new UserError(`${value} is not a number.`);
  if (keyword === 'DBD') catalogOf(onlineEnvironment(host.system), value);
  if (keyword === 'DBRC') listRecon(onlineEnvironment(host.system), value);
  if (keyword === 'PSB') lookUp(resources.programs, value, 'PSB');
  return value;
}
