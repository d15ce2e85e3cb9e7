import { UserError } from '../../base/errors/user-error.ts';
import type { WalkedSegment } from '../../db/dli/bulk/walk.ts';
import { type Layout, layoutOf } from '../../db/fields/layout.ts';
import type { Store } from '../../db/store/store.ts';
import { misfitOf, storedDescription } from '../databases/description.ts';
import { prepareDatabase } from '../databases/loading.ts';
import { catalogOf, type OpenDatabases, ownerOf } from '../databases/open-databases.ts';
import { type Output, type ProgressOptions, reportProgress } from '../databases/progress.ts';
import { refuseLost, walkLayout, withLocked } from '../databases/stored-database.ts';

const SEGMENTS_PER_TURN = 2000;

export interface Readable {
  readonly layout: Layout;
  /** Why the layout is the stored one and not the DBD's, if it is. */
  readonly misfit: string | undefined;
}

/** The layout that reads a database truly: its DBD's while that fits, and else the one that it was loaded with. */
export async function readableLayout(opened: OpenDatabases, name: string): Promise<Readable> {
  const { store, databases } = opened;
  const known = databases.get(name)?.catalog;
  refuseLost(store, known, name);
  const isStored = store.databases.state(name) === 'present';
  if (isStored && !known?.dbds.has(name)) {
    return { layout: storedDescription(store, name).layout, misfit: 'its source is missing or faulty' };
  }
  const catalog = catalogOf(opened, name);
  const owner = ownerOf(catalog, name);
  if (!catalog.hasStorage(name)) throw new UserError(`${name} is the primary index of ${owner}, and holds no data.`);
  if (!isStored || owner !== name) await prepareDatabase(store, databases, name);
  const misfit = misfitOf(store, catalog, name);
  const { dbd } = catalog.database(name);
  return { layout: misfit ? storedDescription(store, name).layout : layoutOf(dbd, catalog.codePage), misfit };
}

export interface Scan extends ProgressOptions {
  readonly activity: string;
  readonly output: Output;
}

/** Outputs the text of each segment, in hierarchic order, and returns their number. Updates wait until it is done. */
export function scanDatabase(
  store: Store,
  layout: Layout,
  scan: Scan,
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
