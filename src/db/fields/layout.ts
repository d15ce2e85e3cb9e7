import * as v from 'valibot';
import { CODE_PAGE_NAMES, type CodePage, codePageNamed } from '../../base/codec/index.ts';
import { type Dbd, FIELD_TYPES, type SegmentDefinition } from '../../base/gen/index.ts';
import { Catalog } from '../dli/index.ts';

const LONGEST_SEGMENT = 0xffff;
const size = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(LONGEST_SEGMENT));

const FIELD = v.object({
  name: v.string(),
  /** 0-based, counting LL. */
  offset: size,
  bytes: v.pipe(size, v.minValue(1)),
  type: v.picklist(FIELD_TYPES),
  scale: v.optional(size),
  sequence: v.optional(v.picklist(['unique', 'multiple'])),
});

const SEGMENT = v.object({
  name: v.string(),
  parent: v.optional(v.string()),
  bytes: size,
  /** Only for a variable-length segment. */
  minBytes: v.optional(size),
  fields: v.array(FIELD),
});

/** Database files and unloads carry this, so it is a stored format. */
export const LAYOUT = v.object({
  name: v.string(),
  organisation: v.string(),
  codePage: v.picklist(CODE_PAGE_NAMES),
  /** In the order of the DBD, virtual ones too, since a segment's place in the list is its stored code. */
  segments: v.array(SEGMENT),
});

/** As much of a DBD as it takes to read its data after the source has changed or gone. */
export type Layout = v.InferOutput<typeof LAYOUT>;
export type SegmentLayout = v.InferOutput<typeof SEGMENT>;
export type FieldLayout = v.InferOutput<typeof FIELD>;

export function layoutOf({ name, organisation, segments }: Dbd, codePage: CodePage): Layout {
  return { name, organisation, codePage: codePage.name, segments: segments.map(segmentLayoutOf) };
}

export function segmentLayoutOf({ name, parent, bytes, minBytes, fields }: SegmentDefinition): SegmentLayout {
  const stored = fields
    .filter((field) => !field.system)
    .map(({ name, offset, bytes, type, scale, sequence }) => ({ name, offset, bytes, type, scale, sequence }));
  return { name, parent, bytes, minBytes, fields: stored };
}

/** A catalog that can walk data of this layout from start to end. It knows no indexes and no relationships. */
export function catalogFor({ name, codePage, segments }: Layout): Catalog {
  const at = { file: name, line: 1, column: 1 };
  const levels = new Map<string | undefined, number>();
  const definitions = segments.map((segment): SegmentDefinition => {
    const level = (levels.get(segment.parent) ?? 0) + 1;
    levels.set(segment.name, level);
    return {
      ...segment,
      parent: segment.parent,
      level,
      fields: segment.fields.map((field) => ({ ...field, searchable: true, at })),
      placement: 'LAST',
      rules: { insert: 'L', delete: 'L', replace: 'L' },
      noTwins: false,
      sources: [],
      logicalChildren: [],
      indexedFields: [],
      sequentialDependent: false,
      at,
    };
  });
  const dbd: Dbd = { name, organisation: 'HIDAM', segments: definitions, areas: [], at };
  return new Catalog(new Map([[name, dbd]]), codePageNamed(codePage));
}

export function isSameFormat(field: FieldLayout, other: FieldLayout): boolean {
  return field.type === other.type && field.bytes === other.bytes && (field.scale ?? 0) === (other.scale ?? 0);
}

export function overlap(a: Pick<FieldLayout, 'offset' | 'bytes'>, b: Pick<FieldLayout, 'offset' | 'bytes'>): boolean {
  return a.offset < b.offset + b.bytes && b.offset < a.offset + a.bytes;
}
