// A lesson under way, and the progress that is stored for it.

import { setImmediate as nextTurn } from 'node:timers/promises';
import * as v from 'valibot';
import { UserError } from '../../base/errors/index.ts';
import { Channel } from '../../base/events/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';
import type { Profile } from '../panels/index.ts';
import type { LearnerEvent } from './learner-events.ts';
import type { Clause, LessonCondition } from './lesson/conditions.ts';
import { isQuestion, type Lesson, type LessonPage, type LessonTask } from './lesson/lesson.ts';
import type { Bar, Feedback } from './overlay/bar.ts';
import type { Practice } from './practice.ts';
import { unmarked } from './views/prose.ts';

const ENTRY = 'tutor';
const Count = v.pipe(v.number(), v.integer(), v.minValue(0));
const LessonProgressSchema = v.object({
  /** The index of the page reached, while the lesson is unfinished. */
  page: v.optional(Count),
  /** The indexes of the pages whose tasks were skipped. */
  skipped: v.optional(v.array(Count), []),
  isFinished: v.optional(v.boolean(), false),
});
const ProgressSchema = v.record(v.string(), LessonProgressSchema);

export type LessonProgress = v.InferOutput<typeof LessonProgressSchema>;
export type Progress = Map<string, LessonProgress>;

/** A move is one action of the learner (a key, an answer or a run of the flow pad) and the events that it causes. */
const MOVES: readonly LearnerEvent['kind'][] = ['key', 'answer', 'flow'];

/** A lesson under way: the page that the learner has reached, and the work on its task. */
export class LessonSession {
  /** The page or the feedback has changed. */
  readonly changes = new Channel<void>();
  feedback: Feedback | undefined;
  /** What the learner has written on the flow pad for this task. */
  padSteps: readonly string[] | undefined;
  /** The index of the page reached. It is the number of pages once the lesson is finished. */
  index = 0;
  /** The indexes of the pages whose tasks were skipped. */
  skipped: number[] = [];
  /** The page's set-up has run. For a page with text, that waits until the learner opens the page. */
  #isBegun = false;
  #attempt: Attempt | undefined;
  #isEvaluationDue = false;

  constructor(
    readonly lesson: Lesson,
    readonly practice: Practice | undefined,
    private readonly system: OnlineSystem,
    private readonly profile: Profile,
  ) {}

  get page(): LessonPage | undefined {
    return this.lesson.pages[this.index];
  }

  get bar(): Bar {
    const task = this.#attempt && this.page?.task;
    const tasks = this.lesson.pages.flatMap((page) => page.task ?? []);
    const text = task && `Task ${tasks.indexOf(task) + 1}/${tasks.length}: ${task.text}`;
    const feedback = this.feedback && { ...this.feedback, text: unmarked(this.feedback.text) };
    return { task: text && unmarked(text), isQuestion: task && isQuestion(task), feedback };
  }

  /** Goes to where the learner left off, or to the nearest page before it that works on fresh data. */
  async resume(): Promise<void> {
    const { page = 0, skipped = [] } = progressOf(this.profile).get(this.lesson.id) ?? {};
    const fresh = this.lesson.pages.findLastIndex(({ follows }, i) => i <= page && !follows);
    await this.startAt(Math.max(0, fresh), skipped);
    if (fresh > 0) this.feedback = { kind: 'hint', text: `Welcome back. ${this.lesson.note ?? ''}` };
  }

  async startAt(index: number, skipped: readonly number[] = []): Promise<void> {
    this.end();
    await this.practice?.reset();
    this.skipped = skipped.filter((page) => page < index);
    this.#turnTo(index);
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
    if (this.page?.task) this.skipped.push(this.index);
    if (this.page) this.#turnTo(this.index + 1);
  }

  /** Removes the "Done!" message, once the learner has moved on. */
  clearPraise(): void {
    if (this.feedback?.kind === 'done') this.feedback = undefined;
  }

  end(): void {
    this.#attempt = undefined;
  }

  /** Evaluates the task once after a burst of events. The work is tracked, so that a flow waits for the result. */
  observe(event: LearnerEvent): void {
    this.#attempt?.observe(event);
    if (this.#attempt && event.kind === 'key') this.clearPraise();
    if (!this.#attempt || this.#isEvaluationDue) return;
    this.#isEvaluationDue = true;
    const evaluated = nextTurn().then(() => {
      this.#isEvaluationDue = false;
      return this.evaluate();
    });
    this.system.control.track(evaluated).catch(this.system.control.fail);
  }

  /** A fault in the lesson, such as a check on a segment that does not exist, is shown as a hint. */
  async evaluate(): Promise<void> {
    const attempt = this.#attempt;
    if (!attempt || !this.system.control.isUp) return;
    try {
      const state = await attempt.evaluate(this.system);
      if (attempt !== this.#attempt) return;
      if (state.isDone) this.#turnTo(this.index + 1, attempt.praise);
      else this.#advise(state.hint && `Not yet. ${state.hint}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#advise(`The tutor cannot go on: ${error.message}`);
    }
  }

  #advise(text: string | undefined): void {
    if (text === this.feedback?.text || (!text && this.feedback?.kind !== 'hint')) return;
    this.feedback = text ? { kind: 'hint', text } : undefined;
    this.changes.emit();
  }

  #turnTo(index: number, praise?: string): void {
    const page = this.lesson.pages[index];
    const progress = progressOf(this.profile);
    const before = progress.get(this.lesson.id);
    // In a lesson that is taken again, a task stays skipped until the learner has got past it.
    const ahead = page && before?.isFinished ? before.skipped.filter((skipped) => skipped >= index) : [];
    const isFinished = !page || (before?.isFinished ?? false);
    progress.set(this.lesson.id, { page: page && index, skipped: [...this.skipped, ...ahead], isFinished });
    this.profile.set(ENTRY, Object.fromEntries(progress));
    this.index = index;
    this.padSteps = undefined;
    this.feedback = praise ? { kind: 'done', text: praise } : undefined;
    this.#isBegun = page?.text.length === 0 && page.setUp.length === 0;
    this.#attempt = this.#isBegun && page?.task ? new Attempt(page.task) : undefined;
    this.changes.emit();
  }
}

/** How far a learner has come, by the lesson's id. It is an entry of the learner's profile. */
export function progressOf(profile: Profile): Progress {
  return new Map(Object.entries(profile.get(ENTRY, ProgressSchema) ?? {}));
}

async function isMet(clause: Clause, met: ReadonlySet<LessonCondition>, system: OnlineSystem): Promise<boolean> {
  for (const condition of clause) {
    const isTrue = condition.holds ? await condition.holds(system) : met.has(condition);
    if (isTrue === condition.isNegated) return false;
  }
  return true;
}

/** The learner's work on one task. It keeps no events, only which conditions they have met. */
class Attempt {
  readonly #metEver = new Set<LessonCondition>();
  /** Undefined before the first move, since events until then come from the previous task. */
  #metByMove: Set<LessonCondition> | undefined;

  constructor(private readonly task: LessonTask) {}

  /** An answer is followed at once by the next task, so its praise must not seem to be for that one. */
  get praise(): string {
    return `${isQuestion(this.task) ? 'Right answer!' : 'Done!'} ${this.task.doneText}`.trim();
  }

  observe(event: LearnerEvent): void {
    if (MOVES.includes(event.kind)) this.#metByMove = new Set();
    if (!this.#metByMove) return;
    const { checks, mistakes } = this.task;
    for (const condition of [...checks, ...mistakes.map(({ clause }) => clause)].flat()) {
      if (!condition.happens?.(event)) continue;
      this.#metEver.add(condition);
      this.#metByMove.add(condition);
    }
  }

  /** `hint` is set if the learner's last move matched one of the task's )WRONG sections. */
  async evaluate(system: OnlineSystem): Promise<{ isDone: boolean; hint?: string }> {
    const metByMove = this.#metByMove;
    for (const clause of this.task.checks) if (await isMet(clause, this.#metEver, system)) return { isDone: true };
    for (const { clause, hint } of this.task.mistakes) {
      if (metByMove && (await isMet(clause, metByMove, system))) return { isDone: false, hint };
    }
    return { isDone: false };
  }
}
