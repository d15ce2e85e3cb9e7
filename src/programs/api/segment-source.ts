import type { Dbd, FieldDefinition, SegmentDefinition } from '../../base/gen/index.ts';
import { EXACT_DIGITS } from '../../db/fields/index.ts';

/** The most binary bytes that always fit in a JavaScript number. */
const EXACT_BYTES = 6;

/** TypeScript that declares a `segment` for each of a DBD's own segments, under the name that `nameOf` gives it. */
export function segmentDeclarations(dbd: Dbd, nameOf: (segment: string) => string): string[] {
  return dbd.segments
    .filter(({ sources }) => sources.length === 0)
    .map((segment) => {
      const { stored, overlapping } = arrange(segment);
      const searchOnly = [...overlapping.map(entryOf), ...indexedEntries(dbd, segment)];
      const parts = [`'${segment.name}'`, objectOf(stored), ...(searchOnly.length > 0 ? [objectOf(searchOnly)] : [])];
      const place = segment.parent ? `under ${segment.parent}` : 'the root';
      return `/** ${dbd.name}: ${place}. */\nexport const ${nameOf(segment.name)} = segment(${parts.join(', ')});\n`;
    });
}

/** Lays the fields end to end, with fillers in the gaps. Of fields that overlap, the smaller ones hold the data. */
function arrange({ fields, bytes, minBytes }: SegmentDefinition): { stored: string[]; overlapping: FieldDefinition[] } {
  const data = fields.filter(({ system }) => !system);
  const stored: string[] = [];
  const overlapping: FieldDefinition[] = [];
  let offset = 0;
  const fillTo = (end: number): void => {
    if (offset === 0 && end >= 2 && minBytes !== undefined) {
      stored.push('length: binary(2)');
      offset = 2;
    }
    if (end > offset) stored.push(`filler${offset + 1}: char(${end - offset})`);
  };
  for (const field of data.toSorted((a, b) => a.offset - b.offset || a.bytes - b.bytes)) {
    if (field.offset < offset) {
      overlapping.push(field);
      continue;
    }
    fillTo(field.offset);
    stored.push(entryOf(field));
    offset = field.offset + field.bytes;
  }
  fillTo(bytes);
  return { stored, overlapping };
}

function indexedEntries(dbd: Dbd, { indexedFields }: SegmentDefinition): string[] {
  return indexedFields.map(({ name, sourceSegment, search }) => {
    const source = dbd.segments.find((segment) => segment.name === sourceSegment)?.fields ?? [];
    const fields = search.flatMap((wanted) => source.find((field) => field.name === wanted) ?? []);
    const [only] = fields;
    const length = fields.reduce((sum, { bytes }) => sum + bytes, 0);
    return `${keyOf(name)}: ${only && fields.length === 1 ? builderOf(only) : `char(${length})`}`;
  });
}

function builderOf({ type, bytes }: FieldDefinition): string {
  if (type === 'C') return `char(${bytes})`;
  if (type === 'Z' && bytes <= EXACT_DIGITS) return `zoned(${bytes})`;
  if (type === 'P' && bytes * 2 - 1 <= EXACT_DIGITS) return `packed(${bytes * 2 - 1})`;
  return (type === 'H' || type === 'F') && bytes <= EXACT_BYTES ? `binary(${bytes})` : `bytes(${bytes})`;
}

const keyOf = (name: string): string => (/^[A-Z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name));
const entryOf = (field: FieldDefinition): string => `${keyOf(field.name)}: ${builderOf(field)}`;
const objectOf = (entries: readonly string[]): string => `{\n${entries.map((entry) => `  ${entry},\n`).join('')}}`;
