import { type FieldLayout, isSameFormat, type Layout, type SegmentLayout } from './layout.ts';

/**
 * The first change that keeps one layout from reading the other's data, in words. Adding or dropping a field is no such
 * change, and neither is raising the maximum of a variable-length segment.
 */
export function differenceOf(stored: Layout, present: Layout): string | undefined {
  if (stored.codePage !== present.codePage)
    return `its code page was ${stored.codePage} and is now ${present.codePage}`;
  const gone = stored.segments.find(({ name }) => !present.segments.some((segment) => segment.name === name));
  if (gone) return `segment ${gone.name} is gone`;
  return present.segments
    .map((segment, index) => {
      const old = stored.segments.find(({ name }) => name === segment.name);
      if (!old) return `segment ${segment.name} is new`;
      const hasMoved = old !== stored.segments[index] || old.parent !== segment.parent;
      return hasMoved ? `segment ${segment.name} has moved in the hierarchy` : segmentDifference(old, segment);
    })
    .find(Boolean);
}

function segmentDifference(old: SegmentLayout, segment: SegmentLayout): string | undefined {
  const isVariable = segment.minBytes !== undefined;
  const fits = isVariable ? segment.bytes >= old.bytes : segment.bytes === old.bytes;
  if (!fits || isVariable !== (old.minBytes !== undefined)) {
    return `segment ${segment.name} had ${lengthOf(old)} and now has ${lengthOf(segment)}`;
  }
  for (const field of segment.fields) {
    const before = old.fields.find(({ name }) => name === field.name);
    if (before && !(before.offset === field.offset && isSameFormat(before, field))) {
      return `field ${field.name} of ${segment.name} had ${operandsOf(before)} and now has ${operandsOf(field)}`;
    }
  }
  return keyOf(old) === keyOf(segment) ? undefined : `the key of segment ${segment.name} has changed`;
}

function lengthOf({ bytes, minBytes }: SegmentLayout): string {
  return minBytes === undefined ? `BYTES=${bytes}` : `BYTES=(${bytes},${minBytes})`;
}

function operandsOf({ offset, bytes, type, scale }: FieldLayout): string {
  return `START=${offset + 1},BYTES=${bytes},TYPE=${type}${scale ? ` with ${scale} decimal places` : ''}`;
}

function keyOf({ fields }: SegmentLayout): string {
  return fields.flatMap(({ offset, bytes, sequence }) => (sequence ? [offset, bytes, sequence] : [])).join();
}
