import type { Access } from '../storage/access.ts';
import { after } from '../storage/key-range.ts';
import { childrenEnd, codeAt } from '../storage/layout.ts';
import { openEntry } from '../view/occurrence.ts';
import type { Occurrence, View } from '../view/view.ts';
import { depthOf, type Gap, positionOn, positionPast } from './position.ts';
import { firstTwin, Span } from './twins.ts';

/** The next segment in hierarchic order that the PCB may get. It stays under the current segment on `parentLevel`. */
export function nextSegment(access: Access, view: View, start: Gap, parentLevel: number): Occurrence | undefined {
  for (let gap = start; depthOf(gap) >= parentLevel; ) {
    const { parent } = gap;
    const next = nextChild(access, view, gap);
    if (next?.node.may.get) return next;
    if (next) gap = positionOn(next);
    else if (parent) gap = positionPast(parent);
    else break;
  }
  return undefined;
}

function nextChild(access: Access, view: View, gap: Gap): Occurrence | undefined {
  const { parent } = gap;
  if (parent?.node.children.length === 0) return undefined;
  return parent?.node.hasAdjacentChildren ? nextAdjacent(access, parent, gap) : nextByType(access, view, gap);
}

function nextByType(access: Access, view: View, { parent, order, from }: Gap): Occurrence | undefined {
  for (const node of parent ? parent.node.children.slice(order) : [view.root]) {
    const span = new Span(node.route.prefix(parent));
    const twin = firstTwin(access, node, parent, span, node.order === order ? from : undefined);
    if (twin) return twin;
  }
  return undefined;
}

/** One read finds the next child of whatever type. A type that is not sensitive costs one more, to jump over it. */
function nextAdjacent(access: Access, parent: Occurrence, gap: Gap): Occurrence | undefined {
  const { children } = parent.node;
  const first = children[gap.order];
  if (!first) return undefined;
  const table = access.read(first.route.database);
  parent.childrenEnd ??= childrenEnd(parent.segment.id);
  const end = parent.childrenEnd;
  let entry = table.first(gap.from ?? first.route.prefix(parent), end);
  while (entry) {
    const code = codeAt(entry.key);
    const node = children.find((child) => child.route.type.code >= code);
    if (!node) break;
    const isSensitive = node.route.type.code === code;
    const child = isSensitive ? openEntry(access, node, parent, entry.key, entry.value) : undefined;
    if (child) return child;
    entry = table.first(isSensitive ? after(entry.key) : node.route.prefix(parent), end);
  }
  return undefined;
}
