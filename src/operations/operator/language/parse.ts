import { didYouMean } from '../../../base/errors/did-you-mean.ts';
import { Arguments } from './arguments.ts';
import type { CommandText } from './command-text.ts';
import { type Form, usageOf } from './form.ts';
import { clipped, Rejection } from './rejection.ts';
import { type Clause, clausesOf, NO_KEYWORD } from './syntax.ts';
import {
  ABSENT_VERBS,
  abbreviates,
  absentKeyword,
  keywordOf,
  SHORTEST_VERB,
  TYPE_2_VERBS,
  VERB_NAMES,
  VERBS,
  type Verb,
} from './vocabulary.ts';

/** A form, with the parameters that were typed for it. */
export interface CommandStep {
  readonly form: Form;
  readonly args: Arguments;
}

export interface ParsedCommand {
  readonly verb: Verb;
  /** More than one for a command such as `/START TRAN A PROGRAM B`. */
  readonly steps: readonly CommandStep[];
}

/** How far the words fit a form. */
interface Attempt {
  readonly form: Form;
  readonly values: Map<string, string[]>;
  readonly used: number;
  readonly fault?: 'DFS107' | 'DFS147' | 'DFS181';
}

/** Throws a `Rejection` unless the command fits the table. */
export function parseCommand({ word, verb, words, text }: CommandText, table: readonly Form[]): ParsedCommand {
  if (!verb) throw new Rejection('DFS136', unknownVerb(word));
  const forms = table.filter((form) => form.verb === verb);
  const { operands } = VERBS[verb];
  if (operands === 'text')
    return { verb, steps: forms.map((form) => ({ form, args: new Arguments(new Map(), text) })) };

  const chain = operands === 'chained' ? leadingKeywords(forms) : [];
  const steps: CommandStep[] = [];
  let rest = words;
  do {
    const { form, values, used } = bestAttempt(verb, forms, rest, chain);
    steps.push({ form, args: new Arguments(values, text) });
    rest = rest.slice(used);
  } while (rest.length > 0);
  return { verb, steps };
}

export function unknownVerb(word: string): string {
  const absent = ABSENT_VERBS.find((verb) => abbreviates(word, verb));
  if (absent) return `/${absent} is an IMS command that imslab does not have.`;
  const instead = TYPE_2_VERBS.get(word);
  if (instead) return `${word} is a type-2 command, which imslab does not have. Use ${instead}.`;
  const spellings = VERB_NAMES.flatMap((verb) => [`/${verb}`, `/${verb.slice(0, SHORTEST_VERB)}`]);
  return `There is no command /${clipped(word)}. ${didYouMean(`/${word}`, spellings) ?? '/HELP lists the commands.'}`;
}

function leadingKeywords(forms: readonly Form[]): string[] {
  return [...new Set(forms.flatMap(({ syntax }) => clausesOf(syntax)[0]?.keyword || []))];
}

function bestAttempt(verb: Verb, forms: readonly Form[], words: readonly string[], chain: readonly string[]): Attempt {
  const attempts = forms.map((form) => attempt(form, words, chain)).sort((a, b) => b.used - a.used);
  const [furthest] = attempts;
  const fitting = attempts.find(({ fault }) => !fault);
  if (fitting) return fitting;
  if (furthest?.fault && (furthest.used > 0 || forms.length === 1)) {
    const stray = furthest.fault === 'DFS181' ? words.slice(furthest.used, furthest.used + 1) : [];
    const usages = attempts.filter(({ used }) => used === furthest.used).map(({ form }) => `Usage: ${usageOf(form)}`);
    throw new Rejection(furthest.fault, ...stray.map((word) => strayWord(verb, word)), ...usages);
  }
  const [first] = words;
  const keywords = leadingKeywords(forms);
  const choices = `/${verb} takes ${keywords.join(', ')}.`;
  if (first === undefined) throw new Rejection('DFS107', choices);
  throw new Rejection('DFS181', strayWord(verb, first), didYouMean(first, keywords) ?? choices);
}

function strayWord(verb: Verb, word: string): string {
  return absentKeyword(word) ?? `/${verb} does not take ${clipped(word)} here.`;
}

/** Reads clauses until the words end, or until a keyword in `chain` begins the next form. */
function attempt(form: Form, words: readonly string[], chain: readonly string[]): Attempt {
  const clauses = clausesOf(form.syntax);
  const values = new Map<string, string[]>();
  const keywords = [...chain, ...clauses.map(({ keyword }) => keyword)];
  const [lead] = clauses;
  let used = 0;
  const clauseAt = (word: string | undefined): Clause | undefined => {
    if (values.size === 0 && lead?.keyword === NO_KEYWORD) return lead;
    const candidates = values.size === 0 && !lead?.isOptional ? clauses.slice(0, 1) : clauses;
    return candidates.find(({ keyword }) => word && keyword === keywordOf(word) && !values.has(keyword));
  };
  for (let clause = clauseAt(words[0]); clause; clause = clauseAt(words[used])) {
    if (clause.keyword !== NO_KEYWORD) used++;
    const parameters = parametersOf(clause, words.slice(used), clause.isText ? chain : keywords);
    if (parameters.length < clause.least) return { form, values, used, fault: 'DFS147' };
    values.set(clause.keyword, parameters);
    used += parameters.length;
  }
  const next = words[used];
  if (next !== undefined && !(used > 0 && chain.includes(keywordOf(next))))
    return { form, values, used, fault: 'DFS181' };
  const isWhole = clauses.every(({ keyword, isOptional }) => isOptional || values.has(keyword));
  return isWhole ? { form, values, used } : { form, values, used, fault: 'DFS107' };
}

/** A parameter that must be there may look like a keyword, so that a transaction can be called PROGRAM. */
function parametersOf({ least, most }: Clause, words: readonly string[], keywords: readonly string[]): string[] {
  const end = words.findIndex((word, i) => i >= most || (i >= least && keywords.includes(keywordOf(word))));
  return words.slice(0, end < 0 ? undefined : end);
}
