// The panels that show, save and submit a job, and that list jobs and their output.

import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { wrapped } from '../../base/text/index.ts';
import type { OpenDatabases } from '../../operations/databases/index.ts';
import { catalogOf, inService, onlineEnvironment, partnersOf } from '../../operations/databases/index.ts';
import type { FileFinder, Job, JobStep } from '../../operations/jcl/index.ts';
import { checkJob, parseJob, RETURN_CODE, runJob } from '../../operations/jcl/index.ts';
import { fileFinderOf, fileNameFor, idOf, type ListedJob, outcomeOf, saveAs } from '../admin/index.ts';
import { CLOSE, noticeLines, STYLE, type TableRow, TEXT_WIDTH, type TextLine } from '../panels/index.ts';
import type { IugSession } from './iug.ts';

export const JOB_EXTENSION = 'jcl';

const TO_THE_SECOND = 'YYYY-MM-DD hh:mm:ss'.length;
const FAILURE = /RC=08$|NOT RUN$/;

const NEEDING_OFFLINE = ['LOAD', 'RELOAD', 'RECOVER'];

type Cards = readonly string[];

/** Shows a job, to save or submit. `onUse` is called as soon as the user has done either. */
export async function showJob(session: IugSession, job: Job, cards: Cards, onUse = () => {}): Promise<void> {
  const { panels, host } = session;
  checkJob(job, host.system.control.clock.now());
  await panels.show('iug/job', {
    variables: () => ({ name: job.name }),
    text: () => [...cards, '', ...offlineNotice(stillOnline(session, job))],
    offers: (command) => command !== 'OFFLINE' || stillOnline(session, job).length > 0,
    commands: {
      OFFLINE: () => takeOffline(session, job),
      SAVE: async () => {
        host.requireAuthority('Saving a job');
        const path = await saveAs(panels, host, fileNameFor(job.name, JOB_EXTENSION), `${cards.join('\n')}\n`);
        if (!path) return;
        panels.tell(`Saved for option 6. With IMS down, and the same --app and --data: imslab job ${path}`);
        onUse();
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

function offlineNotice(names: readonly string[]): TextLine[] {
  if (names.length === 0) return [];
  const how = `The command is /DBRECOVERY DATABASE ${names.join(' ')}, and PF2 enters it for you.`;
  return [`This job needs ${names.join(' and ')} offline.`, how].flatMap(noticeLines);
}

async function takeOffline(session: IugSession, job: Job): Promise<void> {
  const names = stillOnline(session, job);
  if (names.length === 0) throw new UserError('Nothing more has to be taken offline for this job.');
  await session.host.operate(`/DBRECOVERY DATABASE ${names.join(' ')}`);
  session.panels.tell(`${names.join(' and ')} taken offline. PF5 submits the job.`);
}

async function submit(session: IugSession, job: Job, cards: Cards): Promise<ListedJob | undefined> {
  const { panels, host } = session;
  host.requireAuthority('Submitting a job');
  const findFile = fileFinderOf(host);
  const online = stillOnline(session, job);
  if (online.length > 0) throw new UserError(`Not submitted: ${online.join(' and ')} must be offline first.`);
  const losses = job.steps.flatMap((step) => lossOf(step, findFile, onlineEnvironment(host.system)) ?? []);
  if (losses.length > 0 && !(await panels.confirm(`Submit job ${job.name}`, losses))) return undefined;
  // The user may have lost the role while the confirmation was shown.
  host.requireAuthority('Submitting a job');
  const { user, name } = panels.terminal.lterm;
  return host.jobs.submit({ name: job.name, owner: user ?? name, cards: [...cards] }, (list, signal) =>
    runJob(onlineEnvironment(host.system), job, { list, signal, findFile }),
  );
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
    rows: () => jobs.all.map(jobRow),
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

function jobRow(job: ListedJob): TableRow<ListedJob> {
  const { name, owner, status, returnCode = 0 } = job;
  const submitted = timeText(job.submittedAt).slice(0, TO_THE_SECOND);
  const row = { item: job, key: idOf(job), cells: { id: idOf(job), name, owner, submitted, outcome: outcomeOf(job) } };
  if (status === 'INTERRUPTED' || returnCode >= RETURN_CODE.failed) return { ...row, style: STYLE.fault };
  return status === 'ENDED' ? row : { ...row, style: STYLE.notice };
}

/** A listing may quote any user's messages from the log, so it needs the same authority as the job. */
async function showOutput({ panels, host }: IugSession, job: ListedJob): Promise<void> {
  const { resources } = host.system;
  host.requireAuthority("Reading a job's output");
  const replaced = offlineDatabasesOf(parseJob(job.cards, idOf(job)));
  const stopped = (): string => replaced.filter((name) => resources.databases.get(name)?.has('STOPPED')).join(' ');
  const isOver = (): boolean => job.status !== 'QUEUED' && job.status !== 'RUNNING';
  const canStart = (): boolean => isOver() && stopped() !== '';
  await panels.show('iug/output', {
    offers: canStart,
    nextChange: () => (isOver() ? undefined : host.jobs.nextEnd),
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

/** A warning, if the step destroys data. */
function lossOf(step: JobStep, findFile: FileFinder, opened: OpenDatabases): string | undefined {
  const [databases, [file = '']] = [namesOf(step, 'DBD').join(' and '), valuesOf(step, 'DSN')];
  const says = (keyword: string, answer: string): boolean => namesOf(step, keyword)[0] === answer;
  const { procedure, parameters } = step;
  if (procedure === 'LOAD' && says('REPLACE', 'YES')) return `LOAD replaces all the data in ${databases}.`;
  if (procedure === 'UNLOAD' && existsSync(findFile(file, 'write'))) return `UNLOAD replaces the file ${file}.`;
  if (procedure === 'BACKOUT') return `BACKOUT undoes committed changes of ${namesOf(step, 'PSB')}.`;
  if (procedure === 'RELOAD') {
    const dropped = says('DISCARD', 'YES') ? ' What the DBD no longer has is dropped.' : '';
    return `RELOAD replaces all the data in ${databases}.${dropped}`;
  }
  if (procedure !== 'RECOVER') return undefined;
  const isPartial = says('LOG', 'NO') || parameters.has('TIME') || parameters.has('UNIT');
  const lost = isPartial ? ' All later changes are lost.' : '';
  return `RECOVER rebuilds ${databases} from an image copy${relativesOf(step, opened)}.${lost}`;
}

/** A recovery includes every database that a logical relationship ties to one that it names. */
function relativesOf(step: JobStep, opened: OpenDatabases): string {
  const named = namesOf(step, 'DBD');
  const all = new Set(named.flatMap((name) => partnersOf(catalogOf(opened, name), name)));
  const others = [...all].filter((name) => !named.includes(name));
  return others.length > 0 ? `, and also the logically related ${others.join(' and ')}` : '';
}
