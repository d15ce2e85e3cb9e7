// A lesson, and the parser of .lesson files. docs/tutor.md has their format.

import { type Diagnostic, Diagnostics, expandTabs, type SourceFile } from '../../../base/cards/index.ts';
import { alternatives, suggestion, UserError } from '../../../base/errors/index.ts';
import { printable } from '../../../base/text/index.ts';
import { ROLES, type Role } from '../../../operations/roles/index.ts';
import { nonBlankLines, readSections, type Section, type SourceLine } from '../../panels/index.ts';
import { readSetUpStep, type SetUpStep } from '../practice.ts';
import { type Clause, readClause } from './conditions.ts';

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

export const PAD_LINES = 8;

/** A lesson with any fault must not be run. */
export interface ParsedLesson {
  readonly lesson: Lesson;
  readonly faults: readonly Diagnostic[];
}

/** What each section adds to the lesson. A reader throws a UserError for a fault. */
const READERS: Readonly<Record<string, (section: Section, lesson: Lesson) => unknown>> = {
  LESSON: readTitle,
  DRILL: readTitle,
  PRACTICE: (section, lesson) => Object.assign(lesson, { practice: wholeOf(section) }),
  NEEDS(section, lesson) {
    lesson.needs = ROLES.find((role) => role === wholeOf(section).toLowerCase());
    if (!lesson.needs) throw new UserError(`${wholeOf(section)} is not a role. Use ${alternatives(ROLES)}.`);
  },
  NOTE: (section, lesson) => Object.assign(lesson, { note: wholeOf(section) }),
  PAGE: (section, { pages }) => pages.push({ heading: section.heading.text, text: bodyOf(section), setUp: [] }),
  FOLLOWS: (_, lesson) => Object.assign(lastPage(lesson), { follows: true }),
  SETUP(section, lesson) {
    const { setUp } = lastPage(lesson);
    if (!lesson.practice) throw new UserError('A set-up needs )PRACTICE, to name what it may touch.');
    for (const line of nonBlankLines(section)) reportingAt(line, () => setUp.push(readSetUpStep(line.text)));
  },
  TASK(section, lesson) {
    const text = wholeOf(section);
    const { heading, task } = lastPage(lesson);
    if (task) lesson.pages.push({ heading, text: [], setUp: [], follows: true });
    lastPage(lesson).task = { text, checks: [], mistakes: [], solution: [], hint: '', doneText: '' };
    if (!text) throw new UserError('The task does not say what to do.');
  },
  CHECK: (section, lesson) => lastTask(lesson).checks.push(readClause(wholeOf(section))),
  WRONG({ heading, lines }, lesson) {
    const hint = sentenceOf(lines);
    lastTask(lesson).mistakes.push({ clause: readClause(heading.text), hint, attempt: [] });
    if (!hint) throw new UserError('The hint for this )WRONG is missing. It goes on the next line.');
  },
  TRY: (section, lesson) =>
    Object.assign(required(lastTask(lesson).mistakes.at(-1), 'WRONG'), { attempt: stepsOf(section) }),
  HINT: (section, lesson) => Object.assign(lastTask(lesson), { hint: wholeOf(section) }),
  DONE: (section, lesson) => Object.assign(lastTask(lesson), { doneText: wholeOf(section) }),
  SOLUTION: (section, lesson) => Object.assign(lastTask(lesson), { solution: stepsOf(section) }),
  PAD(section, lesson) {
    if (stepsOf(section).length > PAD_LINES) throw new UserError(`The pad has room for ${PAD_LINES} steps.`);
    lastTask(lesson).pad = stepsOf(section);
  },
};

/** Whether the task is done on the tutor's own page, by typing the answer. */
export function isQuestion({ checks }: LessonTask): boolean {
  return checks.some((clause) => clause.some(({ verb }) => verb === 'answer'));
}

const wholeOf = (section: Section): string => sentenceOf(nonBlankLines(section));
const stepsOf = (section: Section): string[] => nonBlankLines(section).map(({ text }) => text.trim());

/** Faults are reported, never thrown. */
export function readLesson(id: string, source: SourceFile): ParsedLesson {
  const diagnostics = new Diagnostics();
  const sections = sectionsOf(source, diagnostics);
  const lesson: Lesson = { id, kind: sections[0]?.name === 'DRILL' ? 'drill' : 'lesson', title: '', pages: [] };
  for (const [i, section] of sections.entries()) reportingAt(section.heading, () => readSection(section, i, lesson));
  // After an error, most omissions would only be consequences of it.
  if (diagnostics.errorCount > 0) return { lesson, faults: diagnostics.all };
  if (lesson.pages.length === 0)
    diagnostics.error({ file: source.file, line: 1, column: 1 }, 'The lesson has no )PAGE.');
  const headings = sections.filter(({ name }) => name === 'TASK').map(({ heading }) => heading);
  for (const [i, { checks, hint, solution }] of lesson.pages.flatMap(({ task }) => task ?? []).entries()) {
    for (const [name, part] of Object.entries({ CHECK: checks, HINT: hint, SOLUTION: solution })) {
      if (part.length === 0) headings[i]?.error(1, `This task has no )${name}.`);
    }
  }
  return { lesson, faults: diagnostics.all };
}

function readSection(section: Section, index: number, lesson: Lesson): void {
  const { name = '' } = section;
  const reader = READERS[name];
  if (index === 0 && reader !== readTitle)
    throw new UserError('A lesson starts with )LESSON or )DRILL, and its title.');
  if (index > 0 && reader === readTitle) throw new UserError('A file holds one lesson.');
  if (!reader) throw new UserError(`)${name} is not a section. ${suggestion(name, Object.keys(READERS))}`);
  reader(section, lesson);
}

function readTitle(section: Section, lesson: Lesson): void {
  lesson.title = wholeOf(section);
  if (!lesson.title) throw new UserError('The title is missing.');
}

const lastPage = ({ pages }: Lesson): LessonPage => required(pages.at(-1), 'PAGE');
const lastTask = (lesson: Lesson): LessonTask => required(lastPage(lesson).task, 'TASK');

function required<T>(part: T | undefined, section: string): T {
  if (!part) throw new UserError(`A )${section} must come first.`);
  return part;
}

function reportingAt(line: SourceLine, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    line.error(1, error.message);
  }
}

/** The sections of a lesson or a glossary. */
export function sectionsOf({ file, text }: SourceFile, diagnostics: Diagnostics): Section[] {
  return readSections({ file, text: text.split('\n').map(withPlainPunctuation).join('\n') }, diagnostics);
}

/** A word processor's quotes and dashes are in no 3270 code page. */
function withPlainPunctuation(line: string): string {
  const typed = line.replace(/[‘’]/g, "'").replace(/[“”„]/g, '"').replace(/[–—]/g, '-').replaceAll('…', '...');
  return printable(expandTabs(typed));
}

/** The lines below the heading, without the blank ones at either end. */
function bodyOf({ lines }: Section): string[] {
  const texts = lines.map(({ text }) => text);
  return texts.slice(Math.max(0, texts.findIndex(Boolean)), texts.findLastIndex(Boolean) + 1);
}

export function sentenceOf(lines: readonly SourceLine[]): string {
  return lines.flatMap(({ text }) => text.trim() || []).join(' ');
}
