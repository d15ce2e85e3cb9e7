import type { CodePage } from '../../base/codec/code-page.ts';
import { printable } from '../../base/text/printable.ts';
import { CHARACTER } from './data-stream.ts';

// biome-ignore format: a table
/** The line drawing and common signs of code page 310. Its APL operators show as blanks. */
const GRAPHIC_GLYPHS: Readonly<Record<number, string>> = {
  197: '┌', 215: '┬', 213: '┐', 198: '├', 211: '┼', 214: '┤', 196: '└', 199: '┴', 212: '┘',
  162: '─', 133: '│', 145: '▌', 146: '▐', 147: '▀', 148: '▄', 149: '█', 195: '■', 163: '•',
  138: '↑', 139: '↓', 143: '→', 159: '←', 140: '≤', 174: '≥', 190: '≠', 158: '±', 182: '×', 184: '÷',
  173: '[', 189: ']', 161: '°',
};

export function graphicGlyph(byte: number): string {
  return GRAPHIC_GLYPHS[byte] ?? ' ';
}

const SOFT_HYPHEN = '\u00ad';
const tables = new WeakMap<CodePage, readonly string[]>();

/** What each byte looks like on the screen. None is a control character. */
export function glyphsOf(codePage: CodePage): readonly string[] {
  const glyphs = tables.get(codePage) ?? Array.from({ length: 256 }, (_, byte) => glyphOf(byte, codePage));
  tables.set(codePage, glyphs);
  return glyphs;
}

function glyphOf(byte: number, codePage: CodePage): string {
  if (byte === CHARACTER.dup) return '*';
  if (byte === CHARACTER.fieldMark) return ';';
  return printable(codePage.characterOf(byte).replace(SOFT_HYPHEN, '-'), ' ');
}
