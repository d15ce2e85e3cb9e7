import { readSource, tutorFiles } from './library.ts';
import { sectionsOf, sentenceOf } from './sections.ts';

export interface Term {
  readonly name: string;
  readonly meaning: string;
}

/** The `)TERM name` sections of all `.glossary` files, in alphabetical order. */
export function readGlossary(folders: readonly string[]): Term[] {
  return tutorFiles(folders, '.glossary')
    .flatMap(([, file]) => sectionsOf(readSource(file)))
    .filter(({ name }) => name === 'TERM')
    .map(({ heading, body }) => ({ name: heading.text, meaning: sentenceOf(body) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Whether a word of a lesson is this term, or its plural. */
export function isTerm({ name }: Term, word: string): boolean {
  return [name, `${name}s`].some((form) => form.toLowerCase() === word.toLowerCase());
}
