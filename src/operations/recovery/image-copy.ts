import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { counted, zeroPadded } from '../../base/text/index.ts';
import { type CopyRecord, type DataSetWriter, dataSetPath, type Store } from '../../db/store/index.ts';
import type { Pacer, RecoveryEnvironment, UtilityOptions } from '../databases/index.ts';
import { checkNotLost, groupsOf, pacer, prepareDatabase } from '../databases/index.ts';
import { commitsIn } from './log-changes.ts';

export const copyGeneration = (number: number): string => zeroPadded(number, 4);

/**
 * Copies databases, each with its indexes and logical relatives, and registers the copies. With no names, it copies all
 * that have data. It takes no locks, so transactions carry on.
 */
export async function imageCopy(env: RecoveryEnvironment, names: string[], options: UtilityOptions): Promise<void> {
  const { store } = env;
  const groups = groupsOf(env, names);
  if (groups.length === 0) throw new UserError('No database has been used yet. Name the one to copy.');
  for (const group of groups) {
    for (const name of group) await makeReady(env, name);
    const copies = await store.recon.exclusively(() => copyGroup(env, group, options));
    for (const { database, number, time, dataSet } of copies) {
      options.list(`Image copy ${number} of ${database}: as of ${timeText(time)}, ${counted(dataSet.bytes, 'byte')}`);
      options.list(`  ${dataSetPath(store.folder, dataSet)}`);
    }
  }
}

/** A database that has a file is copied as it is, even if its DBD has changed since. */
async function makeReady({ store, databases, system }: RecoveryEnvironment, name: string): Promise<void> {
  if (store.databases.version(name) === undefined) {
    await system?.databases.allocate([name]);
    await prepareDatabase(store, databases, name);
  }
  checkNotLost(store, databases.get(name)?.catalog, name);
}

/**
 * The files are read while they change. The changes made meanwhile are then added from the log, which makes each copy
 * exact.
 */
async function copyGroup(env: RecoveryEnvironment, group: string[], options: UtilityOptions): Promise<CopyRecord[]> {
  const { store, clock } = env;
  const number = store.recon.content.lastCopy + 1;
  const from = store.log.end;
  const descriptions = group.map((name) => store.databases.description(name) ?? '');
  const writers = new Map<string, DataSetWriter>();
  const release = store.log.hold(from);
  const loadIds = group.map((name) => store.databases.version(name)?.loadId);
  try {
    for (const database of group) {
      const writer = store.recon.newDataSet({ kind: 'ic', database, generation: copyGeneration(number) });
      writers.set(database, writer);
      await copyEntries(store, database, writer, options);
    }
    const loaded = group.find((name, index) => store.databases.version(name)?.loadId !== loadIds[index]);
    if (loaded) throw new UserError(`${loaded} was loaded while it was being copied. Take the copy again.`);
    const [position, time] = [store.log.end, clock.now().getTime()];
    await copyChanges(store, writers, from, pacer(options, 'Adding the changes made meanwhile'));
    const copies: CopyRecord[] = [];
    for (const [index, [database, writer]] of [...writers].entries()) {
      const description = descriptions[index] ?? '';
      copies.push({ database, number, position, time, description, dataSet: await writer.finish() });
    }
    await store.flush();
    store.recon.addCopies(copies);
    return copies;
  } finally {
    release();
    for (const writer of writers.values()) writer.discard();
  }
}

async function copyEntries(store: Store, name: string, writer: DataSetWriter, options: UtilityOptions): Promise<void> {
  const { databases } = store;
  const pace = pacer(options, `Copying ${name}`);
  let wasClosed = !databases.isOpen(name);
  try {
    for (const batch of databases.batches(name)) {
      for (const write of batch) writer.add(write);
      await pace(batch.length);
      wasClosed ||= !databases.isOpen(name);
    }
  } finally {
    // After /DBRECOVERY the file must stay closed.
    if (wasClosed && databases.users(name).length === 0) databases.close(name);
  }
}

async function copyChanges(store: Store, into: Map<string, DataSetWriter>, from: number, pace: Pacer): Promise<void> {
  const intervals = [{ from, before: store.log.end }];
  for (const { changes } of commitsIn(store, new Map([...into.keys()].map((name) => [name, intervals])))) {
    for (const { database, key, after } of changes) into.get(database)?.add({ key, value: after });
    await pace(changes.length);
  }
}
