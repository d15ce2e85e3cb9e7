// Keys, segments and their faults, in words for a utility's messages.

import type { CodePage } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { hexLiteral, printable } from '../../../base/text/index.ts';
import { deletesItsPair, type Relationship, type SegmentType } from '../schema.ts';
import { type Access, concatenatedKey, isLive } from '../storage/access.ts';
import type { DuplicateIndexKey } from '../storage/index-entries.ts';
import type { Segment } from '../storage/layout.ts';
import { logicalParentKey, logicalParentOf, physicalPairOf } from '../storage/links.ts';
import { isValidLength } from '../view/area-format.ts';

/** As text in quotes, or in hexadecimal if it is not text. */
export function describeKey(key: Buffer, codePage: CodePage): string {
  const text = codePage.decode(key);
  return printable(text) === text ? `'${text}'` : hexLiteral(key);
}

/** The segment's name and concatenated key. */
export function describeSegment(segment: Segment): string {
  const { name, database, concatenatedKeyLength } = segment.type;
  return concatenatedKeyLength > 0 ? `${name} ${describeKey(concatenatedKey(segment), database.codePage)}` : name;
}

/** What is wrong with the length of a segment's data, as the end of a sentence that starts with its name. */
export function lengthFault(type: SegmentType, data: Buffer): string | undefined {
  const { length } = data;
  if (!type.isVariable) return length === type.bytes ? undefined : `has ${length} bytes, not ${type.bytes}`;
  if (!isValidLength(type, length)) return `has ${length} bytes, but must hold its key and have ${type.bytes} at most`;
  const stated = data.readUInt16BE(0);
  return stated === length ? undefined : `has ${length} bytes, but its LL says ${stated}`;
}

/** What a logical child lacks in the database of its logical parent, if anything. */
export function relationshipFault(access: Access, relationship: Relationship, child: Segment): string | undefined {
  const { logicalParent, physicalPair } = relationship;
  const { name, codePage } = logicalParent.database;
  if (!logicalParentOf(access, relationship, child)) {
    const key = describeKey(logicalParentKey(relationship, child.data), codePage);
    return `${describeSegment(child)} has no logical parent: ${name} has no ${logicalParent.name} ${key}`;
  }
  // Under any other rule, one half of a pair may be deleted alone.
  if (deletesItsPair(relationship) && isLive(child) && !physicalPairOf(access, relationship, child)) {
    return `${describeSegment(child)} has no paired ${physicalPair?.name} with the same data in ${name}`;
  }
  return undefined;
}

export function indexKeyError(source: SegmentType, { entry }: DuplicateIndexKey): UserError {
  const { name, codePage } = entry.type.database;
  const key = describeKey(entry.key, codePage);
  return new UserError(`${source.name} gives the unique index ${name} a second entry for ${key}`);
}
