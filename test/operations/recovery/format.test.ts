// format-1/ is the bank's data folder as format version 1 left it after a crash. Every later version must open it, so
// it is never made again. Orders O1 and O2 were paid, around an image copy. A recovery to a time undid a third, and an
// accumulation followed. POSTING abended after a checkpoint. O3 was paid while its terminal was away, and O4 is queued.
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { backOutBatch } from '../../../src/operations/recovery/batch-backout.ts';
import { temporaryFolder } from '../../support/system.ts';
import { verifyFaults } from './bank.ts';
import { startBank } from './rig.ts';

const BALANCES = { A: -111, B: 111, C: -2, D: 2 };

function startFixture() {
  const dataFolder = temporaryFolder();
  cpSync(fileURLToPath(new URL('format-1', import.meta.url)), dataFolder, { recursive: true });
  return startBank({ dataFolder });
}

test('a folder of format 1 restarts with its data, queues, conversation and statuses', async () => {
  const bank = await startFixture();
  expect(bank.console).toContain('EMERGENCY START COMPLETED');
  expect(await bank.balances()).toEqual(BALANCES);
  expect(await verifyFaults(bank.system)).toEqual([]);
  expect(await (await bank.terminal('AWAY')).press('clear')).toContain('PAID O3');
  expect(await (await bank.terminal('TALKER')).enter('AGAIN')).toContain('STEP 2');
  expect(await bank.command('/DIS TRAN POST')).toContain('PSTOPPED');
  await bank.command('/START TRAN POST');
  expect(await bank.balances()).toMatchObject({ A: -1111 });
});

test.each([
  ['its accumulation', {}, BALANCES],
  ['its image copy', { copyOnly: true }, { A: -1, B: 1 }],
])('it recovers from %s', async (_, target, balances) => {
  const bank = await startFixture();
  await bank.lose();
  await bank.recover(target);
  expect(bank.listing.join().includes('with its accumulation')).toBe(!target.copyOnly);
  expect(await bank.balances()).toEqual(balances);
});

test('its batch run has a checkpoint to restart from, and can be backed out', async () => {
  const bank = await startFixture();
  expect(bank.control.restartPoints.get('POSTING')).toMatchObject({ id: 'AFTER2', areas: [Buffer.of(2)] });
  await backOutBatch(bank.env, 'POSTING', { list: bank.list, toStart: true });
  expect(await bank.balances()).toEqual({ A: -111, B: 111 });
});
