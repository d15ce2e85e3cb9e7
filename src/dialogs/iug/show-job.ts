import { UserError } from '../../base/errors/user-error.ts';
import { onlineEnvironment } from '../../operations/recovery/environment.ts';
import type { Job } from '../../operations/recovery/job/job-text.ts';
import { checkJob, runJob } from '../../operations/recovery/job/run-job.ts';
import { inService } from '../../operations/recovery/out-of-service.ts';
import { fileFinderOf, fileNameFor, replaceAfterAsking } from '../admin/files.ts';
import type { ListedJob } from '../admin/job-list.ts';
import { CLOSE, type TextLine } from '../panels/panel-handlers.ts';
import { noticeLines } from '../panels/panels.ts';
import { lossesOf, offlineDatabasesOf } from './job-effects.ts';
import { showOutput } from './job-panels.ts';
import type { IugSession } from './session.ts';

export const JOB_EXTENSION = 'jcl';

/** Shows a job, to save or submit. `onUse` is called as soon as the user has done either. */
export async function showJob(
  session: IugSession,
  job: Job,
  cards: readonly string[],
  onUse = () => {},
): Promise<void> {
  const { panels, host } = session;
  checkJob(job, host.tm.clock.now());
  await panels.show('iug/job', {
    variables: () => ({ name: job.name }),
    text: () => [...cards, '', ...offlineNotice(session, job)],
    offers: (command) => command !== 'OFFLINE' || stillOnline(session, job).length > 0,
    commands: {
      OFFLINE: () => takeOffline(session, job),
      SAVE: async () => {
        if (await save(session, job.name, cards)) onUse();
      },
      SUBMIT: async () => {
        const listed = await submit(session, job, cards);
        if (!listed) return undefined;
        onUse();
        await showOutput(session, listed);
        return CLOSE;
      },
    },
  });
}

function stillOnline({ host: { tm } }: IugSession, job: Job): string[] {
  return offlineDatabasesOf(job).filter((name) => inService(tm, name));
}

function offlineNotice(session: IugSession, job: Job): TextLine[] {
  const names = stillOnline(session, job);
  const lines = [
    `This job needs ${names.join(' and ')} offline.`,
    `The command is /DBRECOVERY DATABASE ${names.join(' ')}, and PF2 enters it for you.`,
  ];
  return names.length > 0 ? lines.flatMap(noticeLines) : [];
}

async function takeOffline(session: IugSession, job: Job): Promise<void> {
  const names = stillOnline(session, job);
  if (names.length === 0) throw new UserError('Nothing more has to be taken offline for this job.');
  await session.host.operate(`/DBRECOVERY DATABASE ${names.join(' ')}`);
  session.panels.tell(`${names.join(' and ')} taken offline. PF5 submits the job.`);
}

async function save({ panels, host }: IugSession, name: string, cards: readonly string[]): Promise<boolean> {
  host.requireAuthority('Saving a job');
  const path = fileFinderOf(host)(fileNameFor(name, JOB_EXTENSION), 'write');
  const isSaved = await replaceAfterAsking(panels, host.disk, path, `${cards.join('\n')}\n`);
  if (isSaved) panels.tell(`Saved for option 6. With IMS down, and the same --app and --data: imslab job ${path}`);
  return isSaved;
}

async function submit(session: IugSession, job: Job, cards: readonly string[]): Promise<ListedJob | undefined> {
  const { panels, host } = session;
  host.requireAuthority('Submitting a job');
  const findFile = fileFinderOf(host);
  const online = stillOnline(session, job);
  if (online.length > 0) throw new UserError(`Not submitted: ${online.join(' and ')} must be offline first.`);
  const losses = lossesOf(job, findFile, onlineEnvironment(host.tm));
  if (losses.length > 0 && !(await panels.confirm(`Submit job ${job.name}`, losses))) return undefined;
  // The user may have lost the role while the question was up.
  host.requireAuthority('Submitting a job');
  const { user, name } = panels.terminal.lterm;
  return host.jobs.submit({ name: job.name, owner: user ?? name, cards: [...cards] }, (list, signal) =>
    runJob(onlineEnvironment(host.tm), job, { list, signal, findFile }),
  );
}
