import {
  concatenatedKeyLength,
  type Dbd,
  type Dbds,
  named,
  type SegmentDefinition,
  segmentAt,
} from '../../base/gen/dbd/definition.ts';
import type { DbPcbDefinition, SensitiveField } from '../../base/gen/psb/definition.ts';
import { type FieldLayout, type SegmentLayout, segmentLayoutOf } from '../../db/fields/layout.ts';

/** How a segment looks in a PCB's I/O area. Undefined if the PCB is not sensitive to it. */
export function areaLayoutOf(name: string, pcb: DbPcbDefinition, dbds: Dbds): SegmentLayout | undefined {
  const dbd = dbds.get(pcb.dbd);
  const sensitive = named(pcb.segments, name);
  const segment = named(dbd?.segments ?? [], name);
  if (!dbd || !sensitive || !segment) return undefined;
  const whole = dbd.organisation === 'LOGICAL' ? concatenated(segment, dbds) : ownLayout(segment, dbd, dbds);
  return sensitive.fields.length > 0 ? sensitiveLayout(sensitive.fields, whole) : whole;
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
  for (const { name, offset, bytes, type } of sensitive) {
    const stored = named(whole.fields, name);
    const start = (typeof offset === 'string' ? named(fields, offset)?.offset : offset) ?? next;
    const field = {
      ...stored,
      name,
      offset: start,
      bytes: bytes ?? stored?.bytes ?? 1,
      type: type ?? stored?.type ?? 'C',
    };
    fields.push(field);
    next = start + field.bytes;
  }
  return { name: whole.name, bytes: Math.max(...fields.map(({ offset, bytes }) => offset + bytes)), fields };
}
