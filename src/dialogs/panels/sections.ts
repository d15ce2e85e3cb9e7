import { expandTabs } from '../../base/cards/card-image.ts';
import type { Diagnostics } from '../../base/cards/diagnostic.ts';
import type { SourceFile } from '../../base/cards/statement.ts';
import { alternatives, didYouMean } from '../../base/errors/did-you-mean.ts';
import type { Complain } from './markup.ts';

const SECTION_NAMES = ['TITLE', 'ATTR', 'BODY', 'MENU', 'MODEL', 'TEXT', 'FOOT', 'FIELDS', 'KEYS', 'HELP'] as const;
export type SectionName = (typeof SECTION_NAMES)[number];

export interface SourceLine {
  readonly text: string;
  readonly complain: Complain;
}

export interface Section {
  /** What follows the section's name on its own line. */
  readonly heading: SourceLine;
  readonly lines: SourceLine[];
}

type Sections = Map<SectionName, Section>;

const HEADING = /^\)(\S*)\s*(.*)$/;

/** Gives the file that `)INCLUDE name` stands for, if there is one. */
export type FindPart = (name: string) => SourceFile | undefined;

/** Splits a panel's file at the lines that start with `)`. A line that starts with `)*` is a comment. */
export function readSections(source: SourceFile, diagnostics: Diagnostics, findPart?: FindPart): Sections {
  const sections: Sections = new Map();
  const includes: SourceLine[] = [];
  let current: Section | undefined;
  for (const line of linesOf(source, diagnostics)) {
    const [, word, text = ''] = HEADING.exec(line.text) ?? [];
    if (word !== undefined) {
      current = { heading: { ...line, text }, lines: [] };
      if (word.toUpperCase() === 'INCLUDE') includes.push(current.heading);
      else addSection(sections, word, current);
    } else if (current) current.lines.push(line);
    else if (line.text) line.complain(1, 'This text is in no section.', 'Start the panel with )TITLE or )BODY.');
  }
  for (const { text, complain } of includes) {
    const part = findPart?.(text);
    if (part) append(sections, readSections(part, diagnostics));
    else complain(1, `There is no ${text}.part to include.`, 'It goes beside the panel, and can include no other.');
  }
  return sections;
}

function linesOf({ file, text }: SourceFile, diagnostics: Diagnostics): SourceLine[] {
  const lineOf = (raw: string, index: number): SourceLine => ({
    text: expandTabs(raw).trimEnd(),
    complain: (column, message, cure) => diagnostics.error({ file, line: index + 1, column }, message, cure),
  });
  return text
    .trimEnd()
    .split('\n')
    .map(lineOf)
    .filter((line) => !line.text.startsWith(')*'));
}

function append(sections: Sections, more: Sections): void {
  for (const [name, section] of more) {
    if (sections.has(name)) sections.get(name)?.lines.push(...section.lines);
    else sections.set(name, section);
  }
}

function addSection(sections: Sections, word: string, section: Section): void {
  const { complain } = section.heading;
  const name = SECTION_NAMES.find((known) => known === word.toUpperCase());
  if (!name) {
    complain(2, `)${word} is not a section.`, didYouMean(word, SECTION_NAMES) ?? `Use ${alternatives(SECTION_NAMES)}.`);
  } else if (sections.has(name)) complain(2, `The panel already has a )${name} section.`);
  else sections.set(name, section);
}
