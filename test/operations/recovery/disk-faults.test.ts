import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FaultyDisk } from '../../db/store/faulty-disk.ts';
import { seeded } from '../../db/store/seeded.ts';
import { auditFaults } from './bank.ts';
import { putInService, teller } from './crash/teller.ts';
import { startBank } from './rig.ts';

const limits = { logFileBytes: 20_000, checkpointBytes: 30_000 };

/** Runs tellers on a faulty disk, calls `strike` after so many acknowledgements, and audits after a restart. */
async function afterFault(orders: number, strike) {
  const disk = new FaultyDisk();
  const bank = await startBank({ durable: true, storage: { disk, limits } });
  const acknowledged: string[] = [];
  const onAcknowledged = (id: string) => acknowledged.push(id) === orders && strike(disk, bank);
  const ending = bank.system.stopped.then(
    () => '',
    (error) => error.message,
  );
  await Promise.all([0, 1, 2, 3].map((n) => teller(bank.system, `T${n}`, n === 0 ? 'POST' : 'PAY', onAcknowledged)));
  const message = await ending;
  Object.assign(bank.options, { durable: false, storage: {} });
  await bank.start();
  await putInService(bank.system);
  await bank.quiet();
  return { message, faults: await auditFaults(bank.system, acknowledged) };
}

test.each([1, 2, 3])('a power loss tears nothing that was acknowledged (seed %i)', async (seed) => {
  const random = seeded(seed);
  const { faults } = await afterFault(5 + random(25), (disk, { system }) => {
    disk.failAfter(random(6));
    system.stopped.catch(() => disk.losePower(random));
  });
  expect(faults).toEqual([]);
});

test.each([
  ['a full disk', 'ENOSPC', 'write', 'the disk is full. All acknowledged work is safe. Free some space'],
  ['a failed flush', 'EIO', 'sync', 'EIO: sync. All acknowledged work is safe. Fix the fault'],
])(
  '%s stops the system with a clear message, and acknowledges nothing that is not safe',
  async (_, code, only, cause) => {
    const { message, faults } = await afterFault(10, (disk, { system }) => {
      disk.failAfter(0, code, only);
      system.stopped.catch(() => disk.losePower(seeded(1)));
    });
    expect(message).toContain(cause);
    expect(faults).toEqual([]);
  },
);

test('a disk that fills during an image copy fails the copy alone', async () => {
  const disk = new FaultyDisk();
  const bank = await startBank({ storage: { disk } });
  await bank.pay('O1 A B 1');
  // Otherwise the flush of the reply's dequeue could meet the full disk first.
  await bank.store.flush();
  disk.failAfter(1, 'ENOSPC', 'write');
  await expect(bank.copy()).rejects.toThrow(/Cannot write .*\.ic: the disk is full/);
  disk.failAfter(Number.POSITIVE_INFINITY);
  expect(readdirSync(bank.inData('copies'))).toEqual([]);
  await bank.pay('O2 A B 1');
  expect(await bank.balances()).toEqual({ A: -2, B: 2 });
});

test('power loss at any write of a copy or timed recovery leaves the old or new state, and DBRC right', async () => {
  for (let writes = 0, isDone = false; !isDone; writes += 3) {
    const disk = new FaultyDisk();
    const bank = await startBank({ storage: { disk } });
    await bank.copy();
    const time = await bank.pay('O1 A B 1');
    await bank.pay('O2 A B 10');
    bank.system.stopped.catch(() => {});
    disk.failAfter(writes);
    const work = bank.copy().then(() => bank.recover({ time }));
    isDone = await work.then(
      () => bank.control.isUp,
      () => false,
    );
    disk.losePower(seeded(writes));
    bank.system.crash();
    bank.options.storage = {};
    await bank.start();
    const balances = await bank.balances();
    expect(isDone ? [-1] : [-1, -11]).toContain(balances.A);
    await bank.lose();
    await bank.recover();
    expect(await bank.balances()).toEqual(balances);
  }
});
