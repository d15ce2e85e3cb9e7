// What a verb is declared with: its words, and the kinds of parameter that it can take.
import { messageOf, suggestion } from '../../../base/errors/index.ts';

import type { FieldLocator, Match } from '../../screen/index.ts';
import type { FlowRun } from '../flow-run.ts';
import type { Argument, Arguments } from './tokens.ts';

/** What a step does, once its arguments are read. It fails by throwing, and may return a promise. */
export type StepAction = (run: FlowRun) => unknown;

/** One form of step. The parser, its errors and the manual's reference all come from a table of these. */
export interface Verb {
  /** The words that start the step, in lower case. */
  readonly words: readonly string[];
  readonly usage: string;
  /** For the manual. Undefined for a form that another's entry covers. */
  readonly summary: string | undefined;
  /** Reads the arguments. Throws a `FlowSyntaxError`. */
  bind(args: Arguments): StepAction;
}

type ParametersOf<Values extends readonly unknown[]> = { readonly [I in keyof Values]: Parameter<Values[I]> };

/** Something that a step takes. `usage` is how the manual and the errors show it. */
export interface Parameter<T> {
  readonly usage: string;
  /** Throws a `FlowSyntaxError`. */
  read(args: Arguments): T;
}

export const match: Parameter<Match> = single('MATCH', (argument, args) =>
  argument.kind === 'pattern' ? patternOf(argument, args) : textOf(argument, args),
);

export const field: Parameter<FieldLocator> = single('FIELD', fieldOf);

/** A part of the screen: a field, or whatever a pattern finds. */
export const area: Parameter<FieldLocator | RegExp> = single('AREA', (argument, args) =>
  argument.kind === 'pattern' ? patternOf(argument, args) : fieldOf(argument, args),
);

export const count = number(0, 1_000_000);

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

export function verb<Values extends readonly unknown[]>(
  words: string,
  parameters: readonly [...ParametersOf<Values>],
  summary: string | undefined,
  perform: (run: FlowRun, ...values: Values) => unknown,
): Verb {
  return {
    words: words.split(' '),
    usage: [words, ...parameters.map(({ usage }) => usage)].join(' '),
    summary,
    bind(args) {
      const values = parameters.map((parameter) => parameter.read(args)) as unknown as Values;
      args.requireEnd();
      return (run) => perform(run, ...values);
    },
  };
}

/** `expect SUBJECT` and `expect not SUBJECT`. `wanted` is false for the second. */
export function expectation<Values extends readonly unknown[]>(
  subject: string,
  parameters: readonly [...ParametersOf<Values>],
  summary: string,
  check: (run: FlowRun, wanted: boolean, ...values: Values) => unknown,
): Verb[] {
  return [
    verb<Values>(`expect ${subject}`.trim(), parameters, summary, (run, ...values) => check(run, true, ...values)),
    verb<Values>(`expect not ${subject}`.trim(), parameters, undefined, (run, ...rest) => check(run, false, ...rest)),
  ];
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

/** A word, which may be in quotes. */
export function name(usage = 'NAME', shape = /^\S+$/, rule = 'one word'): Parameter<string> {
  return single(usage, (argument, args) => {
    if (argument.kind !== 'pattern' && shape.test(argument.value)) return argument.value;
    throw args.fault(argument, `${usage} must be ${rule}.`);
  });
}

export function number(min: number, max: number): Parameter<number> {
  return single('N', (argument, args) => {
    const value = /^\d+$/.test(argument.value) ? Number(argument.value) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw args.fault(argument, `N must be a number from ${min} to ${max}.`);
  });
}

export function oneOf<Word extends string>(usage: string, words: readonly Word[]): Parameter<Word> {
  return single(usage, (argument, args) => {
    const word = words.find((known) => known === argument.value.toLowerCase());
    if (word) return word;
    throw args.fault(argument, `${argument.value} is not known as ${usage}.`, suggestion(argument.value, words));
  });
}

export function optional<T>({ usage, read }: Parameter<T>): Parameter<T | undefined> {
  return { usage: `[${usage}]`, read: (args) => (args.next && args.next.label === undefined ? read(args) : undefined) };
}

/** All the remaining arguments, of which there must be at least `min`. */
export function many<T>({ usage, read }: Parameter<T>, min: 0 | 1 = 1): Parameter<T[]> {
  return {
    usage: min === 0 ? `[${usage}...]` : `${usage}...`,
    read(args) {
      const values: T[] = [];
      while (args.next || values.length < min) values.push(read(args));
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
