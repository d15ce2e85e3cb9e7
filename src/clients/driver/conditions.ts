// Evaluates what `expect` asks of a screen, and explains the result.

import { inspect } from 'node:util';
import { type Context, createContext, Script } from 'node:vm';
import { UserError, unknownName } from '../../base/errors/index.ts';
import { MAX_PATTERN_SECONDS } from '../../base/limits/index.ts';
import type { Appearance, ScreenView, Terminal } from '../../dc/terminal/index.ts';
import { COLOUR_BYTES, HIGHLIGHT_BYTES } from '../../dc/terminal/index.ts';
import type { FieldFinder, FieldLocator, Mark, Match } from '../screen/index.ts';
import { placeText, quoted, StepFailure } from '../screen/index.ts';
import type { Attribute, Condition } from './interfaces.ts';
import type { Formats } from './target.ts';

/** What a condition is evaluated against. */
export interface ConditionContext {
  readonly terminal: Terminal;
  fields(): FieldFinder;
  /** Throws on a host that cannot tell. */
  formats(): Formats;
}

interface Explanation {
  readonly reason: string;
  readonly marks?: readonly Mark[];
}

/** Whether a condition holds, and the explanation to give if the opposite was expected. */
interface Evaluation {
  readonly holds: boolean;
  explain(): Explanation;
}

type AttributesCondition = Extract<Condition, { attributes: unknown }>;

export const ATTRIBUTES = [
  ...['protected', 'unprotected', 'numeric', 'normal', 'bright', 'dark', 'modified'],
  ...Object.keys(COLOUR_BYTES),
  ...Object.keys(HIGHLIGHT_BYTES),
] as readonly Attribute[];

export function evaluate(condition: Condition, context: ConditionContext): Evaluation {
  if (isMatch(condition)) return evaluateText(condition, context.terminal.screen);
  if (typeof condition !== 'object' || condition === null) throw notACondition(condition);
  if ('value' in condition && isMatch(condition.value)) return evaluateValue(condition.field, condition.value, context);
  if ('attributes' in condition && condition.attributes.length > 0) return evaluateAttributes(condition, context);
  if ('cursor' in condition) return evaluateCursor(condition.cursor, context);
  if ('format' in condition) return evaluateFormat(condition.format, context);
  if ('locked' in condition && condition.locked) return evaluateLock(condition.locked, context.terminal);
  throw notACondition(condition);
}

const isMatch = (value: unknown): value is Match => typeof value === 'string' || value instanceof RegExp;

const notACondition = (value: unknown): UserError => new UserError(`${inspect(value)} is not a condition.`);

/** Text is looked for in whole rows. A pattern sees them without their trailing blanks, so that `$` can match. */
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

function evaluateText(match: Match, screen: ScreenView): Evaluation {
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
function evaluation(holds: boolean, fact: string, wanted: string, marks: readonly Mark[] = []): Evaluation {
  return { holds, explain: () => ({ reason: holds ? `${fact}, and should not.` : `${fact}, not ${wanted}.`, marks }) };
}

function evaluateValue(locator: FieldLocator, value: Match, context: ConditionContext): Evaluation {
  const field = context.fields().find(locator, 'any');
  const fact = `The field ${quoted(locator)} shows ${quoted(field.text.trim())}`;
  return evaluation(isValue(field.text, value), fact, quoted(value), [field]);
}

function evaluateAttributes(condition: AttributesCondition, context: ConditionContext): Evaluation {
  const { field: locator, attributes: wanted } = condition;
  const unknown = wanted.find((word) => !ATTRIBUTES.includes(word));
  if (unknown) throw new UserError(`${unknown} is not an attribute.`);
  const field = context.fields().find(locator, 'any');
  const actual = attributesOf(field);
  const lacking = wanted.filter((word) => !actual.includes(word));
  const fact = `The field ${quoted(locator)} has the attributes ${actual.join(' ')}`;
  return evaluation(lacking.length === 0, fact, lacking.join(' '), [field]);
}

function evaluateCursor(locator: FieldLocator, context: ConditionContext): Evaluation {
  const { cursor, cursorAddress, cells } = context.terminal.screen;
  const fields = context.fields();
  const isPlace = typeof locator !== 'string';
  const { address, length } = isPlace ? { address: fields.addressAt(locator), length: 1 } : fields.find(locator, 'any');
  // A field can wrap from the last cell to the first.
  const offset = (cursorAddress - address + cells.length) % cells.length;
  const wanted = `${isPlace ? 'at' : 'in'} ${quoted(locator)}`;
  return evaluation(offset < length, `The cursor is at ${placeText(cursor)}`, wanted, [{ address, length }]);
}

function evaluateFormat(name: string, context: ConditionContext): Evaluation {
  const formats = context.formats();
  requireKnownName('MOD or FMT', name.toUpperCase(), formats.names());
  const shown = formats.describe(context.terminal);
  const holds = [shown?.mod, shown?.format].includes(name.toUpperCase());
  const format = shown ? `MOD ${shown.mod} (FMT ${shown.format})` : 'no MFS format';
  return evaluation(holds, `The screen shows ${format}`, name);
}

function evaluateLock(match: true | Match, { lock }: Terminal): Evaluation {
  if (!lock) return evaluation(false, 'The keyboard is free', 'locked');
  const fact = `The keyboard has the lock ${quoted(lock.explanation)}`;
  if (match === true) return evaluation(true, fact, '');
  return evaluation(contains(lock.explanation, match), fact, quoted(match));
}

/** Throws for an unknown name, since a misspelt one would make an `expect not` hold for ever. */
export function requireKnownName(kind: string, name: string | undefined, known: readonly string[]): void {
  if (name !== undefined && !known.includes(name)) throw new StepFailure(unknownName(kind, name, known));
}

export function attributesOf(look: Appearance): Attribute[] {
  const words: (Attribute | false | undefined)[] = [
    look.protected ? 'protected' : 'unprotected',
    look.numeric && 'numeric',
    look.intensity === 'detectable' ? 'normal' : look.intensity,
    look.colour,
    look.highlight,
    look.modified && 'modified',
  ];
  return words.filter((word) => typeof word === 'string');
}

// Searches text for a user's string or pattern.

/** Where text was found. For a pattern with a group, `captured` is its first group. */
interface Found {
  readonly index: number;
  readonly length: number;
  readonly captured: string;
}

/** A near match needs more equal letters than this, and more than this share of them. */
const CHANCE_AGREEMENT = 2;
const CHANCE_SHARE = 0.6;

const SEARCH = new Script('search()');
let context: Context | undefined;

export const escapeForPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** `^` and `$` stand for the ends of each line. */
export function findAll(text: string, match: Match): Found[] {
  const matches =
    typeof match === 'string'
      ? text.matchAll(new RegExp(escapeForPattern(match.normalize()), 'g'))
      : matchesInTime(text, new RegExp(match.source, `gm${match.flags.replace(/[gmy]/g, '')}`));
  return Array.from(matches, ({ index, 0: whole, 1: captured = whole }) => ({ index, length: whole.length, captured }));
}

export function contains(text: string, match: Match): boolean {
  return typeof match === 'string' ? text.includes(match.normalize()) : findAll(text, match).length > 0;
}

/** Text must be the whole value, give or take padding. A pattern need only be found in it. */
export function isValue(value: string, match: Match): boolean {
  return typeof match === 'string' ? value.trim() === match.normalize().trim() : contains(value.trim(), match);
}

/** The part of `text` that is most like `wanted`, ignoring case. Undefined if none is near enough. */
function nearestTo(text: string, wanted: string): Found | undefined {
  const letters = wanted.split('').map((letter) => letter.toLowerCase());
  const agreementAt = (index: number): number =>
    letters.filter((letter, i) => letter !== ' ' && text.charAt(index + i).toLowerCase() === letter).length;
  let best: number | undefined;
  let toBeat = Math.max(CHANCE_AGREEMENT, wanted.replaceAll(' ', '').length * CHANCE_SHARE);
  for (let index = 0; index < text.length; index++) {
    const agreement = agreementAt(index);
    if (agreement > toBeat) [best, toBeat] = [index, agreement];
  }
  if (best === undefined) return undefined;
  const [row = ''] = text.slice(best, best + wanted.length).split('\n');
  const captured = row.trimEnd();
  return { index: best, length: captured.length, captured };
}

/** A user's pattern can backtrack for years, and only a script's time-out can interrupt it. */
function matchesInTime(text: string, pattern: RegExp): RegExpExecArray[] {
  context ??= createContext();
  Object.assign(context, { search: () => [...text.matchAll(pattern)] });
  try {
    return SEARCH.runInContext(context, { timeout: MAX_PATTERN_SECONDS * 1000 });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw thrown;
    const remedy = 'Avoid a repeat inside a repeat, as in (.*)*.';
    throw new UserError(`The pattern /${pattern.source}/ took more than ${MAX_PATTERN_SECONDS} seconds. ${remedy}`);
  }
}
