import { Words } from '../lesson/words.ts';
import { EVENT_TESTS, type EventTest } from './event-tests.ts';
import { STATE_TESTS, type StateTest } from './state-tests.ts';

/** It has one of the two tests. */
export interface Condition {
  readonly verb: string;
  readonly isNegated: boolean;
  readonly happens?: EventTest | undefined;
  readonly holds?: StateTest | undefined;
}

/** All of its conditions must be met. */
export type Clause = readonly Condition[];

/** Reads conditions that are joined by `and`, each perhaps after `not`. Throws a UserError. */
export function readClause(text: string): Clause {
  const words = new Words(text);
  const clause: Condition[] = [];
  do {
    const isNegated = words.skip('not');
    const [verb] = words.choose({ ...EVENT_TESTS, ...STATE_TESTS });
    clause.push({ verb, isNegated, happens: EVENT_TESTS[verb]?.(words), holds: STATE_TESTS[verb]?.(words) });
  } while (words.skip('and'));
  words.end();
  return clause;
}
