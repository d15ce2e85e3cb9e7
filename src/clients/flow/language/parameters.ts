import { alternatives, didYouMean } from '../../../base/errors/did-you-mean.ts';
import { messageOf } from '../../../base/errors/user-error.ts';
import type { FieldLocator, Match } from '../../driver/api.ts';
import type { Argument, Arguments } from './arguments.ts';

/** Something that a step takes. `usage` is how the manual and the errors show it. */
export interface Parameter<T> {
  readonly usage: string;
  /** Throws a `SyntaxFault`. */
  read(args: Arguments): T;
}

function single<T>(usage: string, parse: (argument: Argument, args: Arguments) => T): Parameter<T> {
  return { usage, read: (args) => parse(args.takePlain(usage), args) };
}

function textOf(argument: Argument, args: Arguments): string {
  if (argument.kind === 'text') return argument.value;
  throw args.fault(argument, 'Text goes in double quotes.');
}

function patternOf(argument: Argument, args: Arguments): RegExp {
  if (argument.flags.replace('i', '') !== '') throw args.fault(argument, 'The only flag that a pattern takes is i.');
  try {
    return new RegExp(argument.value, argument.flags);
  } catch (error) {
    throw args.fault(argument, `${messageOf(error)}.`, 'A pattern is a regular expression of JavaScript.');
  }
}

function fieldOf(argument: Argument, args: Arguments): FieldLocator {
  if (argument.kind === 'text') return argument.value;
  const [, row, column] = /^(\d+),(\d+)$/.exec(argument.value) ?? [];
  if (argument.kind === 'word' && row && column) return { row: Number(row), column: Number(column) };
  throw args.fault(argument, 'A field is a label or an MFS name in double quotes, or a position such as 5,20.');
}

/** The value of `NAME=value`, which needs no quotes if it is one word. */
export function matchOf(argument: Argument, args: Arguments): Match {
  return argument.kind === 'pattern' ? patternOf(argument, args) : argument.value;
}

export const text = (usage = 'TEXT'): Parameter<string> => single(usage, textOf);

export const match: Parameter<Match> = single('MATCH', (argument, args) =>
  argument.kind === 'pattern' ? patternOf(argument, args) : textOf(argument, args),
);

export const field: Parameter<FieldLocator> = single('FIELD', fieldOf);

/** A part of the screen: a field, or whatever a pattern finds. */
export const area: Parameter<FieldLocator | RegExp> = single('AREA', (argument, args) =>
  argument.kind === 'pattern' ? patternOf(argument, args) : fieldOf(argument, args),
);

/** A word, which may be in quotes. */
export function name(usage = 'NAME', shape = /^\S+$/, rule = 'one word'): Parameter<string> {
  return single(usage, (argument, args) => {
    if (argument.kind !== 'pattern' && shape.test(argument.value)) return argument.value;
    throw args.fault(argument, `${usage} must be ${rule}.`);
  });
}

export function number(least: number, most: number): Parameter<number> {
  return single('N', (argument, args) => {
    const value = /^\d+$/.test(argument.value) ? Number(argument.value) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw args.fault(argument, `N must be a number from ${least} to ${most}.`);
  });
}

export const count = number(0, 1_000_000);

export function oneOf<Word extends string>(usage: string, words: readonly Word[]): Parameter<Word> {
  return single(usage, (argument, args) => {
    const word = words.find((known) => known === argument.value.toLowerCase());
    if (word) return word;
    const cure = didYouMean(argument.value, words) ?? `Use ${alternatives(words)}.`;
    throw args.fault(argument, `${argument.value} is not known as ${usage}.`, cure);
  });
}

const DATE_AND_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?$/;

/** Local time. A date alone is its midnight. */
export const time: Parameter<Date> = single('TIME', (argument, args) => {
  if (argument.kind === 'word' && args.next) throw args.fault(argument, 'A date and time go in double quotes.');
  const [, ...parts] = DATE_AND_TIME.exec(argument.value) ?? [];
  const [year = 0, month = 0, day = 0, ...timeOfDay] = parts.map((digits) => Number(digits ?? 0));
  const date = new Date(year, month - 1, day, ...timeOfDay);
  // A day that does not exist, such as 30 February, rolls over into another.
  if (date.getFullYear() === year && date.getMonth() === month - 1 && date.getDate() === day) return date;
  throw args.fault(argument, `${argument.value} is not a date and time.`, 'Write it like "2026-03-15 09:30:00".');
});

export function optional<T>({ usage, read }: Parameter<T>): Parameter<T | undefined> {
  return { usage: `[${usage}]`, read: (args) => (args.next && args.next.label === undefined ? read(args) : undefined) };
}

/** All the remaining arguments, of which there must be one unless `least` is 0. */
export function many<T>({ usage, read }: Parameter<T>, least: 0 | 1 = 1): Parameter<T[]> {
  return {
    usage: least === 0 ? `[${usage}...]` : `${usage}...`,
    read(args) {
      const values: T[] = [];
      while (args.next || values.length < least) values.push(read(args));
      return values;
    },
  };
}

/** An optional `label=value`. */
export function setting(label: string, usage: string): Parameter<string | undefined> {
  return {
    usage: `[${label}=${usage}]`,
    read: (args) => (args.next?.label?.toLowerCase() === label ? args.take(usage).value : undefined),
  };
}
