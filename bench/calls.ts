import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { ROOT_PARENT_ID, segmentPrefix } from '../src/db/dli/storage/layout.ts';
import { FIRST_DATA_KEY } from '../src/db/store/database/own-entries.ts';
import { type Benchmark, rateOf, type Sample } from './benchmark.ts';
import { heapInUse } from './heap.ts';
import { catalog, LEDGER } from './ledger.ts';
import { type LedgerJobs, makeLedger, scatteredKeys, withLedgerJobs } from './ledger-system.ts';

const SEGMENTS = 1_000_000;
const FEWER_SEGMENTS = 1_200_000;
const MORE_SEGMENTS = 12_000_000;
const GETS = 200_000;
/** Too few for the locks to escalate, so that each call takes and releases one of its own. */
const CALLS_PER_SYNC = 1000;
/** A figure and its baseline take turns, so that both meet the same load on the machine. */
const TURNS = 3;

type BareTable = RootDatabase<Buffer, Buffer>;
type Work = () => Promise<void> | void;
type Rates = Pick<Sample, 'value' | 'baselineValue'>;

const openBare = (path: string): BareTable => open({ path, keyEncoding: 'binary', encoding: 'binary' });

/** Where the roots with these keys are stored. */
function placesOf(keys: readonly string[]): Buffer[] {
  const { root } = catalog.database(LEDGER);
  return keys.map((key) => segmentPrefix(root, ROOT_PARENT_ID, catalog.codePage.encode(key)));
}

function bareGets(table: BareTable, keys: readonly Buffer[]): void {
  for (const key of keys) if (!table.get(key)) throw new Error('A root is missing.');
}

function bareScan(table: BareTable): void {
  let count = 0;
  for (const { key, value } of table.getRange({ start: FIRST_DATA_KEY })) if (key && value) count++;
  if (count !== SEGMENTS) throw new Error(`The scan found ${count} entries.`);
}

/** The rates of two kinds of work that each do `count` things, after one turn to warm up. */
async function compare(count: number, work: Work, baseline: Work): Promise<Rates> {
  await work();
  await baseline();
  const rates = { value: 0, baselineValue: 0 };
  for (let turn = 0; turn < TURNS; turn++) {
    rates.value += (await rateOf(count, work)) / TURNS;
    rates.baselineValue += (await rateOf(count, baseline)) / TURNS;
  }
  return rates;
}

async function keyedGets({ get }: LedgerJobs, table: BareTable): Promise<Sample> {
  const keys = scatteredKeys(GETS, SEGMENTS);
  const [joined, places] = [keys.join(''), placesOf(keys)];
  const rates = await compare(
    GETS,
    () => get(joined),
    () => bareGets(table, places),
  );
  const figure = 'Keyed root GU, 1,000,000 segments';
  return { figure, baseline: 'a bare LMDB get', ...rates, unit: 'calls/s', target: { atLeast: 0.4 } };
}

async function syncedGets({ get }: LedgerJobs): Promise<Sample> {
  const keys = scatteredKeys(GETS, SEGMENTS).join('');
  const rates = await compare(
    GETS,
    () => get(keys, CALLS_PER_SYNC),
    () => get(keys),
  );
  const figure = 'That GU with a sync point every 1,000 calls';
  return { figure, baseline: 'with none', ...rates, unit: 'calls/s', target: { atLeast: 0.5 } };
}

async function sweeps({ sweep }: LedgerJobs, table: BareTable): Promise<Sample> {
  const rates = await compare(SEGMENTS, sweep, () => bareScan(table));
  const figure = 'GN sweep of that database';
  return { figure, baseline: 'a bare LMDB range scan', ...rates, unit: 'calls/s', target: { atLeast: 0.3 } };
}

/** The baselines read a copy of the database's own file. */
export const calls: Benchmark = {
  name: 'calls',
  async round(folder) {
    const [application, path] = [join(folder, 'ledger'), join(folder, 'bare.mdb')];
    copyFileSync(await makeLedger(application, SEGMENTS), path);
    const table = openBare(path);
    const samples = await withLedgerJobs(application, SEGMENTS, async (jobs) => [
      await keyedGets(jobs, table),
      await syncedGets(jobs),
      await sweeps(jobs, table),
    ]);
    await table.close();
    return samples;
  },
};

const microseconds = ({ value, baselineValue }: Rates): Rates => ({
  value: 1e6 / value,
  baselineValue: 1e6 / baselineValue,
});

const perCall = (figure: string, rates: Rates): Sample => ({
  figure: `${figure}, 12,000,000 segments`,
  baseline: '1,200,000',
  ...microseconds(rates),
  unit: 'µs',
  target: { atMost: 1.5 },
});

/** What the size costs LMDB itself, which is a floor for what it costs a GU. */
async function bareGetsAtScale(more: string, fewer: string): Promise<Sample> {
  const [large, small] = [openBare(more), openBare(fewer)];
  const gets = (table: BareTable, segments: number): Work => {
    const places = placesOf(scatteredKeys(GETS, segments));
    return () => bareGets(table, places);
  };
  const rates = await compare(GETS, gets(large, MORE_SEGMENTS), gets(small, FEWER_SEGMENTS));
  await Promise.all([large.close(), small.close()]);
  return perCall('A bare LMDB get', rates);
}

async function callsAtScale(more: LedgerJobs, fewer: LedgerJobs): Promise<Sample[]> {
  const gets = (jobs: LedgerJobs, segments: number): Work => {
    const keys = scatteredKeys(GETS, segments).join('');
    return () => jobs.get(keys);
  };
  const heap = { value: 0, baselineValue: 0 };
  await fewer.sweep(() => (heap.baselineValue = heapInUse()));
  await more.sweep(() => (heap.value = heapInUse()));
  const sweepRates = {
    value: await rateOf(MORE_SEGMENTS, more.sweep),
    baselineValue: await rateOf(FEWER_SEGMENTS, fewer.sweep),
  };
  return [
    perCall('Keyed root GU', await compare(GETS, gets(more, MORE_SEGMENTS), gets(fewer, FEWER_SEGMENTS))),
    perCall('GN', sweepRates),
    {
      figure: 'Heap after a sweep, 12,000,000 segments',
      baseline: '1,200,000',
      ...heap,
      unit: 'MB',
      target: { atMost: 1.1 },
    },
  ];
}

export const scale: Benchmark = {
  name: 'scale',
  rounds: 3,
  async round(folder) {
    const [more, fewer] = [join(folder, 'more'), join(folder, 'fewer')];
    const bare = await bareGetsAtScale(await makeLedger(more, MORE_SEGMENTS), await makeLedger(fewer, FEWER_SEGMENTS));
    const samples = await withLedgerJobs(more, MORE_SEGMENTS, (large) =>
      withLedgerJobs(fewer, FEWER_SEGMENTS, (small) => callsAtScale(large, small)),
    );
    return [bare, ...samples];
  },
};
