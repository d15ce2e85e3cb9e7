// Searches text for a user's string or pattern.

import { type Context, createContext, Script } from 'node:vm';
import { UserError } from '../../base/errors/index.ts';
import { MAX_PATTERN_SECONDS } from '../../base/limits/index.ts';
import type { Match } from '../screen/index.ts';

/** Where text was found. For a pattern with a group, `captured` is its first group. */
export interface Found {
  readonly index: number;
  readonly length: number;
  readonly captured: string;
}

/** A near match needs more equal letters than this, and more than this share of them. */
const CHANCE_AGREEMENT = 2;
const CHANCE_SHARE = 0.6;

const SEARCH = new Script('search()');
let context: Context | undefined;

export const escapeForPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** `^` and `$` stand for the ends of each line. */
export function findAll(text: string, match: Match): Found[] {
  const matches =
    typeof match === 'string'
      ? text.matchAll(new RegExp(escapeForPattern(match.normalize()), 'g'))
      : matchesInTime(text, new RegExp(match.source, `gm${match.flags.replace(/[gmy]/g, '')}`));
  return Array.from(matches, ({ index, 0: whole, 1: captured = whole }) => ({ index, length: whole.length, captured }));
}

export function contains(text: string, match: Match): boolean {
  return typeof match === 'string' ? text.includes(match.normalize()) : findAll(text, match).length > 0;
}

/** Text must be the whole value, give or take padding. A pattern need only be found in it. */
export function isValue(value: string, match: Match): boolean {
  return typeof match === 'string' ? value.trim() === match.normalize().trim() : contains(value.trim(), match);
}

/** The part of `text` that is most like `wanted`, ignoring case. Undefined if none is near enough. */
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

/** A user's pattern can backtrack for years, and only a script's time-out can interrupt it. */
function matchesInTime(text: string, pattern: RegExp): RegExpExecArray[] {
  context ??= createContext();
  Object.assign(context, { search: () => [...text.matchAll(pattern)] });
  try {
    return SEARCH.runInContext(context, { timeout: MAX_PATTERN_SECONDS * 1000 });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw thrown;
    const remedy = 'Avoid a repeat inside a repeat, as in (.*)*.';
    throw new UserError(`The pattern /${pattern.source}/ took more than ${MAX_PATTERN_SECONDS} seconds. ${remedy}`);
  }
}
