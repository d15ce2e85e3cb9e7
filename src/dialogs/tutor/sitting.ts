import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../base/errors/user-error.ts';
import { Channel } from '../../base/events/channel.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { Profile } from '../panels/profile.ts';
import { Attempt } from './checks/attempt.ts';
import type { Happening } from './checks/happenings.ts';
import { isQuestion, type Lesson, type Page, type Task } from './lesson/lesson.ts';
import type { Bar, News } from './overlay/bar-text.ts';
import type { Practice } from './practice/practice.ts';
import { progressOf, saveStanding } from './progress.ts';
import { unmarked } from './views/prose.ts';

/** A lesson under way: the page that the learner has reached, and the work on its task. */
export class Sitting {
  readonly lesson: Lesson;
  readonly practice: Practice | undefined;
  /** The page or the news has changed. */
  readonly changes = new Channel<void>();
  news: News | undefined;
  /** What the learner has written on the flow pad for this task. */
  padSteps: readonly string[] | undefined;
  readonly #tm: TransactionManager;
  readonly #profile: Profile;
  #index = 0;
  #skipped: number[] = [];
  /** The page has been set up. One with text is not, until the learner comes to read it. */
  #isBegun = false;
  #attempt: Attempt | undefined;
  #isJudgementDue = false;

  constructor(lesson: Lesson, practice: Practice | undefined, tm: TransactionManager, profile: Profile) {
    this.lesson = lesson;
    this.practice = practice;
    this.#tm = tm;
    this.#profile = profile;
  }

  /** That of the page reached. It is the number of pages once the lesson is finished. */
  get index(): number {
    return this.#index;
  }

  get page(): Page | undefined {
    return this.lesson.pages[this.#index];
  }

  get skippedTasks(): number {
    return this.#skipped.length;
  }

  get bar(): Bar {
    const task = this.#attempt && this.page?.task;
    const tasks = this.lesson.pages.flatMap((page) => page.task ?? []);
    const text = task && `Task ${tasks.indexOf(task) + 1}/${tasks.length}: ${task.text}`;
    const news = this.news && { ...this.news, text: unmarked(this.news.text) };
    return { task: text && unmarked(text), isQuestion: task && isQuestion(task), news };
  }

  /** Goes to where the learner left off, or to the nearest page before it that can do with fresh data. */
  async resume(): Promise<void> {
    const { page = 0, skipped = [] } = progressOf(this.#profile).get(this.lesson.id) ?? {};
    const index = Math.max(
      0,
      this.lesson.pages.findLastIndex(({ follows }, i) => i <= page && !follows),
    );
    await this.startAt(index, skipped);
    if (index > 0) this.news = { kind: 'hint', text: `Welcome back. ${this.lesson.note ?? ''}` };
  }

  async startAt(index: number, skipped: readonly number[] = []): Promise<void> {
    this.end();
    await this.practice?.reset();
    this.#skipped = skipped.filter((page) => page < index);
    this.#turnTo(index, undefined);
  }

  /** The learner has the page in view. */
  async begin(): Promise<void> {
    const { page, practice } = this;
    if (this.#isBegun || !page) return;
    this.#isBegun = true;
    this.#attempt = page.task && new Attempt(page.task);
    for (const step of page.setUp) if (practice) await step(practice);
    this.changes.emit();
  }

  /** Leaves a page that has no task, or skips its task. */
  turnPage(): void {
    if (this.page?.task) this.#skipped.push(this.#index);
    if (this.page) this.#turnTo(this.#index + 1, undefined);
  }

  /** The learner has seen it, and has moved on. */
  dropPraise(): void {
    if (this.news?.kind === 'done') this.news = undefined;
  }

  end(): void {
    this.#attempt = undefined;
  }

  /** Judges once a burst of happenings is over. Until it has, the system is not quiet, so a flow sees the verdict. */
  hear(happening: Happening): void {
    this.#attempt?.hear(happening);
    if (this.#attempt && happening.kind === 'key') this.dropPraise();
    if (!this.#attempt || this.#isJudgementDue) return;
    this.#isJudgementDue = true;
    const judged = nextTurn().then(() => {
      this.#isJudgementDue = false;
      return this.judge();
    });
    this.#tm.activity.track(judged).catch(this.#tm.fail);
  }

  /** A fault in the lesson, such as a check on a segment that does not exist, is shown as a hint. */
  async judge(): Promise<void> {
    const attempt = this.#attempt;
    if (!attempt || !this.#tm.isRunning) return;
    try {
      const verdict = await attempt.judge(this.#tm);
      if (attempt !== this.#attempt) return;
      if (verdict.isDone) this.#turnTo(this.#index + 1, praiseFor(this.page?.task));
      else this.#advise(verdict.hint && `Not yet. ${verdict.hint}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#advise(`The tutor cannot go on: ${error.message}`);
    }
  }

  #advise(text: string | undefined): void {
    if (text === this.news?.text || (!text && this.news?.kind !== 'hint')) return;
    this.news = text ? { kind: 'hint', text } : undefined;
    this.changes.emit();
  }

  #turnTo(index: number, praise: string | undefined): void {
    const page = this.lesson.pages[index];
    const before = progressOf(this.#profile).get(this.lesson.id);
    // In a lesson that is taken again, a task stays skipped until the learner has got past it.
    const ahead = page && before?.isFinished ? before.skipped.filter((skipped) => skipped >= index) : [];
    saveStanding(this.#profile, this.lesson.id, {
      page: page && index,
      skipped: [...this.#skipped, ...ahead],
      isFinished: !page || (before?.isFinished ?? false),
    });
    this.#index = index;
    this.padSteps = undefined;
    this.news = praise ? { kind: 'done', text: praise.trim() } : undefined;
    this.#isBegun = page?.text.length === 0 && page.setUp.length === 0;
    this.#attempt = this.#isBegun && page?.task ? new Attempt(page.task) : undefined;
    this.changes.emit();
  }
}

/** An answer is followed at once by the next task, so its praise must not seem to be for that one. */
function praiseFor(task: Task | undefined): string {
  return `${task && isQuestion(task) ? 'Right answer!' : 'Done!'} ${task?.remark ?? ''}`;
}
