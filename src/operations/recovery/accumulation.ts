import { UserError } from '../../base/errors/index.ts';
import { MEGABYTE } from '../../base/limits/index.ts';
import { counted } from '../../base/text/index.ts';
import type { DataSetWriter, RecoveryRoute, Store, Write } from '../../db/store/index.ts';
import { chooseRoute, dataSetPath, noRoute, readDataSet, routesTo } from '../../db/store/index.ts';
import { groupsOf, type Pacer, pacer, type RecoveryEnvironment, type UtilityOptions } from '../databases/index.ts';
import { copyGeneration } from './image-copy.ts';
import { commitsIn, withLogHeld } from './log-changes.ts';

const RUN_BYTES = 64 * MEGABYTE;
const WRITE_OVERHEAD = 200;

/** Keeps the last write to each key. When memory fills, it writes a sorted run and begins another. */
class NetChanges {
  readonly #values = new Map<string, Buffer | undefined>();
  #bytes = 0;

  constructor(private readonly writer: DataSetWriter) {}

  add({ key, value }: Write): void {
    const name = key.toString('latin1');
    if (!this.#values.has(name)) this.#bytes += WRITE_OVERHEAD + key.length + (value?.length ?? 0);
    // A subarray would keep the whole log file in memory.
    this.#values.set(name, value && Buffer.from(value));
    if (this.#bytes > RUN_BYTES) this.endRun();
  }

  endRun(): void {
    for (const name of [...this.#values.keys()].sort()) {
      this.writer.add({ key: Buffer.from(name, 'latin1'), value: this.#values.get(name) });
    }
    this.#values.clear();
    this.#bytes = 0;
  }
}

/**
 * Condenses the log since each database's image copy, and any earlier accumulation, into the net changes. A recovery
 * then needs only the log that follows. With no names, it takes all databases that have a copy.
 */
export async function accumulate(env: RecoveryEnvironment, names: string[], options: UtilityOptions): Promise<void> {
  const { store } = env;
  const isWanted = (name: string): boolean => names.length > 0 || routesTo(store, name, store.log.end).length > 0;
  const members = groupsOf(env, names).flat().filter(isWanted);
  if (members.length === 0) throw new UserError('DBRC has no image copy to accumulate changes for.');
  const accumulateAll = async (): Promise<void> => {
    for (const name of members) await accumulateOne(env, name, options);
  };
  await store.recon.exclusively(() => withLogHeld(store, 0, accumulateAll));
}

async function accumulateOne(env: RecoveryEnvironment, database: string, options: UtilityOptions): Promise<void> {
  const { store, clock } = env;
  const [position, time] = [store.log.end, clock.now().getTime()];
  const routes = routesTo(store, database, position);
  if (routes.length === 0) throw noRoute(store, database, position);
  const route = await chooseRoute(store, database, routes, options.warn ?? options.list);
  const { copy } = route;
  if (!copy) throw noRoute(store, database, position);
  const generation = `${copyGeneration(copy.number)}.${position}`;
  const writer = store.recon.newDataSet({ kind: 'ca', database, generation });
  try {
    await merge(store, database, route, new NetChanges(writer), pacer(options, `Accumulating ${database}`));
    const dataSet = await writer.finish();
    await store.flush();
    store.recon.addAccumulation(copy, { position, time, dataSet });
    const changes = counted(dataSet.entries, 'net change');
    options.list(`Accumulation for image copy ${copy.number} of ${database}: ${changes}`);
    options.list(`  ${dataSetPath(store.folder, dataSet)}`);
  } finally {
    writer.discard();
  }
}

async function merge(store: Store, name: string, route: RecoveryRoute, net: NetChanges, pace: Pacer): Promise<void> {
  const [, earlier] = route.inputs;
  for (const batch of earlier ? readDataSet(store.folder, earlier.dataSet) : []) {
    for (const write of batch) net.add(write);
    await pace(batch.length);
  }
  for (const { changes } of commitsIn(store, new Map([[name, route.log]]))) {
    for (const { key, after } of changes) net.add({ key, value: after });
    await pace(changes.length);
  }
  net.endRun();
}
