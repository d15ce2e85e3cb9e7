import type { Dbd, FieldDefinition, Organisation, SegmentDefinition, SegmentReference } from './definition.ts';

export type Dbds = ReadonlyMap<string, Dbd>;

export function isIndexOrganisation(organisation: Organisation): boolean {
  return organisation === 'INDEX' || organisation === 'PSINDEX';
}

export function named<T extends { readonly name: string }>(items: readonly T[], name?: string): T | undefined {
  return items.find((item) => item.name === name);
}

export function segmentAt({ segment, dbd }: SegmentReference, dbds: Dbds): SegmentDefinition | undefined {
  return named(dbds.get(dbd)?.segments ?? [], segment);
}

/** The segment, its parent, and so on up to the root. */
export function pathToRoot<T extends { readonly name: string; readonly parent: string | undefined }>(
  segments: readonly T[],
  name: string | undefined,
): T[] {
  const path: T[] = [];
  // A parent comes before its children, so one backward pass finds them all.
  for (const segment of segments.toReversed()) {
    if (segment.name === (path.length === 0 ? name : path.at(-1)?.parent)) path.push(segment);
  }
  return path;
}

export function totalBytes(fields: readonly (FieldDefinition | undefined)[]): number {
  return fields.reduce((sum, field) => sum + (field?.bytes ?? 0), 0);
}

export function keyLengthOf(segment: Pick<SegmentDefinition, 'fields'>): number {
  return totalBytes(segment.fields.filter((field) => field.sequence));
}

export function concatenatedKeyLength(segments: readonly SegmentDefinition[], name: string | undefined): number {
  return pathToRoot(segments, name).reduce((sum, segment) => sum + keyLengthOf(segment), 0);
}
