import { inspect } from 'node:util';
import { UserError } from '../../base/errors/user-error.ts';
import type { ScreenView } from '../../dc/terminal/screen-view.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';
import type { Attribute, Condition, FieldLocator, Match } from './api.ts';
import { ATTRIBUTES, attributesOf } from './attributes.ts';
import type { FieldFinder } from './field-finder.ts';
import { requireAmong } from './known-name.ts';
import { contains, type Found, findAll, isValue, nearestTo } from './match.ts';
import { placeText, quoted } from './notation.ts';
import type { Mark } from './picture.ts';
import type { Formats } from './target.ts';

/** What a condition is judged on. */
export interface Scene {
  readonly terminal: Terminal;
  fields(): FieldFinder;
  /** Throws on a host that cannot tell. */
  formats(): Formats;
}

interface Explanation {
  readonly reason: string;
  readonly marks?: readonly Mark[];
}

/** Whether a condition holds, and the words for whoever expected otherwise. */
interface Verdict {
  readonly holds: boolean;
  explain(): Explanation;
}

export function judge(condition: Condition, scene: Scene): Verdict {
  if (isMatch(condition)) return judgeText(condition, scene.terminal.screen);
  if (typeof condition !== 'object' || condition === null) throw notACondition(condition);
  if ('value' in condition && isMatch(condition.value)) return judgeValue(condition.field, condition.value, scene);
  if ('attributes' in condition && condition.attributes.length > 0)
    return judgeAttributes(condition.field, condition.attributes, scene);
  if ('cursor' in condition) return judgeCursor(condition.cursor, scene);
  if ('format' in condition) return judgeFormat(condition.format, scene);
  if ('locked' in condition && condition.locked) return judgeLock(condition.locked, scene.terminal);
  throw notACondition(condition);
}

const isMatch = (value: unknown): value is Match => typeof value === 'string' || value instanceof RegExp;

const notACondition = (value: unknown): UserError => new UserError(`${inspect(value)} is not a condition.`);

/** Text is looked for in whole rows. A pattern sees them without their trailing blanks, so that `$` is of use. */
function textFor(match: Match, screen: ScreenView): string {
  return typeof match === 'string' ? screen.rows.join('\n') : screen.text;
}

export function marksOf(screen: ScreenView, match: Match): Mark[] {
  const text = textFor(match, screen);
  return findAll(text, match).map((found) => markAt(screen, text, found));
}

/** The cells of what was found in `text`, which has a line for each row. */
function markAt({ size }: ScreenView, text: string, { index, length }: Found): Mark {
  const addressAt = (offset: number): number => {
    const rows = text.slice(0, offset).split('\n');
    return (rows.length - 1) * size.columns + (rows.at(-1)?.length ?? 0);
  };
  return { address: addressAt(index), length: addressAt(index + length) - addressAt(index) };
}

function judgeText(match: Match, screen: ScreenView): Verdict {
  if (typeof match === 'string' && match.trim() === '') throw new UserError('Blank text is on every screen.');
  return { holds: contains(textFor(match, screen), match), explain: () => explainText(match, screen) };
}

function explainText(match: Match, screen: ScreenView): Explanation {
  const marks = marksOf(screen, match);
  if (marks.length > 0) return { reason: `The screen shows ${quoted(match)}, and should not.`, marks };
  const reason = `The screen does not show ${quoted(match)}.`;
  const near = typeof match === 'string' ? nearestTo(screen.text, match) : undefined;
  if (!near) return { reason };
  return { reason: `${reason} The nearest is ${quoted(near.captured)}.`, marks: [markAt(screen, screen.text, near)] };
}

/** The reason states the `fact`, and then either that it should not be so, or what was `wanted`. */
function verdict(holds: boolean, fact: string, wanted: string, marks: readonly Mark[] = []): Verdict {
  return { holds, explain: () => ({ reason: holds ? `${fact}, and should not.` : `${fact}, not ${wanted}.`, marks }) };
}

function judgeValue(locator: FieldLocator, value: Match, scene: Scene): Verdict {
  const field = scene.fields().find(locator, 'any');
  const fact = `The field ${quoted(locator)} shows ${quoted(field.text.trim())}`;
  return verdict(isValue(field.text, value), fact, quoted(value), [field]);
}

function judgeAttributes(locator: FieldLocator, wanted: readonly Attribute[], scene: Scene): Verdict {
  const unknown = wanted.find((word) => !ATTRIBUTES.includes(word));
  if (unknown) throw new UserError(`${unknown} is not an attribute.`);
  const field = scene.fields().find(locator, 'any');
  const actual = attributesOf(field);
  const lacking = wanted.filter((word) => !actual.includes(word));
  const fact = `The field ${quoted(locator)} has the attributes ${actual.join(' ')}`;
  return verdict(lacking.length === 0, fact, lacking.join(' '), [field]);
}

function judgeCursor(locator: FieldLocator, scene: Scene): Verdict {
  const { cursor, cursorAddress, cells } = scene.terminal.screen;
  const fields = scene.fields();
  const isPlace = typeof locator !== 'string';
  const { address, length } = isPlace ? { address: fields.addressAt(locator), length: 1 } : fields.find(locator, 'any');
  // A field can wrap from the last cell to the first.
  const offset = (cursorAddress - address + cells.length) % cells.length;
  const wanted = `${isPlace ? 'at' : 'in'} ${quoted(locator)}`;
  return verdict(offset < length, `The cursor stands at ${placeText(cursor)}`, wanted, [{ address, length }]);
}

function judgeFormat(name: string, scene: Scene): Verdict {
  const formats = scene.formats();
  requireAmong('MOD or FMT', name.toUpperCase(), formats.names());
  const shown = formats.describe(scene.terminal);
  const holds = [shown?.mod, shown?.format].includes(name.toUpperCase());
  const format = shown ? `MOD ${shown.mod} (FMT ${shown.format})` : 'no MFS format';
  return verdict(holds, `The screen shows ${format}`, name);
}

function judgeLock(match: true | Match, { lock }: Terminal): Verdict {
  if (!lock) return verdict(false, 'The keyboard is free', 'locked');
  const fact = `The keyboard has the lock ${quoted(lock.explanation)}`;
  return match === true ? verdict(true, fact, '') : verdict(contains(lock.explanation, match), fact, quoted(match));
}
