// A PCB's view of its database, and the occurrences of segments in that view.

import { Buffer } from 'node:buffer';
import type { CodePage } from '../../../base/codec/index.ts';
import type { SegmentType } from '../schema.ts';
import { type Access, reread } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { logicalParentOf, physicalPairOf } from '../storage/links.ts';
import type { AreaFormat } from './area-format.ts';
import type { Permissions } from './permissions.ts';
import type { Route } from './route.ts';

/** The hierarchy that one PCB sees, whatever databases, indexes and relationships lie behind it. */
export interface View {
  readonly codePage: CodePage;
  readonly root: ViewNode;
  readonly nodes: readonly ViewNode[];
  readonly names: NameTable<ViewNode>;
  readonly procopt: string;
  /** PROCOPT E, on the PCB or on any SENSEG. */
  readonly isExclusive: boolean;
  readonly multiplePositioning: boolean;
}

/** A sensitive segment. */
export interface ViewNode {
  readonly name: string;
  /** 1 for the root. */
  readonly level: number;
  /** Its index among its parent's children. */
  readonly order: number;
  readonly parent: ViewNode | undefined;
  readonly children: ViewNode[];
  /** From the root down to this node. */
  readonly path: ViewNode[];
  readonly route: Route;
  /** Set for a concatenated segment: the parent that its logical child leads to. */
  readonly destination: SegmentType | undefined;
  /** The key as the key feedback shows it. Its length is 0 if there is none. */
  readonly key: SearchField;
  readonly concatenatedKeyLength: number;
  readonly fields: NameTable<SearchField>;
  readonly area: AreaFormat;
  readonly may: Permissions;
  /** Whether its children lie side by side in one table, in this order, so that one read finds the next. */
  hasAdjacentChildren: boolean;
  /** Whether a child hangs from the physical pair of this logical child. */
  needsPair: boolean;
}

/** An occurrence of a sensitive segment, on the path by which it was reached. */
export interface Occurrence {
  readonly node: ViewNode;
  readonly parent: Occurrence | undefined;
  /** Its key in the table of its route, which orders it among its twins. */
  readonly entryKey: Buffer;
  readonly key: Buffer;
  readonly segment: Segment;
  readonly destination: Segment | undefined;
  readonly pair: Segment | undefined;
  /** Where the entry keys of its children end. It is set when a sweep first needs it. */
  childrenEnd: Buffer | undefined;
}

/** The path from the root down to an occurrence. Undefined is the empty path, which is the parent of every root. */
export type Path = Occurrence | undefined;
/** The result of a search. Undefined if it found nothing. */
export type Found = Occurrence | undefined;

/** A field that an SSA may name. */
export interface SearchField {
  /** The length of a value in an SSA. */
  readonly bytes: number;
  /** Whether twins are stored in the order of this field. */
  readonly isKey: boolean;
  read(occurrence: Occurrence): Buffer;
  /** Turns a value from the program's format into the stored one, if they differ. */
  readonly toStored?: (value: Buffer) => Buffer;
  /** For an XDFLD: the search fields of all the index entries that point to the occurrence. */
  readonly readAll?: (access: Access, occurrence: Occurrence) => Buffer[];
}

export const NAME_BYTES = 8;

/** Finds things by the eight bytes of their name in an SSA, without decoding them. */
export class NameTable<T> {
  /** Eight bytes are read as one double, which a Map hashes at no cost. No name makes a NaN. */
  readonly #items = new Map<number, T>();

  constructor(private readonly codePage: CodePage) {}

  /** If two items have the same name, the first one wins. */
  add(name: string, item: T): void {
    const key = this.codePage.encode(name, NAME_BYTES).readDoubleBE(0);
    if (!this.#items.has(key)) this.#items.set(key, item);
  }

  at(bytes: Buffer, offset: number): T | undefined {
    return this.#items.get(bytes.readDoubleBE(offset));
  }
}

/** The occurrence that an entry in the range of a node's route stands for, unless it is deleted on that route. */
export function openEntry(access: Access, node: ViewNode, parent: Path, entryKey: Buffer, value: Buffer): Found {
  const segment = node.route.follow(access, parent, entryKey, value);
  return segment && occurrenceOf(access, node, parent, entryKey, segment);
}

/** The occurrence as it is now, or undefined if it has been deleted. */
export function refresh(access: Access, { node, parent, entryKey, segment }: Occurrence): Found {
  const now = reread(access, segment);
  return now && occurrenceOf(access, node, parent, entryKey, now);
}

export function occurrenceOf(access: Access, node: ViewNode, parent: Path, entryKey: Buffer, segment: Segment): Found {
  if (!node.route.shows(segment)) return undefined;
  const destination = node.destination && destinationOf(access, node, segment);
  if (node.destination && !destination) return undefined;
  const relationship = node.needsPair ? segment.type.relationship : undefined;
  const pair = relationship && physicalPairOf(access, relationship, segment);
  const key = node.route.keyOf(segment, entryKey);
  return { node, parent, entryKey, key, segment, destination, pair, childrenEnd: undefined };
}

function destinationOf(access: Access, node: ViewNode, child: Segment): Segment | undefined {
  if (node.route.kind === 'logical') return child.parent && reread(access, child.parent);
  const { relationship } = child.type;
  return relationship && logicalParentOf(access, relationship, child);
}

/** The occurrence on this level of the path, if the path reaches it. */
export function atLevel(path: Path, level: number): Found {
  let step = path;
  while (step && step.node.level > level) step = step.parent;
  return step?.node.level === level ? step : undefined;
}

/** Whether two paths lead through the same segments. */
export function isSame(one: Path, other: Path): boolean {
  if (one === other) return true;
  if (!one || !other || one.node !== other.node || one.segment.id !== other.segment.id) return false;
  return one.entryKey.equals(other.entryKey) && isSame(one.parent, other.parent);
}

/** The data of the segment, and for a concatenated segment that of its destination parent. */
export function partsOf({ node, segment, destination }: Occurrence): Buffer[] {
  const image = node.route.imageOf(segment);
  return destination ? [image, destination.data] : [image];
}

/** The result must not be changed. */
export function keyFeedback(occurrence: Occurrence): Buffer {
  if (!occurrence.parent && occurrence.key.length === occurrence.node.concatenatedKeyLength) return occurrence.key;
  const key = Buffer.allocUnsafe(occurrence.node.concatenatedKeyLength);
  for (let step: Path = occurrence; step; step = step.parent) {
    key.set(step.key, step.node.concatenatedKeyLength - step.node.key.bytes);
  }
  return key;
}
