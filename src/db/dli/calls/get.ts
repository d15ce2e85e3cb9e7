// GU, GN and GNP. The get hold calls find their segments in the same way.

import { failWith, STATUS_OK, type Status, StatusError } from '../status-codes.ts';
import type { Access } from '../storage/access.ts';
import { after, childrenEnd, codeAt } from '../storage/layout.ts';
import { atLevel, type Found, type Occurrence, openEntry, type Path, partsOf, type View } from '../view/view.ts';
import type { Gap, Outcome, PcbState, Position } from './pcb-state.ts';
import { depthOf, isJustBefore, positionAtEndOf, positionOn, positionPast, START } from './pcb-state.ts';
import { firstTwin, hasUpperKeyLimit, KeyRange } from './qualification.ts';
import { type Level, levelsOf, Search } from './search.ts';
import { CODE, impliedSsa, type Ssa } from './ssa.ts';

const END_OF_DATABASE: Outcome = { status: 'GB', described: null, position: START, parentage: null };
const NO_PARENT: Outcome = { status: 'GP', described: null };

export function getUnique(pcb: PcbState, given: readonly Ssa[]): Outcome {
  const ssas = given.length > 0 ? given : [impliedSsa(pcb.view.root)];
  const levels = permitted(levelsOf(ssas, 'omitted'));
  const search = new Search(pcb.access, levels, startingPosition(pcb, ssas));
  const found = search.fromStart();
  return found ? retrieved(found, levels, STATUS_OK, found) : notFound(search, levels, null);
}

export function getNext(pcb: PcbState, ssas: readonly Ssa[]): Outcome {
  if (ssas.length === 0) {
    const next = nextSegment(pcb.access, pcb.view, pcb.position, 0);
    return next ? retrieved(next, [], movement(pcb, next), next) : END_OF_DATABASE;
  }
  const levels = permitted(levelsOf(ssas, 'none'));
  const position = backedUp(startingPosition(pcb, ssas), levels, 1);
  const search = new Search(pcb.access, levels, position);
  const found = search.forward(0);
  if (found) return retrieved(found, levels, STATUS_OK, found);
  const [root] = levels;
  const isRootHeld = root?.isHeld && levels.length > 1 && position.current;
  return isRootHeld || hasUpperKeyLimit(root?.qualification) ? notFound(search, levels, null) : END_OF_DATABASE;
}

export function getNextInParent(pcb: PcbState, ssas: readonly Ssa[]): Outcome {
  const { parentage } = pcb;
  const levels = permitted(levelsOf(ssas, 'none'));
  const target = levels.at(-1)?.node;
  if (!parentage || (target && target.level <= parentage.node.level)) return NO_PARENT;
  if (!target) return nextInParent(pcb, parentage);
  const search = new Search(pcb.access, levels, backedUp(pcb.positionFor(target), levels, parentage.node.level));
  const found = search.forward(parentage.node.level);
  return found ? retrieved(found, levels, STATUS_OK) : notFound(search, levels, undefined);
}

function nextInParent(pcb: PcbState, parent: Occurrence): Outcome {
  const position = isJustBefore(pcb.position, parent) ? positionOn(parent) : pcb.position;
  const next = nextSegment(pcb.access, pcb.view, position, parent.node.level);
  if (next) return retrieved(next, [], movement(pcb, next));
  const isInside = depthOf(position) >= parent.node.level;
  return { status: 'GE', described: parent, position: isInside ? positionAtEndOf(parent) : position };
}

function permitted(levels: readonly Level[]): readonly Level[] {
  const may = levels.at(-1)?.node.may;
  if (may && !may.get && !may.getKey) failWith('AM');
  if (levels.some(({ node, codes }) => codes & CODE.D && !node.may.path)) failWith('AM');
  return levels;
}

function startingPosition(pcb: PcbState, ssas: readonly Ssa[]): Position {
  const target = ssas.at(-1)?.node;
  return !target || ssas.some(({ codes }) => codes & CODE.A) ? START : pcb.positionFor(target);
}

/** Applies the highest F or R below `fixedLevel` whose parent is on the current path. F on a root is disregarded. */
function backedUp(position: Position, levels: readonly Level[], fixedLevel: number): Position {
  for (const { node, codes } of levels) {
    if (node.level <= fixedLevel || !(codes & (CODE.F | CODE.R))) continue;
    const parent = atLevel(position.current, node.level - 1);
    if (parent?.node === node.parent) return positionOn(parent);
  }
  return position;
}

function movement({ feedback, position }: PcbState, { node }: Occurrence): Status {
  if (position === START || node.level > feedback.level) return STATUS_OK;
  if (node.level < feedback.level) return 'GA';
  return node.name === feedback.segment ? STATUS_OK : 'GK';
}

function retrieved(found: Occurrence, levels: readonly Level[], status: Status, parent?: Occurrence): Outcome {
  let parentage = parent;
  for (const { node, codes } of levels) if (codes & CODE.P) parentage = atLevel(found, node.level);
  const position = positionOn(found);
  const above = flaggedOnPath(found.parent, levels);
  const own = found.node.may.get ? [found] : [];
  const held = above.length === 0 ? own : [...above, ...own];
  try {
    return { status, described: found, data: shown(held), position, parentage, held };
  } catch (thrown) {
    // A field that cannot be converted must not keep a program from getting past its segment.
    if (thrown instanceof StatusError) return { status: thrown.status, described: found, position, parentage };
    throw thrown;
  }
}

/** A path call that fails still returns the flagged segments that it found. */
function notFound({ satisfied, stoppedAt }: Search, levels: readonly Level[], parentage: null | undefined): Outcome {
  const data = shown(flaggedOnPath(satisfied, levels));
  const target = levels.at(-1)?.node;
  return { status: 'GE', described: satisfied ?? null, data, position: stoppedAt, target, parentage };
}

function flaggedOnPath(lowest: Path, levels: readonly Level[]): Occurrence[] {
  const flagged: Occurrence[] = [];
  for (const { node, codes } of levels) {
    const occurrence = codes & CODE.D && node.may.get ? atLevel(lowest, node.level) : undefined;
    if (occurrence) flagged.push(occurrence);
  }
  return flagged;
}

function shown(occurrences: readonly Occurrence[]): Buffer | undefined {
  return occurrences.length > 1 ? Buffer.concat(occurrences.map(areaOf)) : occurrences[0] && areaOf(occurrences[0]);
}

function areaOf(occurrence: Occurrence): Buffer {
  return occurrence.node.area.show(partsOf(occurrence));
}

/** The next segment in hierarchic order that the PCB may get. It stays under the current segment on `parentLevel`. */
function nextSegment(access: Access, view: View, start: Gap, parentLevel: number): Found {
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

function nextChild(access: Access, view: View, gap: Gap): Found {
  const { parent, order, from } = gap;
  if (parent?.node.children.length === 0) return undefined;
  if (parent?.node.hasAdjacentChildren) return nextAdjacent(access, parent, gap);
  for (const node of parent ? parent.node.children.slice(order) : [view.root]) {
    const range = new KeyRange(node.route.prefix(parent));
    const twin = firstTwin(access, node, parent, range, node.order === order ? from : undefined);
    if (twin) return twin;
  }
  return undefined;
}

/** One read finds the next child of whatever type. A type that is not sensitive costs one more, to jump over it. */
function nextAdjacent(access: Access, parent: Occurrence, gap: Gap): Found {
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
