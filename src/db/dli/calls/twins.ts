import type { Access } from '../storage/access.ts';
import { after, isBelow } from '../storage/layout.ts';
import { openEntry } from '../view/occurrence.ts';
import type { Route } from '../view/route.ts';
import type { Occurrence, ViewNode } from '../view/view.ts';
import { type Comparison, EQUAL, exactKey, GREATER, isOnKey, LESS, type Qualification } from './qualification.ts';

/** A range of places in which twins may satisfy a qualification. */
export class Span {
  readonly from: Buffer;
  /** Set if the span is that of one key. */
  readonly key: Buffer | undefined;
  #before: Buffer | undefined;

  /** Without `before`, it is the places that start with `from`. */
  constructor(from: Buffer, before?: Buffer, key?: Buffer) {
    this.from = from;
    this.#before = before;
    this.key = key;
  }

  get before(): Buffer {
    this.#before ??= after(this.from);
    return this.#before;
  }
}

/** In the order of their starts. They may overlap. */
export function spansOf(
  route: Route,
  parent: Occurrence | undefined,
  qualification: Qualification | undefined,
): Span[] {
  if (!qualification || !route.isKeyed) return [new Span(route.prefix(parent))];
  const spans = qualification.map((group) => spanOf(route, parent, group));
  return spans.length > 1 ? spans.sort((one, other) => Buffer.compare(one.from, other.from)) : spans;
}

function spanOf(route: Route, parent: Occurrence | undefined, group: readonly Comparison[]): Span {
  const key = exactKey(group);
  if (key) return new Span(route.prefix(parent, key), undefined, key);
  let from = route.prefix(parent);
  let before = after(from);
  for (const { accepts, value } of route.isHashed ? [] : group.filter(isOnKey)) {
    const start = route.prefix(parent, value);
    const [lower, upper] = accepts & EQUAL ? [start, after(start)] : [after(start), start];
    if (!(accepts & LESS) && isBelow(from, lower)) from = lower;
    if (!(accepts & GREATER) && isBelow(upper, before)) before = upper;
  }
  return new Span(from, before);
}

/** The first twin in a span that is not below `from`. */
export function firstTwin(
  access: Access,
  node: ViewNode,
  parent: Occurrence | undefined,
  span: Span,
  from?: Buffer,
): Occurrence | undefined {
  const { route } = node;
  const table = access.read(route.database);
  let start = from && isBelow(span.from, from) ? from : span.from;
  if (span.key && start === span.from) route.lockKey(access, span.key);
  if (span.key && route.isUnique) {
    const value = start === span.from ? table.get(start) : undefined;
    return value && openEntry(access, node, parent, start, value);
  }
  while (isBelow(start, span.before)) {
    const entry = table.first(start, span.before);
    if (!entry) break;
    const twin = openEntry(access, node, parent, entry.key, entry.value);
    if (twin) return twin;
    start = after(entry.key);
  }
  return undefined;
}

/** The last twin in a span that passes a test. */
export function lastTwin(
  access: Access,
  node: ViewNode,
  parent: Occurrence | undefined,
  span: Span,
  test: (twin: Occurrence) => boolean,
): Occurrence | undefined {
  const table = access.read(node.route.database);
  if (span.key) node.route.lockKey(access, span.key);
  for (let before = span.before; isBelow(span.from, before); ) {
    const entry = table.last(span.from, before);
    if (!entry) break;
    const twin = openEntry(access, node, parent, entry.key, entry.value);
    if (twin && test(twin)) return twin;
    before = entry.key;
  }
  return undefined;
}
