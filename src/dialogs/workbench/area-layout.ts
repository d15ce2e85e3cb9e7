import type { Dbd, Dbds, DbPcbDefinition, SegmentDefinition, SensitiveField } from '../../base/gen/index.ts';
import { concatenatedKeyLength, named, segmentAt } from '../../base/gen/index.ts';
import type { Catalog } from '../../db/dli/index.ts';
import { type FieldLayout, SegmentFormat, type SegmentLayout, segmentLayoutOf } from '../../db/fields/index.ts';

/** How a segment looks in a PCB's I/O area. Undefined if the PCB is not sensitive to it. */
export function areaFormatOf(name: string, pcb: DbPcbDefinition, catalog: Catalog): SegmentFormat | undefined {
  const { dbds, codePage } = catalog;
  const dbd = dbds.get(pcb.dbd);
  const sensitive = named(pcb.segments, name);
  const segment = named(dbd?.segments ?? [], name);
  if (!dbd || !sensitive || !segment) return undefined;
  const whole = dbd.organisation === 'LOGICAL' ? concatenated(segment, dbds) : ownLayout(segment, dbd, dbds);
  return new SegmentFormat(sensitive.fields.length > 0 ? sensitiveLayout(sensitive.fields, whole) : whole, codePage);
}

/** A virtual logical child starts with the key of its pair's physical parent, followed by the pair's data. */
function ownLayout(segment: SegmentDefinition, dbd: Dbd | undefined, dbds: Dbds): SegmentLayout {
  const [source] = segment.sources;
  const real = source && segmentAt(source, dbds);
  if (!real) return segmentLayoutOf(segment);
  const oldKey = concatenatedKeyLength(dbd?.segments ?? [], segment.parent);
  const newKey = concatenatedKeyLength(dbds.get(source.dbd)?.segments ?? [], real.parent);
  const intersection = segmentLayoutOf(real).fields.filter(({ offset }) => offset >= oldKey);
  const fields = [...segmentLayoutOf(segment).fields, ...shifted(intersection, newKey - oldKey)];
  return { name: segment.name, bytes: real.bytes - oldKey + newKey, fields };
}

function concatenated({ name, sources }: SegmentDefinition, dbds: Dbds): SegmentLayout {
  const [first, second] = sources.flatMap((source) => {
    const segment = source.keyOnly ? undefined : segmentAt(source, dbds);
    return segment ? [ownLayout(segment, dbds.get(source.dbd), dbds)] : [];
  });
  if (!first || !second) return { bytes: 0, fields: [], ...first, name };
  return { name, bytes: first.bytes + second.bytes, fields: [...first.fields, ...shifted(second.fields, first.bytes)] };
}

function shifted(fields: readonly FieldLayout[], distance: number): FieldLayout[] {
  return fields.map((field) => ({ ...field, offset: field.offset + distance }));
}

function sensitiveLayout(sensitive: readonly SensitiveField[], whole: SegmentLayout): SegmentLayout {
  const fields: FieldLayout[] = [];
  let next = 0;
  for (const field of sensitive) {
    const stored = named(whole.fields, field.name);
    const { name, offset: start, bytes = stored?.bytes ?? 1, type = stored?.type ?? 'C' } = field;
    const offset = (typeof start === 'string' ? named(fields, start)?.offset : start) ?? next;
    fields.push({ ...stored, name, offset, bytes, type });
    next = offset + bytes;
  }
  return { name: whole.name, bytes: Math.max(...fields.map(({ offset, bytes }) => offset + bytes)), fields };
}
