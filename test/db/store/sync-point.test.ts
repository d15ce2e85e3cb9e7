import { describe, expect, it } from 'vitest';
import { CommitRefusedError } from '../../../src/db/store/sync-point.ts';
import { begin, bytes, commit, contents, openStore, put, record, temporaryFolder, texts } from './fixtures.ts';

const MESSAGE = 0x03;
const messagesIn = (records) => texts(records.filter(({ code }) => code === MESSAGE));

/** A participant that notes each step in `steps`, and logs one record. */
function noting(name: string, steps: string[], prepare = () => undefined) {
  return {
    name,
    prepare(records) {
      steps.push(`${name} prepares`);
      records.push(record(name, MESSAGE));
      return prepare();
    },
    commit: () => steps.push(`${name} commits`),
    backOut: () => steps.push(`${name} backs out`),
    savepoint: () => () => steps.push(`${name} rolls back`),
  };
}

async function storeWithData(folder = temporaryFolder(), options = {}) {
  const store = await openStore(folder, options);
  await commit(store, 'DB', { a: 'old', b: 'doomed' });
  return store;
}

describe('participants in the log', () => {
  it('all prepare before any commits, and share one frame', async () => {
    const [store, steps] = [await storeWithData(), []];
    const unit = begin(store);
    put(unit, 'DB', { a: 'new' });
    const waits = store.syncPointOf(unit, [noting('one', steps), noting('two', steps)]).commit([record('x', MESSAGE)]);
    expect(waits).toBeUndefined();
    expect(steps).toEqual(['one prepares', 'two prepares', 'two commits', 'one commits']);
    const frame = [...store.log.read()].at(-1);
    expect([frame.changes.length, ...texts(frame.records)]).toEqual([1, 'x', 'one', 'two']);
  });

  it('commit nothing if one refuses after a wait', async () => {
    const [store, steps] = [await storeWithData(), []];
    const [unit, end] = [begin(store), store.log.end];
    const refuser = noting('two', steps, () => Promise.reject(new Error('no')));
    const syncPoint = store.syncPointOf(unit, [noting('one', steps), refuser]);
    put(unit, 'DB', { a: 'new' });
    await expect(syncPoint.commit()).rejects.toThrow('no');
    syncPoint.backOut();
    expect(steps).toEqual(['one prepares', 'two prepares', 'two backs out', 'one backs out']);
    expect([contents(store, 'DB').a, store.log.end]).toEqual(['old', end]);
  });

  it('go back to a savepoint together', async () => {
    const [store, steps] = [await storeWithData(), []];
    const unit = begin(store);
    const syncPoint = store.syncPointOf(unit, [noting('one', steps)]);
    put(unit, 'DB', { a: 'kept' });
    const rollBack = syncPoint.savepoint();
    put(unit, 'DB', { b: 'undone' });
    rollBack();
    expect(steps).toEqual(['one rolls back']);
    expect(contents(store, 'DB')).toEqual({ a: 'kept', b: 'doomed' });
  });
});

describe('an outside participant', () => {
  const OUTCOMES = [
    [true, { a: 'new', c: 'added' }, ['SQL', 'queue']],
    [false, { a: 'old', b: 'doomed' }, []],
  ];

  function work(store, decide) {
    const unit = begin(store);
    const syncPoint = store.syncPointOf(unit, [noting('queue', [])]);
    syncPoint.join({ ...noting('SQL', []), decide });
    put(unit, 'DB', { a: 'new', c: 'added' });
    unit.table('DB').remove(bytes('b'));
    return { syncPoint, id: unit.id, drawnId: unit.table('DB').nextId() };
  }

  it.each(OUTCOMES)('decides %s for the whole unit', async (outcome, data, messages) => {
    const store = await storeWithData();
    const { syncPoint } = work(store, async () => outcome);
    const refusal = await syncPoint.commit().catch((error) => error);
    expect(refusal instanceof CommitRefusedError).toBe(!outcome);
    if (refusal) syncPoint.backOut();
    await store.flush();
    store.abandon();
    const again = await openStore(store.folder);
    expect([contents(again, 'DB'), messagesIn(again.restart.records)]).toEqual([data, messages]);
  });

  describe.each([false, true])('after a crash in doubt, with a checkpoint meanwhile: %s', (takesCheckpoint) => {
    async function crashInDoubt() {
      const store = await storeWithData();
      store.snapshotWith(() => []);
      return new Promise((resolve) => {
        const started = work(store, () => {
          if (takesCheckpoint) store.checkpoint();
          store.abandon();
          resolve({ ...started, folder: store.folder });
          return new Promise(() => {});
        });
        void started.syncPoint.commit();
      });
    }

    it.each(OUTCOMES)('is asked once, and says %s', async (outcome, data, messages) => {
      const { folder, id, drawnId } = await crashInDoubt();
      const asked = [];
      const outcomeFinders = { SQL: async (unit) => asked.push(unit) && outcome };
      for (const _restart of [1, 2]) {
        const store = await openStore(folder, { outcomeFinders });
        expect([contents(store, 'DB'), messagesIn(store.restart.records)]).toEqual([data, messages]);
        expect(begin(store).id).toBeGreaterThan(id);
        expect(begin(store).table('DB').nextId()).toBeGreaterThan(drawnId);
        await store.flush();
        store.abandon();
      }
      expect(asked).toEqual([id]);
    });

    it('must be there to be asked', async () => {
      const { folder } = await crashInDoubt();
      await expect(openStore(folder)).rejects.toThrow('Only SQL knows whether the last work of PGM committed');
      const store = await openStore(folder, { outcomeFinders: { SQL: async () => true } });
      expect(contents(store, 'DB').a).toBe('new');
    });
  });

  it('stops the store if its outcome is unknown', async () => {
    const failures = [];
    const store = await storeWithData(undefined, { onFailure: (failure) => failures.push(failure) });
    const { syncPoint } = work(store, () => Promise.reject(new Error('the connection broke')));
    await expect(syncPoint.commit()).rejects.toThrow('the connection broke');
    expect(failures).toHaveLength(1);
  });
});
