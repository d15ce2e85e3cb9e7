// Parses one line of a flow.

import type { SourceLocation } from '../../../base/cards/index.ts';
import { didYouMean } from '../../../base/errors/index.ts';
import { Arguments, argumentOf, FlowSyntaxError, hasVariable, type Token, tokensOf } from './tokens.ts';
import type { StepAction, Verb } from './verb.ts';
import { VERBS } from './verbs.ts';

export interface FlowStep {
  readonly verb: Verb;
  /** The arguments: what follows the verb's own words. */
  readonly tokens: readonly Token[];
  /** The line as written. */
  readonly source: string;
  readonly at: SourceLocation;
  /** The `include` steps that led here, innermost first. */
  readonly via: readonly SourceLocation[];
}

/** The value given to every variable while a step's syntax is checked. */
const ANY_VALUE = 'x';

const LONGEST_FIRST = VERBS.toSorted((a, b) => b.words.length - a.words.length);
const SEE_THE_LIST = 'docs/flows.md lists them.';

/** Undefined for a line with no step. Throws a `FlowSyntaxError`. */
export function parseStep(source: string, file: string, line: number, via: FlowStep['via'] = []): FlowStep | undefined {
  const all = tokensOf(source);
  const [first] = all;
  if (!first) return undefined;
  const verb = findVerb(all, first);
  const step = { verb, tokens: all.slice(verb.words.length), source, at: { file, line, column: first.column }, via };
  checkArguments(step);
  return step;
}

function checkArguments(step: FlowStep): void {
  try {
    bindStep(step, () => ANY_VALUE);
  } catch (fault) {
    // Whether a variable's value is valid is known only when the step runs.
    const token = fault instanceof FlowSyntaxError ? step.tokens.find(({ column }) => column === fault.at) : undefined;
    if (!token || !hasVariable(token)) throw fault;
  }
}

/** Fills in the variables and reads the arguments. Throws a `FlowSyntaxError`. */
export function bindStep({ verb, tokens, source }: FlowStep, lookUp: (variable: string) => string): StepAction {
  const values = tokens.map((token) => argumentOf(token, lookUp));
  return verb.bind(new Arguments(values, source.trimEnd().length + 1, verb.usage));
}

/** The verb that a step's tokens start with. Throws a `FlowSyntaxError`. */
function findVerb(tokens: readonly Token[], first: Token): Verb {
  const words = tokens.map(keywordOf);
  const verb = LONGEST_FIRST.find((known) => startsWith(words, known.words));
  if (!verb) throw unknownVerb(words, first.column);

  // Where a longer verb could go on, as after `expect`, a bare word is a typing error, not an argument.
  const next = words[verb.words.length];
  const choices = next === undefined ? [] : wordsAfter(verb.words);
  if (next === undefined || choices.length === 0) return verb;
  const isNegated = verb.words.at(-1) === 'not' && wordsAfter(['expect']).includes(next);
  const remedy = isNegated
    ? `expect ${next} cannot be negated.`
    : (didYouMean(next, choices) ?? `Put text in double quotes, or use one of: ${choices.join(', ')}.`);
  const { column } = tokens[verb.words.length] ?? first;
  throw new FlowSyntaxError(column, `${next} cannot follow ${verb.words.join(' ')}.`, remedy);
}

/** The token in lower case, if it is a plain word. */
function keywordOf(token: Token): string | undefined {
  const isKeyword = token.kind === 'word' && token.label === undefined && !hasVariable(token);
  return isKeyword ? token.parts.join('').toLowerCase() : undefined;
}

function startsWith(words: readonly (string | undefined)[], start: readonly string[]): boolean {
  return start.every((word, i) => word === words[i]);
}

/** The words that can follow `start` in a verb. */
function wordsAfter(start: readonly string[]): string[] {
  const begun = VERBS.filter(({ words }) => startsWith(words, start));
  return [...new Set(begun.flatMap(({ words }) => words[start.length] ?? []))];
}

function unknownVerb([word, next]: readonly (string | undefined)[], column: number): FlowSyntaxError {
  if (word === undefined) return new FlowSyntaxError(column, 'A step starts with a verb.', SEE_THE_LIST);
  const verbs = wordsAfter([]);
  const joined = next && didYouMean(`${word}-${next}`, verbs);
  const remedy = remedyForForeignVerb(word) ?? joined ?? didYouMean(word, verbs) ?? SEE_THE_LIST;
  return new FlowSyntaxError(column, `${word} is not a verb.`, remedy);
}

/** Advice for the verbs that people know from other test tools. */
function remedyForForeignVerb(word: string): string | undefined {
  const [, kind, key] = /^(p?f|pa)(\d+)$/.exec(word) ?? [];
  if (key) return `Did you mean ${kind === 'pa' ? 'pa' : 'pf'} ${key}?`;
  if (['wait', 'sleep', 'pause'].includes(word)) return 'Leave it out: every step waits by itself.';
  return ['press', 'key'].includes(word) ? 'A key is a verb of its own, as in enter or pf 3.' : undefined;
}
