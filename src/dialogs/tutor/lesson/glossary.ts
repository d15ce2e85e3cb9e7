import { Diagnostics } from '../../../base/cards/diagnostic.ts';
import { readSource, tutorFiles } from './library.ts';
import { sectionsOf, sentenceOf } from './sections.ts';

export interface Term {
  readonly name: string;
  readonly meaning: string;
}

/** The `)TERM name` sections of all `.glossary` files, in alphabetical order. */
export function readGlossary(folders: readonly string[]): Term[] {
  return tutorFiles(folders, '.glossary')
    .flatMap(([, file]) => sectionsOf(readSource(file), new Diagnostics()))
    .filter(({ name }) => name === 'TERM')
    .map(({ heading, lines }) => ({ name: heading.text, meaning: sentenceOf(lines) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Whether a word of a lesson is this term, or its plural. */
export function isTerm({ name }: Term, word: string): boolean {
  return [name, `${name}s`].some((form) => form.toLowerCase() === word.toLowerCase());
}
