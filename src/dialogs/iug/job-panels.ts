import { UserError } from '../../base/errors/user-error.ts';
import { wrapped } from '../../base/text/text.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import { parseJob } from '../../operations/recovery/job/job-text.ts';
import { RETURN_CODE } from '../../operations/recovery/job/run-job.ts';
import { timeText } from '../../operations/recovery/time-text.ts';
import { idOf, type ListedJob, outcomeOf } from '../admin/job-list.ts';
import { STYLE, TEXT_WIDTH } from '../panels/panel.ts';
import { offlineDatabasesOf } from './job-effects.ts';
import type { IugSession } from './session.ts';

const TO_THE_SECOND = 'YYYY-MM-DD hh:mm:ss'.length;
const FAILURE = /RC=08$|NOT RUN$/;

const hasFailed = ({ status, returnCode = 0 }: ListedJob): boolean =>
  status === 'INTERRUPTED' || returnCode >= RETURN_CODE.failed;

function styleOf(job: ListedJob): FieldAttributes | undefined {
  if (hasFailed(job)) return STYLE.fault;
  return job.status === 'ENDED' ? undefined : STYLE.notice;
}

/** A long sentence goes on in the next row. A line in columns stays whole, to be scrolled sideways. */
function folded(line: string): string[] {
  const text = line.trimStart();
  const indent = ' '.repeat(line.length - text.length);
  if (line.length <= TEXT_WIDTH || text.includes('  ') || indent.length > TEXT_WIDTH / 2) return [line];
  return wrapped(text, TEXT_WIDTH - indent.length).map((piece) => indent + piece);
}

export async function showJobList(session: IugSession): Promise<void> {
  const { panels, host } = session;
  const { jobs } = host;
  await panels.show<ListedJob>('iug/jobs', {
    nextChange: () => jobs.nextEnd,
    rows: () =>
      jobs.all.map((job) => ({
        item: job,
        key: idOf(job),
        style: styleOf(job),
        cells: {
          id: idOf(job),
          name: job.name,
          owner: job.owner,
          submitted: timeText(job.submittedAt).slice(0, TO_THE_SECOND),
          outcome: outcomeOf(job),
        },
      })),
    lineCommands: {
      S: (job) => showOutput(session, job),
      J: ({ name, cards }) => panels.browse(`Job ${name}`, cards),
      C: (job) => {
        host.requireAuthority('Cancelling a job');
        jobs.cancel(job);
      },
      P: async (job) => {
        host.requireAuthority('Purging a job');
        if (await panels.confirm('Purge a job', [`This deletes the output of ${idOf(job)}.`])) jobs.purge(job);
      },
    },
  });
}

/** A listing may quote any user's messages from the log, so it needs the same authority as the job. */
export async function showOutput({ panels, host }: IugSession, job: ListedJob): Promise<void> {
  const { jobs, tm } = host;
  host.requireAuthority("Reading a job's output");
  const replaced = offlineDatabasesOf(parseJob(job.cards, idOf(job)));
  const stopped = (): string => replaced.filter((name) => tm.resources.databases.get(name)?.has('STOPPED')).join(' ');
  const isOver = (): boolean => job.status !== 'QUEUED' && job.status !== 'RUNNING';
  const canStart = (): boolean => isOver() && stopped() !== '';
  await panels.show('iug/output', {
    offers: canStart,
    nextChange: () => (isOver() ? undefined : jobs.nextEnd),
    variables: () => ({
      job: `${idOf(job)} ${job.name}`,
      outcome: outcomeOf(job),
      advice: canStart() ? `Still offline. PF9 enters /START DATABASE ${stopped()}` : '',
    }),
    text: () => job.output.flatMap(folded).map((text) => (FAILURE.test(text) ? { text, style: STYLE.fault } : text)),
    commands: {
      START: async () => {
        const names = stopped();
        if (!isOver()) throw new UserError('Let the job end first.');
        if (!names) throw new UserError('This job left nothing offline.');
        await host.operate(`/START DATABASE ${names}`);
        const failures = replaced.flatMap((name) => tm.resources.databases.get(name)?.allocationFailure ?? []);
        if (stopped()) throw new UserError(failures[0] ?? `${stopped()} could not be started.`);
        panels.tell(`Back in service: ${names}.`);
      },
    },
  });
}
