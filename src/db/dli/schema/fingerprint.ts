import { createHash } from 'node:crypto';
import type { CodePage } from '../../../base/codec/index.ts';
import type { Dbd, IndexedField, SegmentDefinition } from '../../../base/gen/index.ts';
import { isRandomized } from './database.ts';

const DIGITS = 32;

/**
 * A digest of everything in a DBD that the stored bytes depend on. Data stored under one fingerprint must be reloaded,
 * with its related databases, before a DBD with another may read it. The digest is stored, so its input must never
 * change.
 */
export function fingerprint(dbd: Dbd, codePage: CodePage): string {
  const shape = [codePage.name, isRandomized(dbd), dbd.segments.map((segment) => segmentShape(dbd, segment))];
  return createHash('sha256').update(JSON.stringify(shape)).digest('hex').slice(0, DIGITS);
}

function segmentShape(dbd: Dbd, segment: SegmentDefinition): unknown[] {
  const { logicalParent } = segment;
  return [
    segment.name,
    segment.parent,
    // Raising the maximum of a variable-length segment is how fields are added without a reload.
    segment.minBytes === undefined ? segment.bytes : 'variable',
    segment.sequentialDependent,
    segment.fields.filter((field) => field.sequence).map((field) => [field.offset, field.bytes, field.sequence]),
    logicalParent && [logicalParent.dbd, logicalParent.segment],
    segment.logicalChildren.flatMap((child) => child.pair ?? []),
    segment.indexedFields.map((field) => indexShape(dbd, field)),
  ];
}

function indexShape(dbd: Dbd, field: IndexedField): unknown[] {
  const fields = dbd.segments.find((segment) => segment.name === field.sourceSegment)?.fields ?? [];
  const shapeOf = (name: string): unknown[] => {
    const named = fields.find((candidate) => candidate.name === name);
    return [named?.system, named?.offset, named?.bytes, named?.type];
  };
  const lists = [field.search, field.subsequence, field.duplicateData].map((names) => names.map(shapeOf));
  return [field.index.dbd, field.sourceSegment, field.constant, field.nullValue, lists];
}
