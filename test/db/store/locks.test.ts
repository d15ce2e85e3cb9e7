import { describe, expect, test } from 'vitest';
import { DeadlockError, type LockEvent } from '../../../src/db/store/locks/lock.ts';
import type { UnitOfWork } from '../../../src/db/store/store.ts';
import type { LockMode } from '../../../src/db/store/table.ts';
import { begin, bytes, contents, openStore, put, temporaryFolder } from './fixtures.ts';
import { seeded } from './seeded.ts';

const name = (key: string) => ({ database: 'DB', key: bytes(key) });
const turn = () => new Promise(setImmediate);
const WHOLE = '';

/** Asks for a lock, and keeps track of what becomes of the request. */
function ask(unit: UnitOfWork, key: string, mode: LockMode) {
  const wait = unit.lock(name(key), mode);
  const request: { state: string; error?: DeadlockError } = { state: wait ? 'waiting' : 'granted' };
  wait?.then(
    () => Object.assign(request, { state: 'granted' }),
    (error) => Object.assign(request, { state: 'rejected', error }),
  );
  return request;
}

async function states(...requests: { state: string }[]) {
  await turn();
  return requests.map(({ state }) => state).join(' ');
}

async function threeUnits(limits = {}) {
  const store = await openStore(temporaryFolder(), { limits });
  return { store, a: begin(store, 'A'), b: begin(store, 'B'), c: begin(store, 'C') };
}

test.each([
  ['k', 'shared', 'k', 'shared', 'granted'],
  ['k', 'shared', 'k', 'exclusive', 'waiting'],
  ['k', 'exclusive', 'k', 'shared', 'waiting'],
  ['k', 'exclusive', 'other', 'exclusive', 'granted'],
  ['k', 'shared', WHOLE, 'shared', 'granted'],
  ['k', 'shared', WHOLE, 'exclusive', 'waiting'],
  ['k', 'exclusive', WHOLE, 'shared', 'waiting'],
  [WHOLE, 'shared', 'k', 'shared', 'granted'],
  [WHOLE, 'shared', 'k', 'exclusive', 'waiting'],
  [WHOLE, 'exclusive', 'k', 'shared', 'waiting'],
] as const)('while "%s" is held %s, a request for "%s" %s is %s', async (held, heldMode, key, mode, state) => {
  const { a, b } = await threeUnits();
  ask(a, held, heldMode);
  const request = ask(b, key, mode);
  expect(await states(request)).toBe(state);
  a.commit();
  expect(await states(request)).toBe('granted');
});

test('a reader does not overtake a waiting writer, but an upgrade does', async () => {
  const { a, b, c } = await threeUnits();
  ask(a, 'k', 'shared');
  const requests = [ask(b, 'k', 'exclusive'), ask(c, 'k', 'shared'), ask(a, 'k', 'exclusive')];
  expect(await states(...requests)).toBe('waiting waiting granted');
  a.backOut();
  expect(await states(...requests)).toBe('granted waiting granted');
  b.end();
  expect(await states(...requests)).toBe('granted granted granted');
});

test('a wait can be seen, heard and cancelled', async () => {
  const { store, a, b, c } = await threeUnits();
  const events: LockEvent[] = [];
  store.locks.listen((event) => events.push(event));
  ask(a, 'k', 'shared');
  const requests = [ask(b, 'k', 'exclusive'), ask(c, 'k', 'shared')];
  expect(store.locks.held()).toEqual([{ unit: a.summary(), name: name('k'), mode: 'shared' }]);
  expect(b.waitingFor()?.blockers).toEqual([{ unit: a.summary(), mode: 'shared', how: 'holds' }]);
  expect(c.waitingFor()?.blockers).toEqual([{ unit: b.summary(), mode: 'exclusive', how: 'queued' }]);
  expect(store.locks.waits()).toEqual([b.waitingFor(), c.waitingFor()]);
  b.cancelWait(new Error('stopped'));
  expect(await states(...requests)).toBe('rejected granted');
  expect(requests[0].error?.message).toBe('stopped');
  expect(events).toMatchObject([{ type: 'wait' }, { type: 'wait' }, { type: 'grant', unit: { program: 'C' } }]);
});

test('closing the store ends every wait', async () => {
  const { store, a, b, c } = await threeUnits();
  ask(a, 'k', 'shared');
  const requests = [ask(b, 'k', 'exclusive'), ask(c, 'k', 'shared')];
  await store.close();
  expect(await states(...requests)).toBe('rejected rejected');
});

describe('a sweep', () => {
  const limits = { escalateLocks: 10, mostLocks: 20 };
  const sweep = (unit: UnitOfWork, count: number) =>
    Array.from({ length: count }, (_, key) => ask(unit, `r${key}`, 'shared'));

  test('trades its shared record locks for one on the database', async () => {
    const { store, a } = await threeUnits(limits);
    ask(a, 'r0', 'exclusive');
    sweep(a, 1000);
    expect(store.locks.held()).toMatchObject([
      { name: name(WHOLE), mode: 'shared' },
      { name: name('r0'), mode: 'exclusive' },
    ]);
  });

  test('goes on beside a writer up to its limit, and then waits', async () => {
    const { store, a, b } = await threeUnits(limits);
    ask(b, 'k', 'exclusive');
    const requests = sweep(a, 21).slice(-2);
    expect(await states(...requests)).toBe('granted waiting');
    b.commit();
    expect(await states(...requests)).toBe('granted granted');
    expect(store.locks.held()).toHaveLength(1);
  });
});

describe('a deadlock', () => {
  async function cross(one: UnitOfWork, other: UnitOfWork) {
    ask(one, 'x', 'exclusive');
    ask(other, 'y', 'exclusive');
    const requests = [ask(one, 'y', 'exclusive'), ask(other, 'x', 'shared')];
    const outcome = await states(...requests);
    one.backOut();
    other.backOut();
    return { outcome, error: requests[0].error };
  }

  test('is lost by the unit with the fewest changes, which is told the cycle', async () => {
    const { a, b } = await threeUnits();
    put(b, 'DB', { k: 'v' });
    const [unitA, unitB] = [a.summary(), b.summary()];
    const { outcome, error } = await cross(a, b);
    expect(outcome).toBe('rejected waiting');
    expect(error?.cycle).toEqual([
      { unit: unitA, name: name('y'), mode: 'exclusive', blocker: { unit: unitB, mode: 'exclusive', how: 'holds' } },
      { unit: unitB, name: name('x'), mode: 'shared', blocker: { unit: unitA, mode: 'exclusive', how: 'holds' } },
    ]);
  });

  test('is lost by an online unit before a batch one, but not for ever', async () => {
    const { store, a } = await threeUnits();
    const batch = begin(store, 'BMP', true);
    const outcomes: string[] = [];
    for (let round = 0; round < 4; round++) {
      put(a, 'DB', { k: 'v' });
      outcomes.push((await cross(a, batch)).outcome);
    }
    expect(outcomes).toEqual(['rejected waiting', 'rejected waiting', 'rejected waiting', 'waiting rejected']);
    const rerun = store.begin({ program: 'A', batch: false, deadlocks: a.deadlocks });
    expect((await cross(rerun, batch)).outcome).toBe('waiting rejected');
  });

  test('of two upgrades is lost by the younger', async () => {
    const { a, b } = await threeUnits();
    ask(a, 'k', 'shared');
    ask(b, 'k', 'shared');
    const requests = [ask(b, 'k', 'exclusive'), ask(a, 'k', 'exclusive')];
    expect(await states(...requests)).toBe('rejected waiting');
  });

  test('is found through a queue', async () => {
    const { a, b, c } = await threeUnits();
    ask(a, 'x', 'shared');
    ask(c, 'y', 'exclusive');
    const requests = [ask(b, 'x', 'exclusive'), ask(c, 'x', 'shared'), ask(a, 'y', 'shared')];
    expect(await states(...requests)).toBe('waiting rejected waiting');
    expect(requests[1].error?.cycle.map(({ unit }) => unit.program)).toEqual(['C', 'B', 'A']);
  });
});

test.each([1, 2, 3, 4])('transfers and audits in random orders all finish, and add up (seed %i)', async (seed) => {
  const store = await openStore(temporaryFolder(), { limits: { escalateLocks: 2, mostLocks: 4 } });
  const random = seeded(seed);
  const accounts = [...'abcdef'];
  let deadlocks = 0;
  const balance = async (unit: UnitOfWork, account: string, mode: LockMode) => {
    await unit.lock(name(random(20) ? account : WHOLE), mode);
    const amount = Number(unit.table('DB', 'read').get(bytes(account)) ?? 0);
    await turn();
    return amount;
  };
  const transfer = async (unit: UnitOfWork) => {
    for (const amount of [5, -2, -3]) {
      const account = accounts[random(accounts.length)];
      const before = await balance(unit, account, random(2) ? 'shared' : 'exclusive');
      await unit.lock(name(account), 'exclusive');
      put(unit, 'DB', { [account]: String(before + amount) });
    }
  };
  const audit = async (unit: UnitOfWork) => {
    let sum = 0;
    for (const account of accounts) sum += await balance(unit, account, 'shared');
    expect(sum).toBe(0);
  };
  const run = async (unit: UnitOfWork) => {
    for (let done = 0; done < 25; ) {
      try {
        await (random(4) ? transfer : audit)(unit);
        unit.commit();
        done++;
      } catch (error) {
        if (!(error instanceof DeadlockError)) throw error;
        deadlocks++;
        unit.backOut();
      }
    }
  };
  await Promise.all(Array.from({ length: 10 }, (_, index) => run(begin(store, `P${index}`, index === 0))));
  expect(Object.values(contents(store, 'DB')).reduce((sum, amount) => sum + Number(amount), 0)).toBe(0);
  expect(deadlocks).toBeGreaterThan(0);
  expect([store.locks.held(), store.locks.waits()]).toEqual([[], []]);
});
