import { expandTabs } from '../../../base/cards/card-image.ts';
import type { Diagnostics } from '../../../base/cards/diagnostic.ts';
import type { SourceFile } from '../../../base/cards/statement.ts';
import { printable } from '../../../base/text/text.ts';
import { readSections, type Section, type SourceLine } from '../../panels/sections.ts';

/** The sections of a lesson or a glossary. */
export function sectionsOf({ file, text }: SourceFile, diagnostics: Diagnostics): Section[] {
  return readSections({ file, text: text.split('\n').map(plain).join('\n') }, diagnostics);
}

/** A word processor's quotes and dashes are in no 3270 code page. */
function plain(line: string): string {
  const typed = line.replace(/[‘’]/g, "'").replace(/[“”„]/g, '"').replace(/[–—]/g, '-').replaceAll('…', '...');
  return printable(expandTabs(typed));
}

/** The lines below the heading, without the blank ones at either end. */
export function bodyOf({ lines }: Section): string[] {
  const texts = lines.map(({ text }) => text);
  return texts.slice(Math.max(0, texts.findIndex(Boolean)), texts.findLastIndex(Boolean) + 1);
}

export function sentenceOf(lines: readonly SourceLine[]): string {
  return lines
    .map(({ text }) => text.trim())
    .filter(Boolean)
    .join(' ');
}
