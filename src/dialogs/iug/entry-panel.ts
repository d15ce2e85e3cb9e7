import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { wrapped } from '../../base/text/text.ts';
import { catalogOf } from '../../operations/databases/open-databases.ts';
import { listRecon } from '../../operations/recovery/dbrc/list.ts';
import { onlineEnvironment } from '../../operations/recovery/environment.ts';
import { formatJob, type Job } from '../../operations/recovery/job/job-text.ts';
import type { ParameterDefinition } from '../../operations/recovery/job/parameters.ts';
import { PROCEDURES } from '../../operations/recovery/job/procedures.ts';
import { parseTime, timeText } from '../../operations/recovery/time-text.ts';
import { fileFinderOf } from '../admin/files.ts';
import { readingField, requireName } from '../panels/form.ts';
import type { Values } from '../panels/panel.ts';
import { STYLE, TEXT_WIDTH } from '../panels/panel.ts';
import { CLOSE } from '../panels/panel-handlers.ts';
import type { IugSession } from './session.ts';
import { showJob } from './show-job.ts';
import { stepOf, type Utility } from './utilities.ts';

export const RESUME_PREFIX = 'IUG ';

/** Asks for a utility's parameters, and builds its job. The answers are kept until the job is submitted or saved. */
export async function showUtility(session: IugSession, utility: Utility): Promise<void> {
  await session.panels.show(`iug/${utility.name}`, {
    resumeAs: RESUME_PREFIX + utility.name,
    text: () => remindersFor(session, utility).map((text) => ({ text, style: STYLE.quiet })),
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
function remindersFor({ host: { tm } }: IugSession, { procedure }: Utility): string[] {
  const parameters = PROCEDURES[procedure]?.parameters ?? {};
  const takesTime = Object.values(parameters).some(({ kind }) => kind === 'time');
  const names = [...tm.resources.libraries.databases.values()]
    .filter(({ dbd }) => dbd && !dbd.organisation.endsWith('INDEX'))
    .map(({ name }) => name);
  return [
    ...(takesTime ? [`It is now ${timeText(tm.clock.now())}`] : []),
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
    const check = (item: string): string => checked(session, utility, keyword, kind, item);
    const accepted = readingField(keyword, () => items.map(check));
    given.set(keyword, accepted);
  }
  const steps = utility.steps?.(given, values, onlineEnvironment(session.host.tm)) ?? [
    stepOf(utility.procedure, given),
  ];
  return { name: values.job || utility.jobName || utility.procedure, steps };
}

/** A time is written out in full, so that a saved job means the same on another day. */
function checked(
  session: IugSession,
  { procedure }: Utility,
  keyword: string,
  kind: ParameterDefinition['kind'],
  value: string,
): string {
  const { tm } = session.host;
  const { programs } = tm.resources;
  if (kind === 'time') return timeText(parseTime(value, tm.clock.now()));
  if (kind === 'name' || kind === 'names') requireName(value, keyword);
  if (kind === 'file' || kind === 'files') fileFinderOf(session.host)(value, procedure === 'UNLOAD' ? 'write' : 'read');
  if (kind === 'number' && !/^\d+$/.test(value)) throw new UserError(`${value} is not a number.`);
  if (keyword === 'DBD') catalogOf(onlineEnvironment(tm), value);
  if (keyword === 'DBRC') listRecon(onlineEnvironment(tm), value);
  if (keyword === 'PSB' && !programs.has(value)) {
    throw new UserError(`There is no PSB ${value}. ${didYouMean(value, programs.keys()) ?? ''}`);
  }
  return value;
}
