// The panels that show, save and submit a job, and that list jobs and their output.

import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors/user-error.ts';
import { timeText } from '../../base/events/time-text.ts';
import { wrapped } from '../../base/text/text.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import { inService, onlineEnvironment } from '../../operations/databases/online.ts';
import { catalogOf, type OpenDatabases, partnersOf } from '../../operations/databases/open-databases.ts';
import type { FileFinder } from '../../operations/jcl/job-files.ts';
import { type Job, type JobStep, parseJob } from '../../operations/jcl/job-text.ts';
import { checkJob, RETURN_CODE, runJob } from '../../operations/jcl/run-job.ts';
import { fileFinderOf, fileNameFor, mayReplace, saveFile } from '../admin/files.ts';
import { idOf, type ListedJob, outcomeOf } from '../admin/job-list.ts';
import { STYLE, TEXT_WIDTH } from '../panels/panel.ts';
import { CLOSE, type TextLine } from '../panels/panel-handlers.ts';
import { noticeLines } from '../panels/panels.ts';
import type { IugSession } from './iug.ts';

export const JOB_EXTENSION = 'jcl';

const TO_THE_SECOND = 'YYYY-MM-DD hh:mm:ss'.length;
const FAILURE = /RC=08$|NOT RUN$/;

const NEEDING_OFFLINE = ['LOAD', 'RELOAD', 'RECOVER'];

/** Shows a job, to save or submit. `onUse` is called as soon as the user has done either. */
export async function showJob(
  session: IugSession,
  job: Job,
  cards: readonly string[],
  onUse = () => {},
): Promise<void> {
  const { panels, host } = session;
  checkJob(job, host.system.control.clock.now());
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

function stillOnline({ host: { system } }: IugSession, job: Job): string[] {
  return offlineDatabasesOf(job).filter((name) => inService(system, name));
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
  if (!(await mayReplace(panels, path))) return false;
  saveFile(host.disk, path, `${cards.join('\n')}\n`);
  panels.tell(`Saved for option 6. With IMS down, and the same --app and --data: imslab job ${path}`);
  return true;
}

async function submit(session: IugSession, job: Job, cards: readonly string[]): Promise<ListedJob | undefined> {
  const { panels, host } = session;
  host.requireAuthority('Submitting a job');
  const findFile = fileFinderOf(host);
  const online = stillOnline(session, job);
  if (online.length > 0) throw new UserError(`Not submitted: ${online.join(' and ')} must be offline first.`);
  const losses = lossesOf(job, findFile, onlineEnvironment(host.system));
  if (losses.length > 0 && !(await panels.confirm(`Submit job ${job.name}`, losses))) return undefined;
  // The user may have lost the role while the confirmation was shown.
  host.requireAuthority('Submitting a job');
  const { user, name } = panels.terminal.lterm;
  return host.jobs.submit({ name: job.name, owner: user ?? name, cards: [...cards] }, (list, signal) =>
    runJob(onlineEnvironment(host.system), job, { list, signal, findFile }),
  );
}

const hasFailed = ({ status, returnCode = 0 }: ListedJob): boolean =>
  status === 'INTERRUPTED' || returnCode >= RETURN_CODE.failed;

function styleOf(job: ListedJob): FieldAttributes | undefined {
  if (hasFailed(job)) return STYLE.fault;
  return job.status === 'ENDED' ? undefined : STYLE.notice;
}

/** Wraps a long sentence. A line of a table is not wrapped, and can be scrolled sideways. */
function wrappedOutput(line: string): string[] {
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
async function showOutput({ panels, host }: IugSession, job: ListedJob): Promise<void> {
  const { jobs } = host;
  const { resources } = host.system;
  host.requireAuthority("Reading a job's output");
  const replaced = offlineDatabasesOf(parseJob(job.cards, idOf(job)));
  const stopped = (): string => replaced.filter((name) => resources.databases.get(name)?.has('STOPPED')).join(' ');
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
    text: () =>
      job.output.flatMap(wrappedOutput).map((text) => (FAILURE.test(text) ? { text, style: STYLE.fault } : text)),
    commands: {
      START: async () => {
        const names = stopped();
        if (!isOver()) throw new UserError('Wait for the job to end.');
        if (!names) throw new UserError('This job left nothing offline.');
        await host.operate(`/START DATABASE ${names}`);
        const failures = replaced.flatMap((name) => resources.databases.get(name)?.allocationFailure ?? []);
        if (stopped()) throw new UserError(failures[0] ?? `${stopped()} could not be started.`);
        panels.tell(`Back in service: ${names}.`);
      },
    },
  });
}

const valuesOf = ({ parameters }: JobStep, keyword: string): readonly string[] => parameters.get(keyword) ?? [];
const namesOf = (step: JobStep, keyword: string): string[] => valuesOf(step, keyword).map((name) => name.toUpperCase());

/** The databases whose files a job replaces, and which must be offline for it. */
function offlineDatabasesOf({ steps }: Job): string[] {
  const replacing = steps.filter(({ procedure }) => NEEDING_OFFLINE.includes(procedure));
  return [...new Set(replacing.flatMap((step) => namesOf(step, 'DBD')))];
}

/** A warning for each step that destroys data. */
function lossesOf({ steps }: Job, findFile: FileFinder, opened: OpenDatabases): string[] {
  return steps.flatMap((step) => lossOf(step, findFile, opened) ?? []);
}

function lossOf(step: JobStep, findFile: FileFinder, opened: OpenDatabases): string | undefined {
  const [databases, [file = '']] = [namesOf(step, 'DBD').join(' and '), valuesOf(step, 'DSN')];
  const says = (keyword: string, answer: string): boolean => namesOf(step, keyword)[0] === answer;
  switch (step.procedure) {
    case 'LOAD':
      return says('REPLACE', 'YES') ? `LOAD replaces all the data in ${databases}.` : undefined;
    case 'UNLOAD':
      return existsSync(findFile(file, 'write')) ? `UNLOAD replaces the file ${file}.` : undefined;
    case 'RELOAD': {
      const dropped = says('DISCARD', 'YES') ? ' What the DBD no longer has is dropped.' : '';
      return `RELOAD replaces all the data in ${databases}.${dropped}`;
    }
    case 'RECOVER': {
      const isPartial = says('LOG', 'NO') || step.parameters.has('TIME') || step.parameters.has('UNIT');
      const lost = isPartial ? ' All later changes are lost.' : '';
      return `RECOVER rebuilds ${databases} from an image copy${relativesOf(step, opened)}.${lost}`;
    }
    case 'BACKOUT':
      return `BACKOUT undoes committed changes of ${namesOf(step, 'PSB')}.`;
    default:
      return undefined;
  }
}

/** A recovery includes every database that a logical relationship ties to one that it names. */
function relativesOf(step: JobStep, opened: OpenDatabases): string {
  const named = namesOf(step, 'DBD');
  const all = new Set(named.flatMap((name) => partnersOf(catalogOf(opened, name), name)));
  const others = [...all].filter((name) => !named.includes(name));
  return others.length > 0 ? `, and also the logically related ${others.join(' and ')}` : '';
}
