// The conditions of )CHECK and )WRONG. docs/tutor.md lists them.

import { UserError } from '../../../base/errors/user-error.ts';
import { isSuccess } from '../../../db/dli/status-codes.ts';
import type { SegmentPath, StoredSegment } from '../../../db/fields/segment-path.ts';
import { whyNotRecoverable } from '../../../db/store/recon/routes.ts';
import type { Resource, ResourceKind } from '../../../dc/tm/resource.ts';
import { VERB_NAMES } from '../../../operations/operator/language/vocabulary.ts';
import { storedSegments } from '../../../operations/utilities/stored-segments.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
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

const KINDS: Readonly<Record<string, ResourceKind>> = {
  TRAN: 'TRAN',
  PROGRAM: 'PROGRAM',
  DB: 'DATABASE',
  AREA: 'AREA',
};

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

const ANY: TextTest = () => true;

const textTest =
  (kind: LearnerEvent['kind'], match: TextTest): EventTest =>
  (event) =>
    event.kind === kind && 'text' in event && match(event.text);

function commandTest(kind: 'command' | 'refused', words: WordReader): EventTest {
  const [[, isVerb], isReply = ANY] = [words.choose(VERBS), words.optionalMatch()];
  return (event) => event.kind === kind && isVerb(event.verb) && isReply(event.reply);
}

/** The conditions that hold once something has happened. Each reads its words and gives its test. */
const EVENT_TESTS: Readonly<Record<string, (words: WordReader) => EventTest>> = {
  key(words) {
    const [isKey, isTyped = ANY] = [oneOf(words.name("The key's name")), words.optionalMatch()];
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
    const [[, hasPassed], isText = ANY] = [words.choose({ passed: true, failed: false }), words.optionalMatch()];
    return (event) => event.kind === 'flow' && event.hasPassed === hasPassed && isText(event.text);
  },
};

const statusesOf = (resource: Resource | undefined): string[] => [...(resource?.statuses ?? [])];

/** The conditions that are true or false of the system as it is now. Each reads its words and gives its test. */
const STATE_TESTS: Readonly<Record<string, (words: WordReader) => StateTest>> = {
  status(words) {
    const [[, kind], name, isStatus] = [
      words.choose(KINDS),
      words.name('The name'),
      oneOf(words.optionalName() ?? '*'),
    ];
    return ({ resources }) => statusesOf(resources.named(kind, name)).some(isStatus);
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
    return ({ scheduler }) =>
      [...scheduler.regions.values()].some((region) =>
        isPsb(region.scheduling?.job.program.name ?? region.program ?? ''),
      );
  },
  waiting(words) {
    const isPsb = oneOf(words.name('The PSB'));
    return ({ control: { store } }) => store.locks.waits().some(({ unit }) => isPsb(unit.program));
  },
  holding(words) {
    const isPsb = oneOf(words.name('The PSB'));
    return ({ control: { store } }) => store.locks.held().some(({ unit }) => isPsb(unit.program));
  },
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

function segmentTest(database: string, path: SegmentPath, isText: (text: string) => boolean): StateTest {
  const fits = ({ text, fields }: StoredSegment): boolean => [text, ...Object.values(fields)].some(isText);
  return async (system) => {
    const isUnavailable =
      system.control.store.databases.state(database) === 'lost' ||
      system.resources.databases.get(database)?.isBeingReplaced;
    return !isUnavailable && (await storedSegments(system.control, database, path)).some(fits);
  };
}
