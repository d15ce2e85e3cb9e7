// What a database's file records of its DBD, and whether the present DBD can still read the data.

import * as v from 'valibot';
import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { type Dbd, named } from '../../base/gen/index.ts';
import { type Catalog, fingerprint } from '../../db/dli/index.ts';
import type { FieldLayout, Layout, SegmentLayout } from '../../db/fields/index.ts';
import { isSameFormat, LAYOUT, layoutOf } from '../../db/fields/index.ts';
import { parseJsonObject, type Store } from '../../db/store/index.ts';

const FORMAT = 1;

const DESCRIPTION = v.object({
  format: v.literal(FORMAT),
  fingerprint: v.string(),
  /** The fingerprint that the DBD would have without its secondary indexes. */
  dataFingerprint: v.string(),
  layout: LAYOUT,
});

/** The DBD that a database was loaded under, as its file records it. This is a stored format. */
type Description = v.InferOutput<typeof DESCRIPTION>;

/** The text to store with a database that is being loaded. */
export function descriptionText(catalog: Catalog, name: string): string {
  const { dbd } = catalog.database(name);
  const { codePage } = catalog;
  return JSON.stringify({
    format: FORMAT,
    fingerprint: fingerprint(dbd, codePage),
    dataFingerprint: dataFingerprint(dbd, codePage),
    layout: layoutOf(dbd, codePage),
  } satisfies Description);
}

/** Throws a UserError if the database has none that this release can read. */
export function storedDescription(store: Store, name: string): Description {
  const parsed = v.safeParse(DESCRIPTION, parseJsonObject(store.databases.description(name) ?? ''));
  if (parsed.success) return parsed.output;
  throw new UserError(`Database ${name} is described in a way that this imslab cannot read. Use a newer imslab.`);
}

/** Why the present DBD would misread a stored database, or undefined if it would not. */
export function mismatchOf(store: Store, catalog: Catalog, name: string): string | undefined {
  const stored = storedDescription(store, name);
  const { dbd } = catalog.database(name);
  const difference = differenceOf(stored.layout, layoutOf(dbd, catalog.codePage));
  if (difference || stored.dataFingerprint === dataFingerprint(dbd, catalog.codePage)) return difference;
  return stored.layout.organisation === dbd.organisation
    ? 'its logical relationships have changed'
    : `its organisation was ${stored.layout.organisation} and is now ${dbd.organisation}`;
}

/** Whether a stored database was loaded under exactly this DBD, its indexes included. */
export function isCurrent(store: Store, catalog: Catalog, name: string): boolean {
  return storedDescription(store, name).fingerprint === fingerprint(catalog.database(name).dbd, catalog.codePage);
}

function dataFingerprint(dbd: Dbd, codePage: CodePage): string {
  const segments = dbd.segments.map((segment) => ({ ...segment, indexedFields: [] }));
  return fingerprint({ ...dbd, segments }, codePage);
}

/**
 * The first change that keeps one layout from reading the other's data, in words. Adding or dropping a field is no such
 * change, and neither is raising the maximum of a variable-length segment.
 */
function differenceOf(stored: Layout, present: Layout): string | undefined {
  if (stored.codePage !== present.codePage)
    return `its code page was ${stored.codePage} and is now ${present.codePage}`;
  const gone = stored.segments.find(({ name }) => !named(present.segments, name));
  if (gone) return `segment ${gone.name} is gone`;
  const differences = present.segments.map((segment, index) => {
    const old = named(stored.segments, segment.name);
    if (!old) return `segment ${segment.name} is new`;
    const hasMoved = old !== stored.segments[index] || old.parent !== segment.parent;
    return hasMoved ? `segment ${segment.name} has moved in the hierarchy` : segmentDifference(old, segment);
  });
  return differences.find(Boolean);
}

function segmentDifference(old: SegmentLayout, segment: SegmentLayout): string | undefined {
  const isVariable = segment.minBytes !== undefined;
  const fits = isVariable ? segment.bytes >= old.bytes : segment.bytes === old.bytes;
  if (!fits || isVariable !== (old.minBytes !== undefined)) {
    return `segment ${segment.name} had ${lengthOf(old)} and now has ${lengthOf(segment)}`;
  }
  for (const field of segment.fields) {
    const before = named(old.fields, field.name);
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
