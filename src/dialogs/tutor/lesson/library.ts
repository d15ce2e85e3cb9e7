// Finds and reads the lesson and glossary files.

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics, unreadable } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { readDialogFile } from '../../panels/index.ts';
import { type ParsedLesson, readLesson, sectionsOf, sentenceOf } from './lesson.ts';

export interface ListedLesson extends ParsedLesson {
  /** What the learner types to choose it: 1, 2 and so on for lessons, and D1, D2 for drills. */
  readonly code: string;
}

export interface Term {
  readonly name: string;
  readonly meaning: string;
}

/** The files with this ending in each folder's `tutor`, by name. Of two with one name, the first wins. */
function tutorFiles(folders: readonly string[], ending: string): [name: string, path: string][] {
  const found = folders.toReversed().flatMap((folder) => {
    const names = namesIn(join(folder, 'tutor')).filter((name) => name.toLowerCase().endsWith(ending));
    return names.map((name) => [name.slice(0, -ending.length).toLowerCase(), join(folder, 'tutor', name)] as const);
  });
  return [...new Map(found)].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
}

function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder).filter((name) => !name.startsWith('.')) : [];
  } catch (thrown) {
    throw unreadable(folder, thrown);
  }
}

/** The lessons and then the drills. They are read each time, so that an edit shows at once. */
export function listLessons(folders: readonly string[]): ListedLesson[] {
  const all = tutorFiles(folders, '.lesson').map(([name, file]) => readFile(name.replace(/^\d+-(?=.)/, ''), file));
  const coded = (kind: string, prefix: string): ListedLesson[] =>
    all.filter(({ lesson }) => lesson.kind === kind).map((read, i) => ({ ...read, code: `${prefix}${i + 1}` }));
  return [...coded('lesson', ''), ...coded('drill', 'D')];
}

function readFile(id: string, file: string): ParsedLesson {
  try {
    return readLesson(id, readDialogFile(file));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const fault = { severity: 'error', at: { file, line: 1, column: 1 }, message: error.message } as const;
    return { lesson: { id, kind: 'lesson', title: '', pages: [] }, faults: [fault] };
  }
}

/** The `)TERM name` sections of all `.glossary` files, in alphabetical order. */
export function readGlossary(folders: readonly string[]): Term[] {
  return tutorFiles(folders, '.glossary')
    .flatMap(([, file]) => sectionsOf(readDialogFile(file), new Diagnostics()))
    .filter(({ name }) => name === 'TERM')
    .map(({ heading, lines }) => ({ name: heading.text, meaning: sentenceOf(lines) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Whether a word of a lesson is this term, or its plural. */
export function isTerm({ name }: Term, word: string): boolean {
  return [name, `${name}s`].some((form) => form.toLowerCase() === word.toLowerCase());
}
