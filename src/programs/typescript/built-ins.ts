// Built-in operations that can allocate or compute a great deal in one step, where no counter can interrupt them. A
// cost is a rough number of bytes: what the step allocates, or what could be copied in the time that it takes.
import { PROGRAM_LIMITS } from '../../base/limits/limits.ts';
import { worstSteps } from './regexp-steps.ts';

/** An element of an array, a set or a map. */
const ELEMENT_COST = 8;
/** An element that is converted or made one by one. */
const VALUE_COST = 64;
/** A regular expression that may take more steps than this is tried under a time limit first. */
const MAX_UNTIMED_STEPS = 1e7;
/** Enough to trip the guard. */
const MAX_TIME_COST = PROGRAM_LIMITS.stepBytes + 1;

export const TYPED_ARRAYS = 'Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64'
  .split(' ')
  .map((type) => `${type}Array`);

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
  ...'fill slice splice toSpliced with reverse toReversed copyWithin unshift indexOf lastIndexOf includes'.split(' '),
  ...'map filter forEach some every reduce toUpperCase toLowerCase normalize toString'.split(' '),
]);

/** Runs work that may never end under a time limit. */
type Attempt = (work: () => unknown) => void;
/** The cost of one call of a method of `self`. */
type Cost = (self: unknown, args: readonly unknown[], attempt: Attempt) => number;
type Search = (pattern: RegExp, text: string) => unknown;

const matchOnce: Search = (pattern, text) => pattern.test(text);
const matchAsFlagged: Search = (pattern, text) => text.replace(pattern, '');
const splitBy: Search = (pattern, text) => text.split(pattern);

const ofLength: Cost = (_self, [length]) => countOf(length);
const ofFirst: Cost = (_self, [first]) => sizeOf(first);
const ofEntries: Cost = (self, [first]) => (self === Object ? slow(lengthOf(first) * VALUE_COST) : 0);
const ofNested: Cost = (self) => deepCost(self, false);
const ofSort: Cost = (self) => slow(sizeOf(self) * Math.log2(lengthOf(self) + 1));
const ofPatternMethod: Cost = (self, [text], attempt) => tryPattern(self, text, attempt, matchOnce);
const ofMatch: Cost = (self, [pattern], attempt) =>
  tryPattern(typeof pattern === 'string' ? new RegExp(pattern, 'g') : pattern, self, attempt);

const ofReplace: Cost = (self, [pattern, replacement], attempt) => {
  const isMany = typeof pattern === 'string' || (pattern instanceof RegExp && pattern.global);
  return slow(tryPattern(pattern, self, attempt) * (isMany ? sizeOf(replacement) + 1 : 1));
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
  flat: ofNested,
  sort: ofSort,
  toSorted: ofSort,
  keys: ofEntries,
  values: ofEntries,
  entries: ofEntries,
  parse: ofFirst,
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

/** The cost of the argument of one of the `SIZED_FUNCTIONS`. */
export function sizeGivenBy(argument: unknown, elementCost: number): number {
  return typeof argument === 'number' ? countOf(argument) * elementCost : sizeOf(argument);
}

function lengthOf(value: unknown): number {
  if (typeof value === 'string' || Array.isArray(value)) return value.length;
  if (ArrayBuffer.isView(value)) return (value as Uint8Array).length ?? 0;
  return value instanceof Set || value instanceof Map ? value.size : 0;
}

/** Zero for what is no count, which the operation itself will refuse or ignore. */
function countOf(value: unknown): number {
  const count = typeof value === 'number' || typeof value === 'string' ? Number(value) : 0;
  return count > 0 && Number.isFinite(count) ? count : 0;
}

function sumOfSizes(values: readonly unknown[]): number {
  return values.reduce<number>((sum, value) => sum + sizeOf(value), 0);
}

/** For a cost that is mostly time. It must not pass for memory that the program cannot be given. */
function slow(cost: number): number {
  return Math.min(cost, MAX_TIME_COST);
}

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
  return slow(cost);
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
