import { UserError } from '../../base/errors/index.ts';
import type { WalkedSegment } from '../../db/dli/index.ts';
import { type Layout, layoutOf } from '../../db/fields/index.ts';
import type { Store } from '../../db/store/index.ts';
import type { OpenDatabases, Output, ProgressOptions } from '../databases/index.ts';
import {
  catalogOf,
  checkNotLost,
  mismatchOf,
  ownerOf,
  prepareDatabase,
  reportProgress,
  storedDescription,
  walkLayout,
  withLocked,
} from '../databases/index.ts';

export const SEGMENTS_PER_TURN = 2000;

/** The DBD's layout if that still fits the data, or else the one that it was loaded with, and why. */
export async function readableLayout(opened: OpenDatabases, name: string): Promise<[Layout, string?]> {
  const { store, databases } = opened;
  const known = databases.get(name)?.catalog;
  checkNotLost(store, known, name);
  const isStored = store.databases.state(name) === 'present';
  const storedLayout = (): Layout => storedDescription(store, name).layout;
  if (isStored && !known?.dbds.has(name)) return [storedLayout(), 'its source is missing or faulty'];
  const catalog = catalogOf(opened, name);
  const owner = ownerOf(catalog, name);
  if (!catalog.hasStorage(name)) throw new UserError(`${name} is the primary index of ${owner}, and holds no data.`);
  if (!isStored || owner !== name) await prepareDatabase(store, databases, name);
  const mismatch = mismatchOf(store, catalog, name);
  return mismatch ? [storedLayout(), mismatch] : [layoutOf(catalog.database(name).dbd, catalog.codePage)];
}

/** Outputs the text of each segment, in hierarchic order, and returns their number. Updates wait until it is done. */
export function scanDatabase(
  store: Store,
  layout: Layout,
  scan: ProgressOptions & { readonly activity: string; readonly output: Output },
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
