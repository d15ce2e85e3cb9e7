import type { Role } from '../../../operations/roles/index.ts';
import type { SetUpStep } from '../practice.ts';
import type { Clause } from './conditions.ts';

export interface Lesson {
  /** Its file's name, without the leading number and the extension. Progress is kept under it. */
  readonly id: string;
  readonly kind: 'lesson' | 'drill';
  title: string;
  /** The practice application that it works on. */
  practice?: string;
  /** The role that one of the learner's terminals must have. */
  needs?: Role;
  /** Shown with every hint. */
  note?: string;
  readonly pages: LessonPage[];
}

/** A page with no text only sets the next task, so the learner need not come back to the tutor for it. */
export interface LessonPage {
  readonly heading: string;
  readonly text: readonly string[];
  readonly setUp: SetUpStep[];
  /** It builds on what the page before left behind, so a lesson cannot be resumed here. */
  follows?: boolean;
  task?: LessonTask;
}

export interface LessonTask {
  readonly text: string;
  /** Any one of them passes. */
  readonly checks: Clause[];
  readonly mistakes: Mistake[];
  /** In flow steps. */
  solution: readonly string[];
  hint: string;
  /** Shown when the task is done. */
  doneText: string;
  /** The flow that the learner is to edit, for a task that is done on the flow pad. */
  pad?: readonly string[];
}

interface Mistake {
  readonly clause: Clause;
  readonly hint: string;
  /** Flow steps that make this mistake, for tests. */
  attempt: readonly string[];
}

/** Whether the task is done on the tutor's own page, by typing the answer. */
export function isQuestion({ checks }: LessonTask): boolean {
  return checks.some((clause) => clause.some(({ verb }) => verb === 'answer'));
}
