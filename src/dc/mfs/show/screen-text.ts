import type { Colour } from '../../terminal/attributes.ts';
import type { Look } from '../../terminal/look.ts';
import type { Cell } from '../../terminal/screen-view.ts';
import { runsOf } from '../screen-runs.ts';
import type { Preview } from './preview.ts';

/** Among a terminal's 256 colours. */
const INKS: Readonly<Record<Colour, number>> = {
  blue: 69,
  red: 203,
  pink: 213,
  green: 41,
  turquoise: 51,
  yellow: 227,
  white: 231,
};
const BLACK = 16;
const EFFECTS = { blink: ';5', reverse: ';7', underline: ';4' } as const;
const RESET = '\x1b[0m';

/** The screen between two rulers. So that empty fields can be seen, input is marked `_` and output `.`. */
export function screenLines(preview: Preview, inColour: boolean): string[] {
  const { size, cursor } = preview.screen;
  const rows = runsOf({ size, cursor, cells: markedCells(preview) }).map((runs) => {
    if (inColour) return runs.map(({ look, text }) => penOf(look) + text).join('') + RESET;
    return runs
      .map(({ text }) => text)
      .join('')
      .trimEnd();
  });
  return [ruler(size.columns), ...rows, ruler(size.columns)];
}

function markedCells({ screen, description }: Preview): Cell[] {
  const cells = [...screen.cells];
  for (const { address, length, literal, attributes } of description.fields) {
    const own = cells.slice(address, address + length);
    if (literal !== undefined || own.some(({ character }) => character !== ' ')) continue;
    const character = attributes.protected ? '.' : '_';
    cells.splice(address, length, ...own.map((cell) => ({ ...cell, character })));
  }
  return cells;
}

function penOf({ colour, highlight }: Look): string {
  return `\x1b[0${highlight ? EFFECTS[highlight] : ''};38;5;${INKS[colour]};48;5;${BLACK}m`;
}

/** As in ISPF: `----+----1----+----2`. */
function ruler(columns: number): string {
  const tens = Array.from({ length: Math.ceil(columns / 10) }, (_, index) => `----+----${(index + 1) % 10}`);
  return tens.join('').slice(0, columns);
}
