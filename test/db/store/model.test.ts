import { expect, test } from 'vitest';
import { StoreFailure } from '../../../src/db/store/errors.ts';
import type { Store, UnitOfWork } from '../../../src/db/store/store.ts';
import { FaultyDisk } from './faulty-disk.ts';
import { begin, bytes, contents, openStore, record, temporaryFolder, texts } from './fixtures.ts';
import { type Random, seeded } from './seeded.ts';

const DATABASES = ['A', 'B'];
const UNITS = 3;
const LIMITS = { logFileBytes: 20_000, checkpointBytes: 30_000, archiveBytes: 50_000 };

type Entries = Record<string, string>;
type Write = { database: string; key: string; value: string | undefined };
type State = { data: Record<string, Entries>; records: string[] };
type Worker = { unit: UnitOfWork; writes: Write[]; marks: [savepoint: number, writes: number][] };

function applied(data: State['data'], writes: Write[]) {
  const result = Object.fromEntries(DATABASES.map((name) => [name, { ...data[name] }]));
  for (const { database, key, value } of writes) {
    if (value === undefined) delete result[database][key];
    else result[database][key] = value;
  }
  return result;
}

/** Drives a store and a naive model side by side. A crash may leave any state since the last acknowledged one. */
class Trial {
  store!: Store;
  disk!: FaultyDisk;
  workers: Worker[] = [];
  states: State[] = [{ data: { A: {}, B: {} }, records: [] }];
  serial = 0;
  readonly folder = temporaryFolder();

  constructor(readonly random: Random) {}

  get state() {
    return this.states.at(-1) as State;
  }

  pick<T>(items: T[]) {
    return items[this.random(items.length)];
  }

  /** A key's last character names the one worker that may write it, as a lock would. */
  key(worker = this.random(UNITS)) {
    return `k${String.fromCharCode(this.random(3) * 127, this.random(20))}${worker}`;
  }

  value() {
    return `${this.serial++}`.repeat(this.pick([0, 1, 1, 1, 1, 5, 5, 30, 30, this.random(8) ? 2 : 3000]));
  }

  async start() {
    for (;;) {
      this.disk = new FaultyDisk();
      if (this.random(3) === 0) this.disk.failAfter(this.random(20));
      try {
        this.store = await openStore(this.folder, { durable: true, disk: this.disk, limits: LIMITS });
        this.disk.failAfter(Number.POSITIVE_INFINITY);
        break;
      } catch (error) {
        if (!(error instanceof StoreFailure)) throw error;
        this.disk.losePower(this.random);
      }
    }
    const data = Object.fromEntries(DATABASES.map((name) => [name, contents(this.store, name)]));
    const found = { data, records: texts(this.store.restart.records) };
    expect(this.states).toContainEqual(found);
    this.states = [found];
    this.workers = Array.from({ length: UNITS }, () => ({ unit: begin(this.store), writes: [], marks: [] }));
    if (this.random(2)) this.store.snapshotWith(() => this.state.records.map((text) => record(text)));
    if (this.random(2)) this.disk.failAfter(this.random(40), this.pick(['EIO', 'ENOSPC']));
  }

  async crash() {
    if (this.random(3)) this.disk.failAfter(0);
    this.store.abandon();
    this.disk.losePower(this.random);
    await this.start();
  }

  async step() {
    const index = this.random(UNITS);
    const roll = this.random(100);
    if (roll < 40) this.write(index);
    else if (roll < 70) this.read(this.workers[index]);
    else if (roll < 92) this.control(this.workers[index]);
    else if (roll < 99) await this.persist();
    else await this.crash();
  }

  write(index: number) {
    const write = {
      database: this.pick(DATABASES),
      key: this.key(index),
      value: this.random(4) ? this.value() : undefined,
    };
    const table = this.workers[index].unit.table(write.database, 'update');
    if (write.value === undefined) table.remove(bytes(write.key));
    else table.put(bytes(write.key), bytes(write.value));
    this.workers[index].writes.push(write);
  }

  read({ unit }: Worker) {
    const database = this.pick(DATABASES);
    const entries = applied(
      this.state.data,
      this.workers.flatMap(({ writes }) => writes),
    )[database];
    const [from, before] = [this.random(10) ? this.key() : '', this.random(3) ? this.key() : 'z'];
    const keys = Object.keys(entries)
      .filter((key) => from <= key && key < before)
      .sort();
    const entry = (key?: string) => key && { key: bytes(key), value: bytes(entries[key]) };
    const table = unit.table(database, 'read');
    expect(table.first(bytes(from), bytes(before))).toEqual(entry(keys[0]));
    expect(table.last(bytes(from), bytes(before))).toEqual(entry(keys.at(-1)));
    expect(table.get(bytes(from))?.toString('latin1')).toBe(entries[from]);
  }

  control(worker: Worker) {
    const roll = this.random(10);
    if (roll < 2) worker.marks.push([worker.unit.savepoint(), worker.writes.length]);
    else if (roll < 4) {
      const [savepoint, count] = worker.marks.pop() ?? [0, 0];
      worker.unit.rollBackTo(savepoint);
      worker.writes.length = count;
    } else {
      if (roll < 5) worker.unit.backOut();
      else this.commit(worker);
      Object.assign(worker, { writes: [], marks: [] });
    }
  }

  commit({ unit, writes }: Worker) {
    const added = this.random(2) ? [`m${this.serial++}`] : [];
    this.states.push({ data: applied(this.state.data, writes), records: [...this.state.records, ...added] });
    unit.commit(added.map((text) => record(text)));
  }

  async persist() {
    const roll = this.random(12);
    if (roll < 6) await this.store.flush();
    else if (roll < 8) this.store.checkpoint();
    else if (roll < 9) this.store.log.switch();
    else if (roll < 11) return this.closeOrLoad(roll === 10);
    else await this.store.flush().then(() => this.store.close());
    this.states = [this.state];
    if (roll === 11) await this.start();
  }

  closeOrLoad(loads: boolean) {
    for (const worker of this.workers) {
      worker.unit.backOut();
      Object.assign(worker, { writes: [], marks: [] });
    }
    if (!loads) return this.store.databases.close(this.pick(DATABASES));
    const load = this.store.databases.create(DATABASES.map((name) => ({ name, description: '' })));
    const writes = DATABASES.map((database) => ({ database, key: this.key(), value: this.value() }));
    for (const { database, key, value } of writes) load.table(database).put(bytes(key), bytes(value));
    this.states.push({ data: applied({}, writes), records: this.state.records });
    load.commit();
    this.states = [this.state];
  }
}

const SEEDS = Number(process.env.STORE_SEEDS ?? 6);

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  'random work, checkpoints, loads, failures and power losses agree with a naive model (seed %i)',
  async (seed) => {
    const trial = new Trial(seeded(seed));
    await trial.start();
    for (let step = 0; step < 1200; step++) {
      try {
        await trial.step();
      } catch (error) {
        if (!(error instanceof StoreFailure)) throw error;
        await trial.crash();
      }
    }
    await trial.crash();
  },
);
