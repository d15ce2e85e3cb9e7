import type { CodePage } from '../../../base/codec/code-page.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import type { SecondaryIndex } from '../schema/secondary-index.ts';
import type { SegmentType } from '../schema/segment-type.ts';
import type { Access } from '../storage/access.ts';
import { fieldIn } from '../storage/field-fill.ts';
import { searchValue } from '../storage/index-entries.ts';
import type { Segment } from '../storage/layout.ts';
import { isLive, twinsOf } from '../storage/read.ts';
import { convert } from './conversion.ts';
import { NameTable } from './name-table.ts';
import type { Route } from './route.ts';
import type { ShownField } from './sensitive-fields.ts';
import type { Occurrence, SearchField } from './view.ts';

interface FieldSources {
  readonly route: Route;
  readonly destination: SegmentType | undefined;
  /** Empty if the whole segment is sensitive. */
  readonly shown: readonly ShownField[];
  /** The index that PROCSEQ names, for the root. */
  readonly sequence: SecondaryIndex | undefined;
  readonly indices: readonly SecondaryIndex[];
}

export function keyField(route: Route): SearchField {
  return { bytes: route.keyLength, isKey: route.isKeyed, read: (occurrence) => occurrence.key };
}

/** The fields that may qualify a sensitive segment. */
export function searchFields(sources: FieldSources, codePage: CodePage): NameTable<SearchField> {
  const { route, destination, shown, sequence, indices } = sources;
  const table = new NameTable<SearchField>(codePage);
  const addFields = (type: SegmentType, dataOf: (occurrence: Occurrence) => Buffer): void => {
    for (const field of type.definition.fields.filter(({ searchable, system }) => searchable && !system)) {
      const read = (occurrence: Occurrence): Buffer => fieldIn(dataOf(occurrence), field, codePage);
      const isKey = type !== destination && ordersTwins(route, field);
      const stored = isKey && route.kind === 'physical' ? keyField(route) : { bytes: field.bytes, isKey, read };
      const seen = shown.length === 0 ? stored : asShown(stored, field, shown, codePage);
      if (seen) table.add(field.name, seen);
    }
  };
  if (sequence) table.add(sequence.name, { ...keyField(route), readAll: allValues(sequence) });
  for (const index of indices) {
    table.add(index.name, { ...keyField(route), bytes: index.searchLength, isKey: false, readAll: allValues(index) });
  }
  addFields(route.shownAs, ({ segment }) => route.imageOf(segment));
  if (route.kind === 'logical') addFields(route.type, ({ segment }) => segment.data);
  if (destination) addFields(destination, (occurrence) => (occurrence.destination ?? occurrence.segment).data);
  return table;
}

function ordersTwins({ kind, isKeyed, shownAs, keyLength }: Route, field: FieldDefinition): boolean {
  return isKeyed && kind !== 'secondary index' && shownAs.keyFields[0] === field && field.bytes === keyLength;
}

function asShown(
  stored: SearchField,
  field: FieldDefinition,
  fields: readonly ShownField[],
  codePage: CodePage,
): SearchField | undefined {
  const shown = fields.find((candidate) => candidate.stored?.field === field);
  return shown && { ...stored, bytes: shown.bytes, toStored: (value) => convert(value, shown, field, codePage) };
}

/** The sources lie in the target's own record, so the index need not be read. */
function allValues(index: SecondaryIndex): (access: Access, target: Occurrence) => Buffer[] {
  const descent = index.source.path.slice(index.target.path.length);
  return (access, { segment, destination }) => {
    let sources: Segment[] = [destination?.type === index.target ? destination : segment];
    for (const type of descent) sources = sources.flatMap((parent) => [...twinsOf(access, type, parent)]);
    return sources.filter(isLive).flatMap((source) => searchValue(index, source) ?? []);
  };
}
