import { type Diagnostic, Diagnostics } from '../../../base/cards/diagnostic.ts';
import type { SourceFile } from '../../../base/cards/statement.ts';
import { alternatives, didYouMean } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { ROLES } from '../../../operations/security/roles.ts';
import { nonBlankLines, type Section, type SourceLine } from '../../panels/sections.ts';
import { readClause } from '../checks/condition.ts';
import { readSetUpStep } from '../practice/set-up.ts';
import type { Lesson, Page, Task } from './lesson.ts';
import { bodyOf, sectionsOf, sentenceOf } from './sections.ts';

export const PAD_LINES = 8;

/** A lesson with any fault must not be run. */
export interface ReadLesson {
  readonly lesson: Lesson;
  readonly faults: readonly Diagnostic[];
}

/** Faults are reported, never thrown. */
export function readLesson(id: string, source: SourceFile): ReadLesson {
  return new LessonReader(id, source).read();
}

const wholeOf = (section: Section): string => sentenceOf(nonBlankLines(section));
const stepsOf = (section: Section): string[] => nonBlankLines(section).map(({ text }) => text.trim());

class LessonReader {
  readonly #file: string;
  readonly #sections: readonly Section[];
  readonly #lesson: Lesson;
  readonly #diagnostics = new Diagnostics();
  readonly #taskLines = new Map<Task, SourceLine>();

  readonly #readers: Readonly<Record<string, (section: Section) => unknown>> = {
    LESSON: (section) => this.#readTitle(section),
    DRILL: (section) => this.#readTitle(section),
    PRACTICE: (section) => Object.assign(this.#lesson, { practice: wholeOf(section) }),
    NEEDS: (section) => this.#readRole(wholeOf(section)),
    NOTE: (section) => Object.assign(this.#lesson, { note: wholeOf(section) }),
    PAGE: (section) => this.#lesson.pages.push({ heading: section.heading.text, text: bodyOf(section), setUp: [] }),
    FOLLOWS: () => Object.assign(this.#page, { follows: true }),
    SETUP: (section) => this.#readSetUp(section),
    TASK: (section) => this.#readTask(section),
    CHECK: (section) => this.#task.checks.push(readClause(wholeOf(section))),
    WRONG: (section) => this.#readWrongWay(section),
    TRY: (section) => this.#readAttempt(section),
    HINT: (section) => Object.assign(this.#task, { hint: wholeOf(section) }),
    DONE: (section) => Object.assign(this.#task, { remark: wholeOf(section) }),
    SOLUTION: (section) => Object.assign(this.#task, { solution: stepsOf(section) }),
    PAD: (section) => this.#readPad(stepsOf(section)),
  };

  constructor(id: string, source: SourceFile) {
    this.#file = source.file;
    this.#sections = sectionsOf(source, this.#diagnostics);
    this.#lesson = { id, kind: this.#sections[0]?.name === 'DRILL' ? 'drill' : 'lesson', title: '', pages: [] };
  }

  read(): ReadLesson {
    for (const section of this.#sections) this.#guarded(section.heading, () => this.#readSection(section));
    // What is missing after a fault is mostly its consequence.
    if (this.#diagnostics.errorCount === 0) this.#findOmissions();
    return { lesson: this.#lesson, faults: this.#diagnostics.all };
  }

  #readSection(section: Section): void {
    const names = Object.keys(this.#readers);
    const { name = '' } = section;
    if (section === this.#sections[0] && name !== 'LESSON' && name !== 'DRILL') {
      throw new UserError('A lesson starts with )LESSON or )DRILL, and its title.');
    }
    if (!names.includes(name)) {
      throw new UserError(`)${name} is not a section. ${didYouMean(name, names) ?? `Use ${alternatives(names)}.`}`);
    }
    this.#readers[name]?.(section);
  }

  #findOmissions(): void {
    const { pages } = this.#lesson;
    if (pages.length === 0)
      this.#diagnostics.error({ file: this.#file, line: 1, column: 1 }, 'The lesson has no )PAGE.');
    for (const [{ checks, hint, solution }, line] of this.#taskLines) {
      const parts = { CHECK: checks, HINT: hint, SOLUTION: solution };
      for (const [name, part] of Object.entries(parts)) {
        if (part.length === 0) line.error(1, `This task has no )${name}.`);
      }
    }
  }

  get #page(): Page {
    const page = this.#lesson.pages.at(-1);
    if (!page) throw new UserError('A )PAGE must come first.');
    return page;
  }

  get #task(): Task {
    const { task } = this.#page;
    if (!task) throw new UserError('A )TASK must come first.');
    return task;
  }

  #readTitle(section: Section): void {
    if (section !== this.#sections[0]) throw new UserError('A file holds one lesson.');
    this.#lesson.title = wholeOf(section);
    if (!this.#lesson.title) throw new UserError('The title is missing.');
  }

  #readRole(word: string): void {
    const needs = ROLES.find((role) => role === word.toLowerCase());
    if (!needs) throw new UserError(`${word} is not a role. Use ${alternatives(ROLES)}.`);
    this.#lesson.needs = needs;
  }

  #readSetUp(section: Section): void {
    const { setUp } = this.#page;
    if (!this.#lesson.practice) throw new UserError('A set-up needs )PRACTICE, to name what it may touch.');
    for (const line of nonBlankLines(section)) this.#guarded(line, () => setUp.push(readSetUpStep(line.text)));
  }

  #readTask(section: Section): void {
    const task = { text: wholeOf(section), checks: [], wrongWays: [], solution: [], hint: '', remark: '' };
    if (this.#page.task) this.#lesson.pages.push({ heading: this.#page.heading, text: [], setUp: [], follows: true });
    this.#page.task = task;
    this.#taskLines.set(task, section.heading);
    if (!task.text) throw new UserError('The task does not say what to do.');
  }

  #readWrongWay({ heading, lines }: Section): void {
    const hint = sentenceOf(lines);
    this.#task.wrongWays.push({ clause: readClause(heading.text), hint, attempt: [] });
    if (!hint) throw new UserError('The hint for this wrong way is missing. It goes on the next line.');
  }

  #readAttempt(section: Section): void {
    const way = this.#task.wrongWays.at(-1);
    if (!way) throw new UserError('A )WRONG must come first.');
    way.attempt = stepsOf(section);
  }

  #readPad(steps: readonly string[]): void {
    if (steps.length > PAD_LINES) throw new UserError(`The pad has room for ${PAD_LINES} steps.`);
    this.#task.pad = steps;
  }

  #guarded(line: SourceLine, work: () => unknown): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      line.error(1, error.message);
    }
  }
}
