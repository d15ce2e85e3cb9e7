import type { Match } from './api.ts';
import { matchesInTime } from './timed-pattern.ts';

/** Where text was found. For a pattern with a group, `captured` is its first group. */
export interface Found {
  readonly index: number;
  readonly length: number;
  readonly captured: string;
}

/** So few letters agree by chance. */
const CHANCE_AGREEMENT = 2;
const CHANCE_SHARE = 0.6;

export const escapeForPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** `^` and `$` stand for the ends of each line. */
export function findAll(text: string, match: Match): Found[] {
  const matches =
    typeof match === 'string'
      ? text.matchAll(new RegExp(escapeForPattern(match.normalize()), 'g'))
      : matchesInTime(text, new RegExp(match.source, `gm${match.flags.replace(/[gmy]/g, '')}`));
  return Array.from(matches, ({ index, 0: whole, 1: group }) => ({
    index,
    length: whole.length,
    captured: group ?? whole,
  }));
}

export function contains(text: string, match: Match): boolean {
  return typeof match === 'string' ? text.includes(match.normalize()) : findAll(text, match).length > 0;
}

/** Text must be the whole value, give or take padding. A pattern need only be found in it. */
export function isValue(value: string, match: Match): boolean {
  return typeof match === 'string' ? value.trim() === match.normalize().trim() : contains(value.trim(), match);
}

/** The stretch of `text` most like `wanted`, if more of it agrees, in either case, than would by chance. */
export function nearestTo(text: string, wanted: string): Found | undefined {
  const letters = wanted.split('').map((letter) => letter.toLowerCase());
  const agreementAt = (index: number): number =>
    letters.filter((letter, i) => letter !== ' ' && text.charAt(index + i).toLowerCase() === letter).length;
  let best: number | undefined;
  let toBeat = Math.max(CHANCE_AGREEMENT, wanted.replaceAll(' ', '').length * CHANCE_SHARE);
  for (let index = 0; index < text.length; index++) {
    const agreement = agreementAt(index);
    if (agreement > toBeat) [best, toBeat] = [index, agreement];
  }
  if (best === undefined) return undefined;
  const [row = ''] = text.slice(best, best + wanted.length).split('\n');
  const captured = row.trimEnd();
  return { index: best, length: captured.length, captured };
}
