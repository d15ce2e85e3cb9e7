import { isSuccess } from '../../../db/dli/status-codes.ts';
import { VERB_NAMES } from '../../../operations/operator/language/verbs.ts';
import { type Match, oneOf, type Words } from '../lesson/words.ts';
import type { Happening } from './happenings.ts';

export type EventTest = (happening: Happening) => boolean;

const ANY: Match = () => true;
const CALL_SETTINGS = ['status', 'psb', 'dbd', 'key', 'ssa', 'data'] as const;
const VERBS = Object.fromEntries(['*', ...VERB_NAMES].map((verb) => [verb, oneOf(verb)]));

const textOf =
  (kind: Happening['kind'], match: Match): EventTest =>
  (happening) =>
    happening.kind === kind && 'text' in happening && match(happening.text);

function commandOf(kind: 'command' | 'refused', words: Words): EventTest {
  const [[, isVerb], isReply = ANY] = [words.choose(VERBS), words.optionalMatch()];
  return (happening) => happening.kind === kind && isVerb(happening.verb) && isReply(happening.reply);
}

/** The conditions that hold once something has happened. Each reads its words and gives its test. */
export const EVENT_TESTS: Readonly<Record<string, (words: Words) => EventTest>> = {
  key(words) {
    const [isKey, isTyped = ANY] = [oneOf(words.name("The key's name")), words.optionalMatch()];
    return (happening) => happening.kind === 'key' && isKey(happening.name) && isTyped(happening.typed);
  },
  reply: (words) => textOf('reply', words.match()),
  shown: (words) => textOf('shown', words.match()),
  console: (words) => textOf('console', words.match()),
  answer: (words) => textOf('answer', words.match(true)),
  abend: (words) => textOf('abend', oneOf(words.name('The abend code'))),
  command: (words) => commandOf('command', words),
  refused: (words) => commandOf('refused', words),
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
    return (happening) => happening.kind === 'flow' && happening.hasPassed === hasPassed && isText(happening.text);
  },
};
