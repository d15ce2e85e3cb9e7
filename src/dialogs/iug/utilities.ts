// The utilities that IUG offers: the entry panel of each, and the job that it builds.

import { lookUp } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { parseTime, timeText } from '../../base/events/time-text.ts';
import { wrapped } from '../../base/text/text.ts';
import { onlineEnvironment } from '../../operations/databases/online.ts';
import { catalogOf, type OpenDatabases, partnersOf } from '../../operations/databases/open-databases.ts';
import { listRecon } from '../../operations/dbrc/list.ts';
import { formatJob, type Job, type JobStep } from '../../operations/jcl/job-text.ts';
import type { ParameterDefinition } from '../../operations/jcl/procedures.ts';
import { PROCEDURES } from '../../operations/jcl/procedures.ts';
import { fileFinderOf } from '../admin/files.ts';
import { readingField, requireName } from '../panels/form.ts';
import { STYLE, TEXT_WIDTH, type Values } from '../panels/panel.ts';
import { CLOSE, styled } from '../panels/panel-handlers.ts';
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
  /** The job's steps. By default there is one, which runs `procedure`. */
  steps?(given: JobStep['parameters'], values: Values, opened: OpenDatabases): JobStep[];
}

export const RESUME_PREFIX = 'IUG ';

const stepOf = (procedure: string, parameters: JobStep['parameters'], name = procedure): JobStep => ({
  name,
  procedure,
  parameters,
});

const forDatabases = (procedure: string, names: readonly string[]): JobStep =>
  stepOf(procedure, new Map([['DBD', names]]));
const unloadOf = (name: string): string => `${name}.UNLOAD`;

/** A load or a reload logs nothing, so recovery needs a copy taken after it. */
function thenCopy(procedure: string): NonNullable<Utility['steps']> {
  return (given, { copy }) => [
    stepOf(procedure, given),
    ...(copy === 'YES' ? [forDatabases('IMGCOPY', given.get('DBD') ?? [])] : []),
  ];
}

/** Databases that logical relationships tie together are reorganised together. */
function reorganisation(given: JobStep['parameters'], values: Values, opened: OpenDatabases): JobStep[] {
  const [name = ''] = given.get('DBD') ?? [];
  const names = partnersOf(catalogOf(opened, name), name);
  const unloads = names.map((one, i) => {
    const parameters = new Map(Object.entries({ DBD: [one], DSN: [unloadOf(one)] }));
    return stepOf('UNLOAD', parameters, names.length > 1 ? `UNLOAD${i + 1}` : 'UNLOAD');
  });
  const reload = new Map([...given, ['DBD', names], ['DSN', names.map(unloadOf)]]);
  const copy = values.copy === 'YES' ? [forDatabases('IMGCOPY', names)] : [];
  return [...unloads, stepOf('RELOAD', reload), forDatabases('VERIFY', names), ...copy];
}

function withUnloadFiles(given: JobStep['parameters']): JobStep['parameters'] {
  return given.has('DSN') ? given : new Map([...given, ['DSN', (given.get('DBD') ?? []).map(unloadOf)]]);
}

/** Each `name` is also that of an option on one of IUG's menus. */
export const UTILITIES: readonly Utility[] = [
  { name: 'load', title: 'Initial load', procedure: 'LOAD', steps: thenCopy('LOAD') },
  {
    name: 'unload',
    title: 'Unload',
    procedure: 'UNLOAD',
    steps: (given) => [stepOf('UNLOAD', withUnloadFiles(given))],
  },
  {
    name: 'reload',
    title: 'Reload',
    procedure: 'RELOAD',
    steps: (given, ...rest) => thenCopy('RELOAD')(withUnloadFiles(given), ...rest),
  },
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

function jobOf(session: IugSession, utility: Utility, values: Values): Job {
  const known = Object.entries(PROCEDURES[utility.procedure]?.parameters ?? {});
  const given = new Map<string, readonly string[]>();
  for (const [keyword, { kind }] of known) {
    const typed = values[keyword]?.trim();
    if (!typed) continue;
    const items = kind === 'names' || kind === 'files' ? typed.split(/[\s,]+/).filter(Boolean) : [typed];
    const check = (item: string): string => checkedValue(session, utility, keyword, kind, item);
    const accepted = readingField(keyword, () => items.map(check));
    given.set(keyword, accepted);
  }
  const steps = utility.steps?.(given, values, onlineEnvironment(session.host.system)) ?? [
    stepOf(utility.procedure, given),
  ];
  return { name: values.job || utility.jobName || utility.procedure, steps };
}

/** A time is written out in full, so that a saved job means the same on another day. */
function checkedValue(
  session: IugSession,
  { procedure }: Utility,
  keyword: string,
  kind: ParameterDefinition['kind'],
  value: string,
): string {
  const { resources, control } = session.host.system;
  const { programs } = resources;
  if (kind === 'time') return timeText(parseTime(value, control.clock.now()));
  if (kind === 'name' || kind === 'names') requireName(value, keyword);
  if (kind === 'file' || kind === 'files') fileFinderOf(session.host)(value, procedure === 'UNLOAD' ? 'write' : 'read');
  if (kind === 'number' && !/^\d+$/.test(value)) throw new UserError(`${value} is not a number.`);
  if (keyword === 'DBD') catalogOf(onlineEnvironment(session.host.system), value);
  if (keyword === 'DBRC') listRecon(onlineEnvironment(session.host.system), value);
  if (keyword === 'PSB') lookUp(programs, value, 'PSB');
  return value;
}
