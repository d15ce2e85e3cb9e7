import { positionOf } from '../../dc/terminal/screen-size.ts';
import type { Look, ScreenView } from '../../dc/terminal/screen-view.ts';
import { attributesOf, isHiddenText } from './attributes.ts';
import { placeText } from './notation.ts';
import { inRows, type Mark } from './picture.ts';

/** No code page has it, so it cannot be taken for data. */
const MASK = '░';
/** Starts each row, so that leading blanks outlast an editor. */
export const ROW_MARK = '|';

/** A screen as plain text: its rows, the cursor, and a line for each run of cells with the same attributes. */
export function snapshotOf(screen: ScreenView, masks: readonly Mark[]): string {
  const { size, cells, cursor } = screen;
  const characters = cells.map(({ character }) => character);
  for (const { address, length } of masks) characters.fill(MASK, address, address + length);
  const rows = inRows(characters, size).map((row) => `${ROW_MARK}${row.join('')}`.trimEnd());
  return `${[...rows, '', `cursor ${placeText(cursor)}`, ...attributeLines(screen)].join('\n')}\n`;
}

function attributeLines({ cells, size }: ScreenView): string[] {
  const runs: { address: number; length: number; words: string }[] = [];
  for (const [address, { look, isAttribute }] of cells.entries()) {
    if (isAttribute || isHiddenText(look)) continue;
    const words = wordsFor(look);
    const last = runs.at(-1);
    if (last?.words === words && last.address + last.length === address) last.length++;
    else runs.push({ address, length: 1, words });
  }
  return runs.map(({ address, length, words }) => {
    const place = placeText(positionOf(address, size));
    return `${place.padEnd(6)} ${String(length).padStart(4)}  ${words}`;
  });
}

function wordsFor(look: Look): string {
  const extras = [look.background && `on-${look.background}`, look.outlining && `outline-${look.outlining}`];
  return [...attributesOf(look), ...extras.filter(Boolean)].join(' ');
}
