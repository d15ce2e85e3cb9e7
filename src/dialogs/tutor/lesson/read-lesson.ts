// Parses a .lesson file. docs/tutor.md has its format.

import { expandTabs } from '../../../base/cards/card-image.ts';
import { type Diagnostic, Diagnostics } from '../../../base/cards/diagnostic.ts';
import type { SourceFile } from '../../../base/cards/statement.ts';
import { alternatives, suggestion } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { printable } from '../../../base/text/text.ts';
import { ROLES } from '../../../operations/roles/roles.ts';
import { nonBlankLines, readSections, type Section, type SourceLine } from '../../panels/sections.ts';
import { readSetUpStep } from '../practice.ts';
import { readClause } from './conditions.ts';
import type { Lesson, LessonPage, LessonTask } from './lesson.ts';

export const PAD_LINES = 8;

/** A lesson with any fault must not be run. */
export interface ParsedLesson {
  readonly lesson: Lesson;
  readonly faults: readonly Diagnostic[];
}

/** Faults are reported, never thrown. */
export function readLesson(id: string, source: SourceFile): ParsedLesson {
  return new LessonReader(id, source).read();
}

const wholeOf = (section: Section): string => sentenceOf(nonBlankLines(section));
const stepsOf = (section: Section): string[] => nonBlankLines(section).map(({ text }) => text.trim());

class LessonReader {
  readonly #file: string;
  readonly #sections: readonly Section[];
  readonly #lesson: Lesson;
  readonly #diagnostics = new Diagnostics();
  readonly #taskLines = new Map<LessonTask, SourceLine>();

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
    WRONG: (section) => this.#readMistake(section),
    TRY: (section) => this.#readAttempt(section),
    HINT: (section) => Object.assign(this.#task, { hint: wholeOf(section) }),
    DONE: (section) => Object.assign(this.#task, { doneText: wholeOf(section) }),
    SOLUTION: (section) => Object.assign(this.#task, { solution: stepsOf(section) }),
    PAD: (section) => this.#readPad(stepsOf(section)),
  };

  constructor(id: string, source: SourceFile) {
    this.#file = source.file;
    this.#sections = sectionsOf(source, this.#diagnostics);
    this.#lesson = { id, kind: this.#sections[0]?.name === 'DRILL' ? 'drill' : 'lesson', title: '', pages: [] };
  }

  read(): ParsedLesson {
    for (const section of this.#sections) this.#guarded(section.heading, () => this.#readSection(section));
    // After an error, most omissions would only be consequences of it.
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
      throw new UserError(`)${name} is not a section. ${suggestion(name, names)}`);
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

  get #page(): LessonPage {
    const page = this.#lesson.pages.at(-1);
    if (!page) throw new UserError('A )PAGE must come first.');
    return page;
  }

  get #task(): LessonTask {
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
    const task = { text: wholeOf(section), checks: [], mistakes: [], solution: [], hint: '', doneText: '' };
    if (this.#page.task) this.#lesson.pages.push({ heading: this.#page.heading, text: [], setUp: [], follows: true });
    this.#page.task = task;
    this.#taskLines.set(task, section.heading);
    if (!task.text) throw new UserError('The task does not say what to do.');
  }

  #readMistake({ heading, lines }: Section): void {
    const hint = sentenceOf(lines);
    this.#task.mistakes.push({ clause: readClause(heading.text), hint, attempt: [] });
    if (!hint) throw new UserError('The hint for this )WRONG is missing. It goes on the next line.');
  }

  #readAttempt(section: Section): void {
    const mistake = this.#task.mistakes.at(-1);
    if (!mistake) throw new UserError('A )WRONG must come first.');
    mistake.attempt = stepsOf(section);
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
  return lines
    .map(({ text }) => text.trim())
    .filter(Boolean)
    .join(' ');
}
