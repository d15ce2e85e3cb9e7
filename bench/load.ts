import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { open } from 'lmdb';
import { MEGABYTE } from '../src/base/limits/index.ts';
import { systemDisk, withFile } from '../src/db/store/disk.ts';
import { loadDatabases } from '../src/operations/databases/loading.ts';
import type { ProgressOptions } from '../src/operations/databases/progress.ts';
import { type Benchmark, rateOf } from './benchmark.ts';
import { LEDGER, SEGMENT_BYTES, SEGMENTS_PER_RECORD, withLedger, writeLedger } from './ledger.ts';

const SEGMENTS = 1_000_000;
/** The size of a segment's key in the table. */
const KEY_BYTES = 16;
const PUTS_PER_COMMIT = 20_000;

/** Puts in key order, from buffers made once, with one flush at the end. */
async function barePuts(folder: string): Promise<void> {
  const path = join(folder, 'bare.mdb');
  const table = open({ path, keyEncoding: 'binary', encoding: 'binary', noSync: true });
  const key = Buffer.alloc(KEY_BYTES, 1);
  const value = Buffer.alloc(SEGMENT_BYTES, 1);
  for (let first = 0; first < SEGMENTS; first += PUTS_PER_COMMIT) {
    table.transactionSync(() => {
      for (let i = first; i < first + PUTS_PER_COMMIT; i++) {
        key.writeUInt32BE(i, KEY_BYTES - 4);
        table.putSync(key, value);
      }
    });
  }
  await table.close();
  withFile(systemDisk(true).open(path, 'update'), (file) => file.syncNow());
}

function loadFile(folder: string, name: string, file: string, options: ProgressOptions = {}): Promise<unknown> {
  return withLedger(folder, name, (opened) => loadDatabases(opened, new Map([[LEDGER, [file]]]), options));
}

/** The memory still in use after a collection, at the first report of progress past each fraction of a load. */
async function memoryAt(fractions: readonly number[], folder: string, file: string): Promise<number[]> {
  setFlagsFromString('--expose-gc');
  const collect: () => void = runInNewContext('gc');
  const sizes: number[] = [];
  await loadFile(folder, 'watched', file, {
    onProgress: ({ fraction = 0 }) => {
      if (fraction < (fractions[sizes.length] ?? Number.POSITIVE_INFINITY)) return;
      collect();
      sizes.push(process.memoryUsage().heapUsed / MEGABYTE);
    },
  });
  return sizes;
}

export const load: Benchmark = {
  name: 'load',
  async round(folder) {
    const file = writeLedger(join(folder, 'ledger.jsonl'), SEGMENTS / SEGMENTS_PER_RECORD, SEGMENTS_PER_RECORD - 1);
    const puts = await rateOf(SEGMENTS, () => barePuts(folder));
    const loads = await rateOf(SEGMENTS, () => loadFile(folder, 'timed', file));
    const [early = 0, late = 0] = await memoryAt([0.1, 1], folder, file);
    return [
      {
        figure: 'Load of 1,000,000 segments from JSON Lines',
        value: loads,
        baseline: 'bare LMDB puts',
        baselineValue: puts,
        unit: 'segments/s',
        target: { atLeast: 0.3 },
      },
      {
        figure: 'Heap at the end of that load',
        value: late,
        baseline: 'a tenth of the way',
        baselineValue: early,
        unit: 'MB',
        target: { atMost: 1.5 },
      },
    ];
  },
};
