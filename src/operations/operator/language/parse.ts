// Matches a command's words against the syntax lines of the command table.

import { alternatives, didYouMean, UserError } from '../../../base/errors/index.ts';
import { clipped, Rejection } from '../reply.ts';
import type { CommandDefinition } from '../request.ts';
import type { CommandText } from './command-text.ts';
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

/** The keyword of a parameter that follows the verb directly. */
export const NO_KEYWORD = '';

type Definitions = readonly CommandDefinition[];

/** A keyword in a command's syntax, and the parameters that it takes. */
interface Clause {
  readonly keyword: string;
  readonly isOptional: boolean;
  readonly least: number;
  readonly most: number;
  /** Its parameter is `text`, in which the command's other keywords are ordinary words. */
  readonly isText: boolean;
}

const CLAUSE = /(\[)?([A-Z][A-Z0-9]*)(?:[ =](\[)?([a-z|]+)(\.{3})?)?/g;

/** A definition, with the parameters that were typed for it. */
interface CommandStep {
  readonly definition: CommandDefinition;
  readonly args: Arguments;
}

export interface ParsedCommand {
  readonly verb: Verb;
  /** More than one for a command such as `/START TRAN A PROGRAM B`. */
  readonly steps: readonly CommandStep[];
}

/** How far the words fit a definition. */
interface Match {
  readonly definition: CommandDefinition;
  readonly values: Map<string, string[]>;
  readonly used: number;
  readonly error?: 'DFS107' | 'DFS147' | 'DFS181';
}

/** Throws a `Rejection` unless the command fits the table. */
export function parseCommand({ word, verb, words, text }: CommandText, table: Definitions): ParsedCommand {
  if (!verb) throw new Rejection('DFS136', unknownVerb(word));
  const definitions = table.filter((definition) => definition.verb === verb);
  const { operands } = VERBS[verb];
  if (operands === 'text')
    return { verb, steps: definitions.map((definition) => ({ definition, args: new Arguments(new Map(), text) })) };

  const chain = operands === 'chained' ? leadingKeywords(definitions) : [];
  const steps: CommandStep[] = [];
  let rest = words;
  do {
    const { definition, values, used } = bestMatch(verb, definitions, rest, chain);
    steps.push({ definition, args: new Arguments(values, text) });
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

function leadingKeywords(definitions: Definitions): string[] {
  return [...new Set(definitions.flatMap(({ syntax }) => clausesOf(syntax)[0]?.keyword || []))];
}

function bestMatch(verb: Verb, definitions: Definitions, words: readonly string[], chain: readonly string[]): Match {
  const matches = definitions.map((definition) => match(definition, words, chain)).sort((a, b) => b.used - a.used);
  const [furthest] = matches;
  const fitting = matches.find(({ error }) => !error);
  if (fitting) return fitting;
  if (furthest?.error && (furthest.used > 0 || definitions.length === 1)) {
    const stray = furthest.error === 'DFS181' ? words.slice(furthest.used, furthest.used + 1) : [];
    const closest = matches.filter(({ used }) => used === furthest.used);
    const usages = closest.map(({ definition }) => `Usage: ${definition.usage}`);
    throw new Rejection(furthest.error, ...stray.map((word) => strayWord(verb, word)), ...usages);
  }
  const [first] = words;
  const keywords = leadingKeywords(definitions);
  const choices = `/${verb} takes ${keywords.join(', ')}.`;
  if (first === undefined) throw new Rejection('DFS107', choices);
  throw new Rejection('DFS181', strayWord(verb, first), didYouMean(first, keywords) ?? choices);
}

function strayWord(verb: Verb, word: string): string {
  return absentKeyword(word) ?? `/${verb} does not take ${clipped(word)} here.`;
}

/** Reads clauses until the words end, or until a keyword in `chain` begins the next step. */
function match(definition: CommandDefinition, words: readonly string[], chain: readonly string[]): Match {
  const clauses = clausesOf(definition.syntax);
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
    if (parameters.length < clause.least) return { definition, values, used, error: 'DFS147' };
    values.set(clause.keyword, parameters);
    used += parameters.length;
  }
  const next = words[used];
  if (next !== undefined && !(used > 0 && chain.includes(keywordOf(next))))
    return { definition, values, used, error: 'DFS181' };
  const isWhole = clauses.every(({ keyword, isOptional }) => isOptional || values.has(keyword));
  return isWhole ? { definition, values, used } : { definition, values, used, error: 'DFS107' };
}

/** A parameter that must be there may look like a keyword, so that a transaction can be called PROGRAM. */
function parametersOf({ least, most }: Clause, words: readonly string[], keywords: readonly string[]): string[] {
  const end = words.findIndex((word, i) => i >= most || (i >= least && keywords.includes(keywordOf(word))));
  return words.slice(0, end < 0 ? undefined : end);
}

/** Reads the notation of a command's `Usage`, after its verb. */
export function clausesOf(syntax: string): Clause[] {
  const clauses = Array.from(syntax.matchAll(CLAUSE), ([, bracket, keyword = '', optional, parameter, dots]) => ({
    keyword,
    isOptional: bracket !== undefined,
    least: parameter && !optional ? 1 : 0,
    most: dots ? Infinity : Number(parameter !== undefined),
    isText: parameter === 'text',
  }));
  if (!/^[a-z]/.test(syntax)) return clauses;
  return [{ keyword: NO_KEYWORD, isOptional: false, least: 1, most: 1, isText: false }, ...clauses];
}

export type Range = readonly [least: number, most: number];

/** The parameters of a parsed command, by the main spelling of their keyword. */
export class Arguments {
  constructor(
    private readonly values: ReadonlyMap<string, readonly string[]>,
    /** The free text of a verb that takes some, as it was typed. */
    readonly text: readonly string[],
  ) {}

  has(keyword: string): boolean {
    return this.values.has(keyword);
  }

  list(keyword: string): readonly string[] {
    return this.values.get(keyword) ?? [];
  }

  /** Whether `name` itself was typed after `keyword`. ALL and generic names are not expanded. */
  includes(keyword: string, name: string): boolean {
    return this.list(keyword).includes(name);
  }

  /** Empty if there is none. */
  word(keyword: string): string {
    return this.list(keyword)[0] ?? '';
  }

  numbers(keyword: string, range: Range): number[] {
    return this.list(keyword).map((word) => numberIn(range, keyword, word));
  }

  number(keyword: string, range: Range): number {
    return numberIn(range, keyword, this.word(keyword));
  }

  choice<const Word extends string>(keyword: string, words: readonly Word[]): Word {
    const chosen = words.find((word) => word === this.word(keyword));
    if (!chosen) throw new UserError(`${keyword} takes ${alternatives(words)}, not ${clipped(this.word(keyword))}.`);
    return chosen;
  }
}

function numberIn([least, most]: Range, keyword: string, word: string): number {
  if (/^\d+$/.test(word) && Number(word) >= least && Number(word) <= most) return Number(word);
  throw new UserError(`${keyword} takes a number from ${least} to ${most}, not ${clipped(word)}.`);
}
