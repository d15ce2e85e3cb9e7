import { didYouMean } from '../../../base/errors/did-you-mean.ts';
import { hasVariable, SyntaxFault, type Token } from './tokens.ts';
import type { Verb } from './verb.ts';
import { VERBS } from './verbs.ts';

const LONGEST_FIRST = VERBS.toSorted((a, b) => b.words.length - a.words.length);
const SEE_THE_LIST = 'docs/flows.md lists them.';

/** The verb that a step's tokens start with. Throws a `SyntaxFault`. */
export function findVerb(tokens: readonly Token[], first: Token): Verb {
  const words = tokens.map(keywordOf);
  const verb = LONGEST_FIRST.find((known) => startsWith(words, known.words));
  if (!verb) throw unknownVerb(words, first.column);

  // Where a longer verb could go on, as after `expect`, a bare word is a slip and no argument.
  const next = words[verb.words.length];
  const choices = next === undefined ? [] : wordsAfter(verb.words);
  if (next === undefined || choices.length === 0) return verb;
  const hasNoNot = verb.words.at(-1) === 'not' && wordsAfter(['expect']).includes(next);
  const cure = hasNoNot
    ? `expect ${next} cannot be turned round.`
    : (didYouMean(next, choices) ?? `Put text in double quotes, or use one of: ${choices.join(', ')}.`);
  throw new SyntaxFault(tokens[verb.words.length]?.column ?? 1, `${next} cannot follow ${verb.words.join(' ')}.`, cure);
}

/** A plain word in lower case. Undefined for any other token. */
function keywordOf(token: Token): string | undefined {
  const isKeyword = token.kind === 'word' && token.label === undefined && !hasVariable(token);
  return isKeyword ? token.parts.join('').toLowerCase() : undefined;
}

function startsWith(words: readonly (string | undefined)[], start: readonly string[]): boolean {
  return start.every((word, i) => word === words[i]);
}

/** The words that come next in the verbs with this start. */
function wordsAfter(start: readonly string[]): string[] {
  const begun = VERBS.filter(({ words }) => startsWith(words, start));
  return [...new Set(begun.flatMap(({ words }) => words[start.length] ?? []))];
}

function unknownVerb([word, next]: readonly (string | undefined)[], column: number): SyntaxFault {
  if (word === undefined) return new SyntaxFault(column, 'A step starts with a verb.', SEE_THE_LIST);
  const verbs = wordsAfter([]);
  const joined = next && didYouMean(`${word}-${next}`, verbs);
  const cure = habitCure(word) ?? joined ?? didYouMean(word, verbs) ?? SEE_THE_LIST;
  return new SyntaxFault(column, `${word} is not a verb.`, cure);
}

/** For the words that other tools have taught people. */
function habitCure(word: string): string | undefined {
  const [, kind, key] = /^(p?f|pa)(\d+)$/.exec(word) ?? [];
  if (key) return `Did you mean ${kind === 'pa' ? 'pa' : 'pf'} ${key}?`;
  if (['wait', 'sleep', 'pause'].includes(word)) return 'Leave it out: every step waits by itself.';
  return ['press', 'key'].includes(word) ? 'A key is a verb of its own, as in enter or pf 3.' : undefined;
}
