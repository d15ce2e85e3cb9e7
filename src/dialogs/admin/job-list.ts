import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { messageOf, UserError } from '../../base/errors/index.ts';
import { zeroPadded } from '../../base/text/index.ts';
import { namesIn, parseJsonObject } from '../../db/store/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';
import { saveFile } from './files.ts';

const LIMITS = { jobs: 50, unfinished: 10, firstLines: 4000, lastLines: 1000, lineLength: 500 };
const FILE_NAME = /^job\d+\.json$/;

const Stored = v.object({
  version: v.literal(1),
  number: v.pipe(v.number(), v.integer()),
  name: v.string(),
  owner: v.string(),
  /** Milliseconds since 1970. */
  submittedAt: v.number(),
  status: v.picklist(['QUEUED', 'RUNNING', 'ENDED', 'CANCELLED', 'INTERRUPTED']),
  returnCode: v.optional(v.number()),
  cards: v.array(v.string()),
  output: v.array(v.string()),
});

export type ListedJob = v.InferOutput<typeof Stored>;

/** Runs a job, and resolves with its return code. */
type JobWork = (list: (line: string) => void, signal: AbortSignal) => Promise<number>;

/** The jobs submitted from panels. They run one at a time, and the latest are kept in the data folder. */
export class JobList {
  readonly #folder: string;
  /** In the order in which they run. */
  readonly #unfinished = new Map<ListedJob, { cancel: AbortController; ended: Promise<void> }>();
  #jobs: ListedJob[] | undefined;
  #last: Promise<void> = Promise.resolve();

  constructor(private readonly system: OnlineSystem) {
    this.#folder = join(system.control.store.folder, 'jobs');
  }

  /** Newest first. */
  get all(): readonly ListedJob[] {
    this.#jobs ??= this.#load();
    return this.#jobs;
  }

  /** Resolves when the next job ends. Undefined if none is under way. */
  get nextEnd(): Promise<void> | undefined {
    return this.#unfinished.values().next().value?.ended;
  }

  submit(about: Pick<ListedJob, 'name' | 'owner' | 'cards'>, work: JobWork): ListedJob {
    if (this.#unfinished.size >= LIMITS.unfinished)
      throw new UserError('Too many jobs are waiting. Try again when one has ended.');
    const { control, scheduler } = this.system;
    const number = (this.all[0]?.number ?? 0) + 1;
    const submittedAt = +control.clock.now();
    const job: ListedJob = { version: 1, number, ...about, submittedAt, status: 'QUEUED', output: [] };
    const cancel = new AbortController();
    this.#save(job);
    this.#jobs = [job, ...this.all];
    for (const old of this.all.slice(LIMITS.jobs)) this.purge(old);
    const signal = AbortSignal.any([cancel.signal, scheduler.halted]);
    this.#last = control.track(this.#last.then(() => this.#run(job, work, signal))).catch(control.fail);
    this.#unfinished.set(job, { cancel, ended: this.#last });
    return job;
  }

  cancel(job: ListedJob): void {
    const cancel = this.#unfinished.get(job)?.cancel;
    if (!cancel) throw new UserError(`${idOf(job)} has ended already.`);
    cancel.abort();
  }

  purge(job: ListedJob): void {
    if (this.#unfinished.has(job)) throw new UserError(`${idOf(job)} has not ended. C cancels it.`);
    rmSync(this.#pathOf(job), { force: true });
    this.#jobs = this.all.filter((other) => other !== job);
  }

  async #run(job: ListedJob, work: JobWork, signal: AbortSignal): Promise<void> {
    const list = boundedWriter(job.output);
    job.status = 'RUNNING';
    try {
      job.returnCode = await work(list, signal);
      job.status = signal.aborted && job.returnCode > 0 ? 'CANCELLED' : 'ENDED';
    } catch (thrown) {
      list(messageOf(thrown));
      job.status = 'INTERRUPTED';
    }
    this.#unfinished.delete(job);
    this.#report(job);
  }

  #report(job: ListedJob): void {
    const { console, isUp } = this.system.control;
    if (!isUp) return;
    console.post(`${idOf(job)} ${job.name} of ${job.owner}: ${outcomeOf(job)}`);
    try {
      this.#save(job);
    } catch (thrown) {
      console.post(messageOf(thrown));
    }
  }

  #save(job: ListedJob): void {
    saveFile(this.system.control.store.disk, this.#pathOf(job), JSON.stringify(job));
  }

  /** A job whose file still says QUEUED was interrupted by a crash. */
  #load(): ListedJob[] {
    return namesIn(this.#folder)
      .filter((name) => FILE_NAME.test(name))
      .map((name) => parseJsonObject(readFileSync(join(this.#folder, name), 'utf8')))
      .filter((job) => v.is(Stored, job))
      .map((job): ListedJob => (job.status === 'QUEUED' ? { ...job, status: 'INTERRUPTED' } : job))
      .sort((a, b) => b.number - a.number);
  }

  #pathOf(job: ListedJob): string {
    return join(this.#folder, `${idOf(job).toLowerCase()}.json`);
  }
}

export const idOf = ({ number }: ListedJob): string => `JOB${zeroPadded(number, 5)}`;

export function outcomeOf({ status, returnCode }: ListedJob): string {
  return returnCode === undefined ? status : `${status} RC=${zeroPadded(returnCode, 2)}`;
}

/** Keeps the start and the end of a long listing, and counts the lines that are dropped between them. */
function boundedWriter(lines: string[]): (line: string) => void {
  let dropped = 0;
  return (line) => {
    lines.push(line.slice(0, LIMITS.lineLength));
    if (lines.length <= LIMITS.firstLines + LIMITS.lastLines) return;
    // The first time, the note itself takes the place of a line.
    dropped += dropped === 0 ? 2 : 1;
    lines.splice(LIMITS.firstLines, 2, `... ${dropped} lines are left out. imslab job prints them all.`);
  };
}
