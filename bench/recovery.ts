import { join } from 'node:path';
import { systemClock } from '../src/base/events/clock.ts';
import { MEGABYTE } from '../src/base/limits/index.ts';
import { Store } from '../src/db/store/store.ts';
import { FormatLibrary } from '../src/dc/mfs/format-library.ts';
import { loadDatabases } from '../src/operations/databases/loading.ts';
import { imageCopy } from '../src/operations/recovery/image-copy.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { LEDGER, withLedger, writeLedger } from './ledger.ts';

const RECENT_BYTES = 4 * MEGABYTE;
const OLDER_BYTES = 200 * MEGABYTE;
const ENTRIES = 10_000;
const ACCOUNTS = 50_000;

async function commitUpTo(store: Store, bytes: number, valueBytes: number): Promise<void> {
  const unit = store.begin({ program: 'BENCH', batch: true });
  for (let serial = 0, end = store.log.end + bytes; store.log.end < end; serial++) {
    unit.table('DATA').put(Buffer.from(`K${serial % ENTRIES}`), Buffer.alloc(valueBytes, serial));
    unit.commit();
    if (serial % 100 === 0) await store.flush();
  }
  unit.end();
  await store.flush();
}

/** The milliseconds of an emergency restart that has the same work to redo, behind a log of some size. */
async function restartTime(folder: string, olderBytes: number): Promise<number> {
  const options = { folder, owner: { pid: process.pid, command: 'bench' } };
  const store = await Store.open(options);
  await commitUpTo(store, olderBytes, 1000);
  await commitUpTo(store, RECENT_BYTES, 100);
  store.checkpoint();
  await commitUpTo(store, RECENT_BYTES, 100);
  store.abandon();
  const start = performance.now();
  const restarted = await Store.open(options);
  const time = performance.now() - start;
  restarted.abandon();
  return time;
}

/** How long an image copy takes, and the longest that it keeps a transaction from running. */
function copyTimes(folder: string): Promise<{ whole: number; longestHold: number }> {
  return withLedger(folder, 'copied', async (opened) => {
    await loadDatabases(opened, new Map([[LEDGER, [writeLedger(join(folder, 'ledger.jsonl'), ACCOUNTS, 9)]]]));
    opened.store.databases.open(LEDGER);
    const start = performance.now();
    let [last, longestHold] = [start, 0];
    const timer = setInterval(() => {
      longestHold = Math.max(longestHold, performance.now() - last);
      last = performance.now();
    });
    await imageCopy({ ...opened, formats: new FormatLibrary([]), clock: systemClock }, [LEDGER], { list() {} });
    clearInterval(timer);
    return { whole: performance.now() - start, longestHold };
  });
}

export const recovery: Benchmark = {
  name: 'recovery',
  async round(folder): Promise<Sample[]> {
    const { whole, longestHold } = await copyTimes(folder);
    return [
      {
        figure: 'Emergency restart behind 200 MB of older log',
        value: await restartTime(join(folder, 'long'), OLDER_BYTES),
        baseline: 'behind none',
        baselineValue: await restartTime(join(folder, 'short'), 0),
        unit: 'ms',
        target: { atMost: 1.5 },
      },
      {
        figure: 'Longest hold-up by a copy of 500,000 segments',
        value: longestHold,
        baseline: 'the whole copy',
        baselineValue: whole,
        unit: 'ms',
        target: { atMost: 0.1 },
      },
    ];
  },
};
