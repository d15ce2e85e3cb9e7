import type { SourceLocation } from '../../../base/cards/diagnostic.ts';
import { Arguments, argumentOf } from './arguments.ts';
import { findVerb } from './find-verb.ts';
import { hasVariable, SyntaxFault, type Token, tokensOf } from './tokens.ts';
import type { Verb, Work } from './verb.ts';

export interface Step {
  readonly verb: Verb;
  /** The arguments: what follows the verb's own words. */
  readonly tokens: readonly Token[];
  /** The line as written. */
  readonly source: string;
  readonly at: SourceLocation;
  /** The `include` steps that led here, innermost first. */
  readonly via: readonly SourceLocation[];
}

/** Stands for every variable's value while a step is only being checked. */
const ANY_VALUE = 'x';

/** Undefined for a line with no step. Throws a `SyntaxFault`. */
export function parseStep(source: string, file: string, line: number, via: Step['via'] = []): Step | undefined {
  const all = tokensOf(source);
  const [first] = all;
  if (!first) return undefined;
  const verb = findVerb(all, first);
  const step = { verb, tokens: all.slice(verb.words.length), source, at: { file, line, column: first.column }, via };
  checkArguments(step);
  return step;
}

function checkArguments(step: Step): void {
  try {
    bindStep(step, () => ANY_VALUE);
  } catch (fault) {
    // Whether a variable's value will do is known only when the step runs.
    const culprit =
      fault instanceof SyntaxFault ? step.tokens.find(({ column }) => column === fault.column) : undefined;
    if (!culprit || !hasVariable(culprit)) throw fault;
  }
}

/** Fills in the variables and reads the arguments. Throws a `SyntaxFault`. */
export function bindStep({ verb, tokens, source }: Step, lookUp: (variable: string) => string): Work {
  const values = tokens.map((token) => argumentOf(token, lookUp));
  return verb.bind(new Arguments(values, source.trimEnd().length + 1, verb.usage));
}
