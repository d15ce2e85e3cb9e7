import { wrapped } from '../../../base/text/text.ts';
import type { FieldAttributes } from '../../../dc/terminal/attributes.ts';

/** On the last move: that it did the task, or the hint that it earned. */
export interface News {
  readonly kind: 'done' | 'hint';
  readonly text: string;
}

/** What the tutor has to say while the learner works on other screens. */
export interface Bar {
  readonly news?: News | undefined;
  /** Undefined while the next page waits to be read. */
  readonly task: string | undefined;
  /** The task is done on the tutor's page. */
  readonly isQuestion?: boolean | undefined;
}

export interface BarLine {
  readonly text: string;
  readonly style: FieldAttributes;
}

/** A row, less an attribute at each end and a margin inside them. */
const BAR_WIDTH = 76;
const KEY = 'PA3 (Alt-3)';
const LOOKS = {
  task: { colour: 'turquoise', highlight: 'reverse', intensity: 'bright' },
  done: { colour: 'green', highlight: 'reverse', intensity: 'bright' },
  hint: { colour: 'yellow', highlight: 'reverse', intensity: 'bright' },
  keys: { colour: 'turquoise' },
} as const satisfies Record<string, FieldAttributes>;
const KEYS = { text: `${KEY}=Tutor   Or enter HINT, SHOW, SKIP or AGAIN in any field.`, style: LOOKS.keys };

const QUESTION_KEYS = { text: `Press ${KEY} to answer on the tutor's page.`, style: LOOKS.keys };

const linesOf = (text: string, style: FieldAttributes): BarLine[] =>
  wrapped(text, BAR_WIDTH).map((line) => ({ text: line, style }));

function oneLine(text: string, style: FieldAttributes, key = 'PA3'): BarLine {
  const room = BAR_WIDTH - key.length - 1;
  return { text: `${(text.length > room ? `${text.slice(0, room - 2)}..` : text).padEnd(room)} ${key}`, style };
}

/** The forms that a bar can take, from the fullest down to one line. */
export function formsOf({ news, task, isQuestion }: Bar): BarLine[][] {
  const next = task ?? `To read on, press ${KEY} or enter TUTOR.`;
  const whole = [...linesOf(next, LOOKS.task), ...(task ? [isQuestion ? QUESTION_KEYS : KEYS] : [])];
  const short = task ? oneLine(task, LOOKS.task) : { text: next, style: LOOKS.task };
  if (!news) return [whole, [short]];
  const style = LOOKS[news.kind];
  const said = linesOf(news.text, style);
  const gist = task
    ? oneLine(news.kind === 'done' ? `Done! ${task}` : news.text, style)
    : oneLine(news.text, style, 'PA3=Read on');
  return [[...said, ...whole], [...said, short], [oneLine(news.text, style), short], [gist]];
}
