// Masked bytes as text.
import type { CodePage } from '../../base/codec/code-page.ts';
import { printable } from '../../base/text/text.ts';
import { type Cells, HIDDEN } from './dark/mask.ts';

/** One character for each byte. */
export function textOf(cells: Cells, codePage: CodePage, control = '.'): string {
  return printable(cells.map((byte) => (byte === undefined ? HIDDEN : codePage.characterOf(byte))).join(''), control);
}

export function hexOf(cells: Cells): string {
  return cells.map((byte) => byte?.toString(16).toUpperCase().padStart(2, '0') ?? HIDDEN + HIDDEN).join('');
}

/** Text without its padding, or hexadecimal if it is not text. */
export function valueIn(cells: Cells, codePage: CodePage): string {
  const text = textOf(cells, codePage, '\0');
  return text.includes('\0') ? `X'${hexOf(cells)}'` : squeezed(text);
}

export const squeezed = (text: string): string => text.trim().replace(/ +/g, ' ');

/** Undefined if any is hidden. */
export function bytesOf(cells: Cells): Buffer | undefined {
  const bytes = cells.filter((byte) => byte !== undefined);
  return bytes.length === cells.length ? Buffer.from(bytes) : undefined;
}
