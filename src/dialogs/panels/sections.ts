// The reader of files that are divided by )NAME lines: panels, lessons and glossaries.

import { type Diagnostics, expandTabs, readTextFile, type SourceFile } from '../../base/cards/index.ts';
import { MAX_DIALOG_FILE_BYTES } from '../../base/limits/index.ts';

export interface SourceLine {
  readonly text: string;
  /** Reports an error at a column of this line. */
  error(column: number, message: string, remedy?: string): void;
}

export interface Section {
  /** In upper case. Undefined for text that comes before the first section. */
  readonly name: string | undefined;
  /** What follows the section's name on its own line. */
  readonly heading: SourceLine;
  readonly lines: SourceLine[];
}

const HEADING = /^\)(\S*)\s*(.*)$/;

export function readDialogFile(file: string): SourceFile {
  return { file, text: readTextFile(file, MAX_DIALOG_FILE_BYTES).text };
}

/** Splits a file at the lines that start with ")". A line that starts with ")*" is a comment. */
export function readSections({ file, text }: SourceFile, diagnostics: Diagnostics): Section[] {
  const sections: Section[] = [];
  for (const [index, raw] of text.trimEnd().split('\n').entries()) {
    if (raw.startsWith(')*')) continue;
    const line: SourceLine = {
      text: expandTabs(raw).trimEnd(),
      error: (column, message, remedy) => diagnostics.error({ file, line: index + 1, column }, message, remedy),
    };
    const [, name, rest = ''] = HEADING.exec(line.text) ?? [];
    if (name !== undefined) sections.push({ name: name.toUpperCase(), heading: { ...line, text: rest }, lines: [] });
    else if (sections.length > 0) sections.at(-1)?.lines.push(line);
    else if (line.text) sections.push({ name, heading: line, lines: [] });
  }
  return sections;
}

/** The heading and the lines below it, without the blank ones. */
export function nonBlankLines({ heading, lines }: Section): SourceLine[] {
  return [heading, ...lines].filter(({ text }) => text);
}
