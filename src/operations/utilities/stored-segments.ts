import { lookUp, UserError } from '../../base/errors/index.ts';
import type { FieldDefinition } from '../../base/gen/index.ts';
import { hexOf } from '../../base/text/index.ts';
import { Access, type Database, isLive, type Segment, type SegmentType, twinsOf } from '../../db/dli/index.ts';
import { decodeField, type SegmentPath, type StoredSegment } from '../../db/fields/index.ts';
import type { ControlRegion } from '../../dc/tm/index.ts';
import { prepareDatabase } from '../databases/index.ts';

/** Reads past the locks and the database's status, and leaves both as they were. */
export async function storedSegments(
  { resources, store }: Pick<ControlRegion, 'resources' | 'store'>,
  name: string,
  path: SegmentPath,
): Promise<StoredSegment[]> {
  const { definition, allocated } = lookUp(resources.databases, name, 'database');
  const database = definition.catalog.database(definition.name);
  const wasOpen = store.databases.isOpen(database.name);
  if (!allocated) await prepareDatabase(store, resources.libraries.databases, definition.name);
  const unit = store.begin({ program: 'FLOW', batch: false });
  try {
    return follow(new Access(unit), database, path).map(decoded);
  } finally {
    unit.end();
    if (!wasOpen) store.databases.close(database.name);
  }
}

function follow(access: Access, database: Database, path: SegmentPath): Segment[] {
  let parent: SegmentType | undefined;
  let found: Segment[] = [];
  for (const level of path) {
    const [name, key] = typeof level === 'string' ? [level] : level;
    const types = new Map((parent?.children ?? [database.root]).map((type) => [type.name, type]));
    const type = lookUp(types, name, parent ? `child of ${parent.name} named` : `root of ${database.name} named`);
    if (key !== undefined && type.keyLength === 0) throw new UserError(`${type.name} has no key. Give its name alone.`);
    const twins = (parent ? found : [undefined]).flatMap((above) => [...twinsOf(access, type, above)]);
    const keyOf = (twin: Segment): string => type.keyFields.map((field) => fieldText(field, twin)).join('');
    found = twins.filter((twin) => isLive(twin) && (key === undefined || keyOf(twin) === key.trimEnd()));
    parent = type;
  }
  return found;
}

function decoded(segment: Segment): StoredSegment {
  const { type, data } = segment;
  const own = type.definition.fields.filter(({ system }) => !system);
  const fields = Object.fromEntries(own.map((field) => [field.name, fieldText(field, segment)]));
  return { fields, text: type.database.codePage.decode(data), bytes: Uint8Array.from(data) };
}

/** A number with a bad digit or sign is shown as its bytes. */
function fieldText(field: FieldDefinition, { type, data }: Segment): string {
  const stored = data.subarray(field.offset, field.offset + field.bytes);
  return decodeField(field, stored, type.database.codePage) ?? hexOf(stored);
}
