import { expandTabs } from '../../../base/cards/card-image.ts';
import type { SourceFile } from '../../../base/cards/statement.ts';
import { printable } from '../../../base/text/printable.ts';

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

/** A line that starts with `)NAME`, and the lines up to the next such. Text before the first has no name. */
export interface Section {
  readonly name: string;
  /** What follows the name. */
  readonly heading: Line;
  readonly body: Line[];
}

const HEADING = /^\)(\S*)\s*(.*)$/;

/** A line that starts with `)*` is a comment. */
export function sectionsOf({ text }: SourceFile): Section[] {
  const sections: Section[] = [];
  for (const [index, raw] of text.split('\n').entries()) {
    const line = { number: index + 1, text: plain(raw) };
    const [, name, rest = ''] = HEADING.exec(line.text) ?? [];
    if (name?.startsWith('*')) continue;
    if (name !== undefined) sections.push({ name: name.toUpperCase(), heading: { ...line, text: rest }, body: [] });
    else if (sections.length > 0) sections.at(-1)?.body.push(line);
    else if (line.text) sections.push({ name: '', heading: line, body: [] });
  }
  return sections;
}

/** A word processor's quotes and dashes are in no 3270 code page. */
function plain(line: string): string {
  const typed = line.replace(/[‘’]/g, "'").replace(/[“”„]/g, '"').replace(/[–—]/g, '-').replaceAll('…', '...');
  return printable(expandTabs(typed.replaceAll('\u00a0', ' '))).trimEnd();
}

/** Without the blank ones at either end. */
export function bodyOf({ body }: Section): string[] {
  const texts = body.map(({ text }) => text);
  return texts.slice(Math.max(0, texts.findIndex(Boolean)), texts.findLastIndex(Boolean) + 1);
}

/** For a section whose content may start on its own line. */
export function filledLinesOf({ heading, body }: Section): Line[] {
  return [heading, ...body].filter(({ text }) => text);
}

export function sentenceOf(lines: readonly Line[]): string {
  return lines
    .map(({ text }) => text.trim())
    .filter(Boolean)
    .join(' ');
}
