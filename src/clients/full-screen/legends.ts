import { type Action, aidOfKey } from '../../dc/terminal/index.ts';

/** A key that a screen names, such as `PF3=Exit`, and the columns that name it. `end` is one past the last. */
export interface Legend {
  readonly action: Action;
  readonly start: number;
  readonly end: number;
}

/** PF3 and PA1 are keys wherever they stand. F3, Enter and Clear are ordinary words unless `=` follows. */
const KEY_NAME = /\b(?:(PF|PA|F(?=[\d/]+=))(\d\d?)(?:\/(\d\d?))?\b|(ENTER|CLEAR)(?==))/gi;
/** What a key does: the words after `=` or `:`, or a capitalised phrase, up to a wider gap. */
const CAPTION = /^(?:[=:] ?| (?=[A-Z]))\S+(?: \S+)*/;

function numberedLegend(prefix: string, digits: string, start: number, end: number): Legend[] {
  const name = prefix.toUpperCase() === 'PA' ? 'pa' : 'pf';
  const number = Number(digits);
  return aidOfKey(name, number) ? [{ action: { name, number }, start, end }] : [];
}

/** `after` is the text between this key and the next. */
function legendsOf(match: RegExpExecArray, after: string): Legend[] {
  const [name, prefix = '', first = '', second, word] = match;
  const start = match.index;
  const nameEnd = start + name.length;
  const end = nameEnd + (CAPTION.exec(after)?.[0].length ?? 0);
  if (word) return [{ action: { name: word.toUpperCase() === 'ENTER' ? 'enter' : 'clear' }, start, end }];
  if (second === undefined) return numberedLegend(prefix, first, start, end);
  // The caption of `PF7/8=Page` belongs to both keys, so it presses neither.
  const slash = nameEnd - second.length - 1;
  return [...numberedLegend(prefix, first, start, slash), ...numberedLegend(prefix, second, slash + 1, nameEnd)];
}

/** The keys that one row of a screen names. */
export function legendsIn(text: string): Legend[] {
  const matches = [...text.matchAll(KEY_NAME)];
  return matches.flatMap((match, i) =>
    legendsOf(match, text.slice(match.index + match[0].length, matches[i + 1]?.index)),
  );
}
