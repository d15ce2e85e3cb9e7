import type { FlowRun } from '../flow-run.ts';
import type { Arguments } from './arguments.ts';
import type { Parameter } from './parameters.ts';

/** What a step does, once its arguments are read. It fails by throwing, and may return a promise. */
export type Work = (run: FlowRun) => unknown;

/** One form of step. The parser, its errors and the manual's reference all come from a table of these. */
export interface Verb {
  /** The words that start the step, in lower case. */
  readonly words: readonly string[];
  readonly usage: string;
  /** For the manual. Undefined for a form that another's entry covers. */
  readonly summary: string | undefined;
  /** Reads the arguments. Throws a `SyntaxFault`. */
  bind(args: Arguments): Work;
}

type ParametersOf<Values extends readonly unknown[]> = { readonly [I in keyof Values]: Parameter<Values[I]> };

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
  const form = (words: string, wanted: boolean): Verb =>
    verb<Values>(words.trim(), parameters, wanted ? summary : undefined, (run, ...values) =>
      check(run, wanted, ...values),
    );
  return [form(`expect ${subject}`, true), form(`expect not ${subject}`, false)];
}
