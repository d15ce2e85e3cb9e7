// An SSA's qualification: whether a segment satisfies it, and which twins in a chain can.

import type { Access } from '../storage/access.ts';
import { after, isBelow } from '../storage/layout.ts';
import type { Route } from '../view/route.ts';
import { type Found, type Occurrence, openEntry, type Path, type SearchField, type ViewNode } from '../view/view.ts';

export const LESS = 1;
export const EQUAL = 2;
export const GREATER = 4;

export interface Comparison {
  readonly field: SearchField;
  /** Which of LESS, EQUAL and GREATER the field may be, against the value. */
  readonly accepts: number;
  readonly value: Buffer;
  /** Joined by `#`: any index entry for the segment may satisfy it, not only the one that satisfied the others. */
  readonly isIndependent: boolean;
}

/** Satisfied by any one group, and a group by all of its comparisons. */
export type Qualification = readonly (readonly Comparison[])[];

export function equalTo(field: SearchField, value: Buffer): Comparison {
  return { field, accepts: EQUAL, value, isIndependent: false };
}

export function satisfies(access: Access, occurrence: Occurrence, qualification: Qualification | undefined): boolean {
  return !qualification || qualification.some((group) => satisfiesAll(access, occurrence, group));
}

function satisfiesAll(access: Access, occurrence: Occurrence, group: readonly Comparison[]): boolean {
  /** For each XDFLD, the values of the entries that still match. */
  let candidates: Map<SearchField, Buffer[]> | undefined;
  for (const comparison of group) {
    const { field, isIndependent } = comparison;
    if (!field.readAll || (field.isKey && !isIndependent)) {
      if (!holds(comparison, field.read(occurrence))) return false;
      continue;
    }
    candidates ??= new Map();
    const values = (isIndependent ? undefined : candidates.get(field)) ?? field.readAll(access, occurrence);
    const remaining = values.filter((value) => holds(comparison, value));
    if (remaining.length === 0) return false;
    candidates.set(field, remaining);
  }
  return true;
}

/** Fields compare as unsigned bytes, whatever their type. */
function holds({ accepts, value }: Comparison, actual: Buffer): boolean {
  for (let i = 0; i < value.length; i++) {
    const difference = (actual[i] ?? 0) - (value[i] ?? 0);
    if (difference !== 0) return (accepts & (difference < 0 ? LESS : GREATER)) !== 0;
  }
  return (accepts & EQUAL) !== 0;
}

/** Whether a comparison can narrow the range of twins to be read. */
function isOnKey({ field, isIndependent }: Comparison): boolean {
  return field.isKey && !(isIndependent && field.readAll);
}

/** The one key that a group allows, if it names one. */
export function exactKey(group: readonly Comparison[]): Buffer | undefined {
  return group.find((comparison) => comparison.accepts === EQUAL && isOnKey(comparison))?.value;
}

export function hasUpperKeyLimit(qualification: Qualification | undefined): boolean {
  const isLimit = (comparison: Comparison): boolean => isOnKey(comparison) && !(comparison.accepts & GREATER);
  return qualification?.every((group) => group.some(isLimit)) ?? false;
}

/** A range of entry keys in which twins may satisfy a qualification. */
export class KeyRange {
  /** With no `end`, it is all keys that start with `from`. `key` is set if it covers one sequence field value. */
  constructor(
    readonly from: Buffer,
    private end?: Buffer,
    readonly key?: Buffer,
  ) {}

  get before(): Buffer {
    this.end ??= after(this.from);
    return this.end;
  }
}

/** In the order of their starts. They may overlap. */
export function rangesOf(route: Route, parent: Path, qualification: Qualification | undefined): KeyRange[] {
  if (!qualification || !route.isKeyed) return [new KeyRange(route.prefix(parent))];
  const ranges = qualification.map((group) => rangeOf(route, parent, group));
  return ranges.length > 1 ? ranges.sort((one, other) => Buffer.compare(one.from, other.from)) : ranges;
}

function rangeOf(route: Route, parent: Path, group: readonly Comparison[]): KeyRange {
  const key = exactKey(group);
  if (key) return new KeyRange(route.prefix(parent, key), undefined, key);
  let from = route.prefix(parent);
  let before = after(from);
  for (const { accepts, value } of route.isHashed ? [] : group.filter(isOnKey)) {
    const start = route.prefix(parent, value);
    const [lower, upper] = accepts & EQUAL ? [start, after(start)] : [after(start), start];
    if (!(accepts & LESS) && isBelow(from, lower)) from = lower;
    if (!(accepts & GREATER) && isBelow(upper, before)) before = upper;
  }
  return new KeyRange(from, before);
}

/** The first twin in a range that is not below `from`. */
export function firstTwin(access: Access, node: ViewNode, parent: Path, range: KeyRange, from?: Buffer): Found {
  const { route } = node;
  const table = access.read(route.database);
  let start = from && isBelow(range.from, from) ? from : range.from;
  if (range.key && start === range.from) route.lockKey(access, range.key);
  if (range.key && route.isUnique) {
    const value = start === range.from ? table.get(start) : undefined;
    return value && openEntry(access, node, parent, start, value);
  }
  while (isBelow(start, range.before)) {
    const entry = table.first(start, range.before);
    if (!entry) break;
    const twin = openEntry(access, node, parent, entry.key, entry.value);
    if (twin) return twin;
    start = after(entry.key);
  }
  return undefined;
}

/** The last twin in a range that satisfies a qualification. */
export function lastTwin(access: Access, node: ViewNode, parent: Path, range: KeyRange, wanted?: Qualification): Found {
  const table = access.read(node.route.database);
  if (range.key) node.route.lockKey(access, range.key);
  for (let before = range.before; isBelow(range.from, before); ) {
    const entry = table.last(range.from, before);
    if (!entry) break;
    const twin = openEntry(access, node, parent, entry.key, entry.value);
    if (twin && satisfies(access, twin, wanted)) return twin;
    before = entry.key;
  }
  return undefined;
}
