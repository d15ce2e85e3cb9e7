import { compareKeys } from '../bytes.ts';
import type { Change } from '../log/records.ts';
import type { Write } from '../table.ts';
import { LmdbFile } from './lmdb-file.ts';
import { LAST_ID_KEY } from './own-entries.ts';

const BATCH_ENTRIES = 2000;

/** A file as it is now, with the changes in it that are not committed, oldest first. */
type Look = () => { readonly file: LmdbFile; readonly uncommitted: readonly Change[] };

/**
 * Writes that would rebuild a database, its id counter included. Each batch gives what was committed in one range of
 * keys at the moment it was read, so the database may change, or be closed, between batches.
 */
export function* committedBatches(look: Look): Generator<Write[]> {
  for (let next: Buffer | undefined = LAST_ID_KEY; next; ) {
    const from: Buffer = next;
    const { file, uncommitted } = look();
    const { entries, isLast } = file.scan(from, BATCH_ENTRIES);
    const last = isLast ? undefined : entries.at(-1)?.key;
    const undoing = uncommitted
      .filter(({ key }) => compareKeys(key, from) >= 0 && (!last || compareKeys(key, last) <= 0))
      .map(({ key, before }) => ({ key, value: before }));
    next = last && Buffer.concat([last, Buffer.of(0)]);
    yield [...entries, ...undoing.reverse()];
  }
}

/** The same for a file that has been inspected and is not open. */
export function* fileBatches(path: string): Generator<Write[]> {
  const file: LmdbFile = new LmdbFile(path, { durable: false, onIdle: () => file.abort() });
  try {
    yield* committedBatches(() => ({ file, uncommitted: [] }));
  } finally {
    file.close();
  }
}
