import { UserError } from '../../base/errors/user-error.ts';
import type { WalkedSegment } from '../../db/dli/bulk/walk.ts';
import { type Layout, layoutOf } from '../../db/fields/layout.ts';
import type { Store } from '../../db/store/store.ts';
import { mismatchOf, storedDescription } from '../databases/description.ts';
import { prepareDatabase } from '../databases/loading.ts';
import { catalogOf, type OpenDatabases, ownerOf } from '../databases/open-databases.ts';
import { type Output, type ProgressOptions, reportProgress } from '../databases/progress.ts';
import { checkNotLost, walkLayout, withLocked } from '../databases/stored-database.ts';

export const SEGMENTS_PER_TURN = 2000;

interface ReadableLayout {
  readonly layout: Layout;
  /** Why the layout is the stored one and not the DBD's, if it is. */
  readonly mismatch: string | undefined;
}

/** The layout to read a database with: its DBD's if that still fits, or else the one that it was loaded with. */
export async function readableLayout(opened: OpenDatabases, name: string): Promise<ReadableLayout> {
  const { store, databases } = opened;
  const known = databases.get(name)?.catalog;
  checkNotLost(store, known, name);
  const isStored = store.databases.state(name) === 'present';
  if (isStored && !known?.dbds.has(name)) {
    return { layout: storedDescription(store, name).layout, mismatch: 'its source is missing or faulty' };
  }
  const catalog = catalogOf(opened, name);
  const owner = ownerOf(catalog, name);
  if (!catalog.hasStorage(name)) throw new UserError(`${name} is the primary index of ${owner}, and holds no data.`);
  if (!isStored || owner !== name) await prepareDatabase(store, databases, name);
  const mismatch = mismatchOf(store, catalog, name);
  const { dbd } = catalog.database(name);
  return { layout: mismatch ? storedDescription(store, name).layout : layoutOf(dbd, catalog.codePage), mismatch };
}

interface ScanOptions extends ProgressOptions {
  readonly activity: string;
  readonly output: Output;
}

/** Outputs the text of each segment, in hierarchic order, and returns their number. Updates wait until it is done. */
export function scanDatabase(
  store: Store,
  layout: Layout,
  scan: ScanOptions,
  textOf: (segment: WalkedSegment) => string,
): Promise<number> {
  return withLocked(store, { shared: [layout.name] }, async (tables) => {
    let text = '';
    let segments = 0;
    for (const segment of walkLayout(layout, tables)) {
      text += textOf(segment);
      if (++segments % SEGMENTS_PER_TURN > 0) continue;
      await scan.output(text);
      await reportProgress(scan, { activity: scan.activity, segments });
      text = '';
    }
    await scan.output(text);
    return segments;
  });
}
