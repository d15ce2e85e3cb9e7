import type { Access } from '../storage/access.ts';
import { after, isBelow } from '../storage/layout.ts';
import { openEntry } from '../view/occurrence.ts';
import type { Route } from '../view/route.ts';
import type { Found, Path, ViewNode } from '../view/view.ts';
import {
  type Comparison,
  EQUAL,
  exactKey,
  GREATER,
  isOnKey,
  LESS,
  type Qualification,
  satisfies,
} from './qualification.ts';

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
