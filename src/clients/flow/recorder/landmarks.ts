import type { Cell } from '../../../dc/terminal/screen-view.ts';
import type { Terminal } from '../../../dc/terminal/terminal.ts';
import { PHRASE } from '../../driver/labels.ts';
import { inRows } from '../../driver/picture.ts';

/** A phrase of protected text that would be the same on another day and at another terminal. */
export interface Landmark {
  readonly text: string;
  readonly isBright: boolean;
}

/** Times, dates and IMS's `yyddd/hhmmss`. */
const CHANGING = /\S*\d[:/.-]\d\d\S*/g;
const HAS_WORD = /\p{L}{3}/u;
const KEY_LEGEND = /\bP?[FA]\d+\b|^(?:Enter|Clear)[= ]/;

const blanks = (text: string): string => ' '.repeat(text.length);

export function landmarksOf({ screen, lterm }: Terminal): Landmark[] {
  return inRows(screen.cells, screen.size).flatMap((row) => landmarksOfRow(row, lterm));
}

function landmarksOfRow(cells: readonly Cell[], lterm: string): Landmark[] {
  const shown = cells.map(({ character, look }) => (look.protected ? character : ' ')).join('');
  const steady = (lterm ? shown.replaceAll(lterm, blanks) : shown).replace(CHANGING, blanks);
  return [...steady.matchAll(PHRASE)]
    .filter(([text]) => HAS_WORD.test(text) && !KEY_LEGEND.test(text))
    .map(({ 0: text, index }) => ({ text, isBright: cells[index]?.look.intensity === 'bright' }));
}

const wordCount = ({ text }: Landmark): number => text.match(/\p{L}+/gu)?.length ?? 0;

/** The best evidence of a change of screen: the first new phrase, often a title, and the last bright one, a message. */
export function evidenceOf(before: readonly Landmark[], now: readonly Landmark[]): string[] {
  const news = now.filter(({ text }) => !before.some((old) => old.text.includes(text)));
  const title = news.find((landmark) => wordCount(landmark) > 1) ?? news[0];
  const message = news.findLast((landmark) => landmark.isBright && wordCount(landmark) > 2);
  return [...new Set([title, message])].flatMap((landmark) => landmark?.text ?? []);
}
