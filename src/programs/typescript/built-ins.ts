// Built-in operations that can allocate or compute a great deal in one step, where no counter can interrupt them. A
// cost is a rough number of bytes: what the step allocates, or what could be copied in the time that it takes.
import { PROGRAM_LIMITS } from '../../base/limits/index.ts';
import { words } from '../../base/text/index.ts';

/** An element of an array, a set or a map. */
export const ELEMENT_COST = 8;
/** An element that is converted or made one by one. */
const VALUE_COST = 64;
/** A regular expression that may take more steps than this is tried under a time limit first. */
const MAX_UNTIMED_STEPS = 1e7;
/** Enough to trip the guard. */
const MAX_TIME_COST = PROGRAM_LIMITS.stepBytes + 1;

const ELEMENT_TYPES = words('Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64');
export const TYPED_ARRAYS = ELEMENT_TYPES.map((type) => `${type}Array`);

/** Functions and classes whose one argument is a length or a collection to copy, each with the cost of an element. */
export const SIZED_FUNCTIONS = new Map<string, number>([
  ['Array', ELEMENT_COST],
  ['ArrayBuffer', 1],
  ['Set', 0],
  ['Map', 0],
  ['structuredClone', 0],
  ...TYPED_ARRAYS.map((name) => [name, Number(/\d+/.exec(name)) / 8] as const),
]);

/** Methods whose cost is the size of the object that they are called on. */
export const SCANNING_METHODS = new Set([
  ...words('fill slice splice toSpliced with reverse toReversed copyWithin unshift indexOf lastIndexOf includes'),
  ...words('map filter forEach some every reduce toUpperCase toLowerCase normalize toString'),
]);

/** Methods that may run a regular expression. */
export const PATTERN_METHODS = new Set(words('test exec match matchAll search replace replaceAll split'));

/** Runs work that may never end under a time limit. */
type Attempt = (work: () => unknown) => void;
/** The cost of one call of a method of `self`. */
type Cost = (self: unknown, args: readonly unknown[], attempt: Attempt) => number;
type Search = (pattern: RegExp, text: string) => unknown;

const matchOnce: Search = (pattern, text) => pattern.test(text);
const matchAsFlagged: Search = (pattern, text) => text.replace(pattern, '');
const splitBy: Search = (pattern, text) => text.split(pattern);

const ofLength: Cost = (_self, [length]) => countOf(length);
const ofEntries: Cost = (self, [first]) => (self === Object ? timeCost(lengthOf(first) * VALUE_COST) : 0);
const ofSort: Cost = (self) => timeCost(sizeOf(self) * Math.log2(lengthOf(self) + 1));
const ofPatternMethod: Cost = (self, [text], attempt) => tryPattern(self, text, attempt, matchOnce);
const ofMatch: Cost = (self, [pattern], attempt) =>
  tryPattern(typeof pattern === 'string' ? new RegExp(pattern, 'g') : pattern, self, attempt);

const ofReplace: Cost = (self, [pattern, replacement], attempt) => {
  const isMany = typeof pattern === 'string' || (pattern instanceof RegExp && pattern.global);
  return timeCost(tryPattern(pattern, self, attempt) * (isMany ? sizeOf(replacement) + 1 : 1));
};

/** Methods whose cost depends on their arguments, or on more than the size of their object. */
export const GROWING_METHODS: Readonly<Record<string, Cost>> = {
  repeat: (self, [count]) => sizeOf(self) * countOf(count),
  padStart: ofLength,
  padEnd: ofLength,
  alloc: ofLength,
  allocUnsafe: ofLength,
  allocUnsafeSlow: ofLength,
  from: (self, [source]) => (self === Buffer ? sizeOf(source) : countOf(Object(source).length) * 2 * ELEMENT_COST),
  concat: (self, args) =>
    self === Buffer ? sumOfSizes([args[0]].flat()) + countOf(args[1]) : sizeOf(self) + sumOfSizes(args),
  join: (self, [separator]) => deepCost(self, false) + lengthOf(self) * sizeOf(separator),
  flat: (self) => deepCost(self, false),
  sort: ofSort,
  toSorted: ofSort,
  keys: ofEntries,
  values: ofEntries,
  entries: ofEntries,
  parse: (_self, [text]) => sizeOf(text),
  stringify: (_self, [value]) => deepCost(value, true),
  split: (self, [separator], attempt) =>
    tryPattern(separator, self, attempt, splitBy) * (separator === '' ? ELEMENT_COST : 2),
  test: ofPatternMethod,
  exec: ofPatternMethod,
  match: ofMatch,
  matchAll: ofMatch,
  search: ofMatch,
  replace: ofReplace,
  replaceAll: ofReplace,
};

const OWNERS_OF_STATIC_METHODS = new Set<unknown>([Array, Buffer, JSON, Object]);

/** Whether a method of `value` with a name in these tables is the built-in one, as far as that is quick to tell. */
export function hasBuiltInMethods(value: unknown): boolean {
  if (typeof value === 'string' || Array.isArray(value)) return true;
  return value instanceof RegExp || ArrayBuffer.isView(value) || OWNERS_OF_STATIC_METHODS.has(value);
}

/** The cost of reading or copying `value`, without what its elements refer to. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  return ArrayBuffer.isView(value) ? value.byteLength : lengthOf(value) * ELEMENT_COST;
}

function lengthOf(value: unknown): number {
  if (typeof value === 'string' || Array.isArray(value)) return value.length;
  if (ArrayBuffer.isView(value)) return (value as Uint8Array).length ?? 0;
  return value instanceof Set || value instanceof Map ? value.size : 0;
}

/** Zero for a value that is not a count, which the operation itself will refuse or ignore. */
export function countOf(value: unknown): number {
  const count = typeof value === 'number' || typeof value === 'string' ? Number(value) : 0;
  return count > 0 && Number.isFinite(count) ? count : 0;
}

const sumOfSizes = (values: readonly unknown[]): number => values.reduce<number>((sum, each) => sum + sizeOf(each), 0);

/** Caps a cost that is mostly time, so that it trips the guard but is not mistaken for too much memory. */
const timeCost = (cost: number): number => Math.min(cost, MAX_TIME_COST);

/** The cost of going through nested arrays, and objects too if `entersObjects`. */
function deepCost(root: unknown, entersObjects: boolean): number {
  const values = [root];
  let cost = 0;
  for (const value of values) {
    const inner = Array.isArray(value) ? value : entersObjects ? propertiesOf(value) : [];
    cost += Array.isArray(value) || inner.length > 0 ? inner.length * VALUE_COST : sizeOf(value);
    if (cost > MAX_TIME_COST) break;
    for (let index = 0; index < inner.length; index++) values.push(inner[index]);
  }
  return timeCost(cost);
}

/** The values that JSON.stringify would find in an object, without calling any of its getters. */
function propertiesOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || !value || 'toJSON' in value || ArrayBuffer.isView(value)) return [];
  return Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
}

/** Tries a copy of a regular expression on `text` if it could be slow there. Returns the size of the text. */
function tryPattern(pattern: unknown, text: unknown, attempt: Attempt, search = matchAsFlagged): number {
  if (!(pattern instanceof RegExp)) return sizeOf(text);
  const input = typeof text === 'string' || Buffer.isBuffer(text) ? String(text) : '';
  if (worstSteps(pattern, input.length) <= MAX_UNTIMED_STEPS) return input.length;
  const copy = Object.assign(new RegExp(pattern.source, pattern.flags), { lastIndex: pattern.lastIndex });
  attempt(() => search(copy, input));
  return input.length;
}

/** A pattern's worst case on a text of length n is at most `choices` times n to the power of `degree`. */
interface Complexity {
  readonly choices: number;
  readonly degree: number;
}

const MAX_KEPT_COMPLEXITIES = 1000;
const complexities = new Map<string, Complexity>();

/** An escape, a class, the opening of a group, a quantifier with its laziness, or any other character. */
const PATTERN_TOKEN = /\\[\s\S]|\[(?:\\[\s\S]|[^\]\\])*\]|\(\??|(?:[*+?]|\{\d+,?\d*\})\??|[\s\S]/g;

/** A quick upper bound on the steps of a backtracking matcher. Too high a bound costs only a little time. */
export function worstSteps({ source, multiline }: RegExp, length: number): number {
  if (complexities.size > MAX_KEPT_COMPLEXITIES) complexities.clear();
  const complexity = complexities.get(source) ?? complexityOf(source);
  complexities.set(source, complexity);
  const isAnchored = source.startsWith('^') && !multiline && !source.includes('|');
  return complexity.choices * (length + 1) ** (complexity.degree + (isAnchored ? 0 : 1));
}

/** Each repetition adds a degree. Repeating a group that can match in more than one way is exponential. */
function complexityOf(source: string): Complexity {
  let [choices, degree] = [1, 0];
  /** For each open group, the sum of those two at its start. The sum grows with anything that can backtrack. */
  const groups: number[] = [];
  let followsAmbiguousGroup = false;
  for (const [token] of source.matchAll(PATTERN_TOKEN)) {
    if (followsAmbiguousGroup && /^(?:[*+]|\{\d)/.test(token)) return { choices: Number.POSITIVE_INFINITY, degree };
    if (token.startsWith('(')) groups.push(choices + degree);
    if (/^[|?]/.test(token)) choices *= 2;
    if (/^(?:[*+]|\{\d+,|\\[1-9k])/.test(token)) degree++;
    followsAmbiguousGroup = token === ')' && groups.pop() !== choices + degree;
  }
  return { choices, degree };
}
