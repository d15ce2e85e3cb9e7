import { printable } from './printable.ts';

const NOT_XML = /\p{Cs}|[\uFFFE\uFFFF]/gu;

/** Text that stays text in XML and HTML, also inside an attribute's quotes. Line ends are kept. */
export function escaped(text: string): string {
  const lines = text.split('\n').map((line) => printable(line).replace(NOT_XML, '.'));
  return lines.join('\n').replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
