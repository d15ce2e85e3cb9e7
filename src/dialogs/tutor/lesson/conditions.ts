// The conditions of )CHECK and )WRONG. docs/tutor.md lists them.

import { UserError } from '../../../base/errors/index.ts';
import { isSuccess } from '../../../db/dli/index.ts';
import type { SegmentPath, StoredSegment } from '../../../db/fields/index.ts';
import { whyNotRecoverable } from '../../../db/store/index.ts';
import { VERB_NAMES } from '../../../operations/operator/index.ts';
import { storedSegments } from '../../../operations/utilities/index.ts';
import type { OnlineSystem, Region } from '../../../programs/regions/index.ts';
import type { LearnerEvent } from '../learner-events.ts';
import { oneOf, type TextTest, WordReader } from './words.ts';

/** A condition has either `happens`, which tests an event, or `holds`, which tests the system's state. */
export interface LessonCondition {
  readonly verb: string;
  readonly isNegated: boolean;
  readonly happens?: EventTest | undefined;
  readonly holds?: StateTest | undefined;
}

/** All of its conditions must be met. */
export type Clause = readonly LessonCondition[];

type EventTest = (event: LearnerEvent) => boolean;

const CALL_SETTINGS = ['status', 'psb', 'dbd', 'key', 'ssa', 'data'] as const;
const VERBS = Object.fromEntries(['*', ...VERB_NAMES].map((verb) => [verb, oneOf(verb)]));

type StateTest = (system: OnlineSystem) => boolean | Promise<boolean>;

const KINDS = { TRAN: 'TRAN', PROGRAM: 'PROGRAM', DB: 'DATABASE', AREA: 'AREA' } as const;

/** Reads conditions that are joined by `and`, each perhaps after `not`. Throws a UserError. */
export function readClause(text: string): Clause {
  const words = new WordReader(text);
  const clause: LessonCondition[] = [];
  do {
    const isNegated = words.skip('not');
    const [verb] = words.choose({ ...EVENT_TESTS, ...STATE_TESTS });
    clause.push({ verb, isNegated, happens: EVENT_TESTS[verb]?.(words), holds: STATE_TESTS[verb]?.(words) });
  } while (words.skip('and'));
  words.end();
  return clause;
}

const textTest =
  (kind: LearnerEvent['kind'], match: TextTest): EventTest =>
  (event) =>
    event.kind === kind && 'text' in event && match(event.text);

function commandTest(kind: 'command' | 'refused', words: WordReader): EventTest {
  const [[, isVerb], isReply] = [words.choose(VERBS), words.optionalMatch()];
  return (event) => event.kind === kind && isVerb(event.verb) && isReply(event.reply);
}

/** The conditions that hold once something has happened. Each reads its words and gives its test. */
const EVENT_TESTS: Readonly<Record<string, (words: WordReader) => EventTest>> = {
  key(words) {
    const [isKey, isTyped] = [oneOf(words.name("The key's name")), words.optionalMatch()];
    return (event) => event.kind === 'key' && isKey(event.name) && isTyped(event.typed);
  },
  reply: (words) => textTest('reply', words.match()),
  shown: (words) => textTest('shown', words.match()),
  console: (words) => textTest('console', words.match()),
  answer: (words) => textTest('answer', words.match(true)),
  abend: (words) => textTest('abend', oneOf(words.name('The abend code'))),
  command: (words) => commandTest('command', words),
  refused: (words) => commandTest('refused', words),
  call(words) {
    const [isFunction, isSegment] = [oneOf(words.name('The function')), oneOf(words.optionalName() ?? '*')];
    const wanted = { status: (status: string) => isSuccess(status.padEnd(2)), ...words.settings(CALL_SETTINGS) };
    return (call) =>
      call.kind === 'call' &&
      isFunction(call.func) &&
      isSegment(call.segment) &&
      CALL_SETTINGS.every((name) => wanted[name]?.(call[name]) ?? true);
  },
  flow(words) {
    const [[, hasPassed], isText] = [words.choose({ passed: true, failed: false }), words.optionalMatch()];
    return (event) => event.kind === 'flow' && event.hasPassed === hasPassed && isText(event.text);
  },
};

/** The conditions that are true or false of the system as it is now. Each reads its words and gives its test. */
const STATE_TESTS: Readonly<Record<string, (words: WordReader) => StateTest>> = {
  status(words) {
    const [[, kind], name] = [words.choose(KINDS), words.name('The name')];
    const isStatus = oneOf(words.optionalName() ?? '*');
    return ({ resources }) => [...(resources.named(kind, name)?.statuses ?? [])].some(isStatus);
  },
  queued(words) {
    const name = words.name('The transaction');
    return ({ resources }) => {
      const transaction = resources.transactions.get(name);
      return transaction !== undefined && transaction.queue.length + transaction.suspended.length > 0;
    };
  },
  running(words) {
    const isPsb = oneOf(words.name('The PSB'));
    const runsIn = ({ scheduling, program }: Region): boolean => isPsb(scheduling?.job.program.name ?? program ?? '');
    return ({ scheduler }) => [...scheduler.regions.values()].some(runsIn);
  },
  waiting: (words) => lockTest('waits', oneOf(words.name('The PSB'))),
  holding: (words) => lockTest('held', oneOf(words.name('The PSB'))),
  conversation(words) {
    const [name, isHeld] = [words.name('The transaction'), words.skip('held')];
    return ({ tm }) => tm.conversations.some(({ transaction, held }) => transaction === name && (held || !isHeld));
  },
  copied(words) {
    const name = words.name('The database');
    return ({ control: { store } }) => whyNotRecoverable(store, name) === undefined;
  },
  lost(words) {
    const name = words.name('The database');
    return ({ control: { store } }) => store.databases.state(name) === 'lost';
  },
  segment(words) {
    const database = words.name('The database');
    const path = [];
    for (let level = words.optionalLevel(); level; level = words.optionalLevel()) path.push(level);
    if (path.length === 0) throw new UserError('The segment is missing.');
    return segmentTest(database, path, words.skip('with') ? words.match() : () => true);
  },
};

function lockTest(list: 'waits' | 'held', isPsb: TextTest): StateTest {
  return ({ control: { store } }) => store.locks[list]().some(({ unit }) => isPsb(unit.program));
}

function segmentTest(database: string, path: SegmentPath, isText: TextTest): StateTest {
  const fits = ({ text, fields }: StoredSegment): boolean => [text, ...Object.values(fields)].some(isText);
  return async ({ control, resources }) => {
    const isLost = control.store.databases.state(database) === 'lost';
    if (isLost || resources.databases.get(database)?.isBeingReplaced) return false;
    return (await storedSegments(control, database, path)).some(fits);
  };
}
