import { didYouMean } from '../../errors/did-you-mean.ts';
import type { FieldDefinition, SegmentDefinition } from '../dbd/definition.ts';
import { type Dbds, named, segmentAt } from '../dbd/hierarchy.ts';
import type { References } from '../references.ts';
import type { SensitiveSegment } from './definition.ts';

/** Checks that each SENFLD names a field that the segment stores, and that no VIRFLD does. */
export function checkSensitiveFields(
  sensitive: SensitiveSegment,
  segment: SegmentDefinition,
  { diagnostics, dbds }: References,
): void {
  const fields = sensitive.fields.length > 0 ? fieldsOf(segment, dbds) : undefined;
  if (!fields) return;
  const names = fields.map((field) => field.name);
  for (const { name, virtual, at } of sensitive.fields) {
    const isStored = named(fields, name) !== undefined;
    if (virtual && isStored) {
      diagnostics.error(at, `${segment.name} stores a field ${name}.`, 'Write SENFLD, or choose another name.');
    } else if (!virtual && !isStored) {
      diagnostics.error(at, `${segment.name} has no field ${name}.`, didYouMean(name, names));
    }
  }
}

/** With those of its sources, and of theirs. Undefined if a source is not at hand. */
function fieldsOf(segment: SegmentDefinition, dbds: Dbds): FieldDefinition[] | undefined {
  const sourcesOf = (of?: SegmentDefinition): (SegmentDefinition | undefined)[] =>
    of?.sources.map((source) => segmentAt(source, dbds)) ?? [];
  const sources = sourcesOf(segment);
  const all = [segment, ...sources, ...sources.flatMap(sourcesOf)];
  return all.includes(undefined)
    ? undefined
    : all.flatMap((part) => part?.fields.filter((field) => !field.system) ?? []);
}
