import { lookUp } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { FieldDefinition } from '../../base/gen/dbd/definition.ts';
import { hexOf } from '../../base/text/text.ts';
import type { Database } from '../../db/dli/schema/database.ts';
import type { SegmentType } from '../../db/dli/schema/segment-type.ts';
import { Access } from '../../db/dli/storage/access.ts';
import type { Segment } from '../../db/dli/storage/layout.ts';
import { isLive, twinsOf } from '../../db/dli/storage/read.ts';
import { decodeField } from '../../db/fields/field-value.ts';
import type { SegmentPath, StoredSegment } from '../../db/fields/segment-path.ts';
import type { ControlRegion } from '../../dc/tm/control-region.ts';
import { prepareDatabase } from '../databases/loading.ts';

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
