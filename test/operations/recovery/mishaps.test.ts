import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadDatabases } from '../../../src/operations/databases/loading.ts';
import { recover } from '../../../src/operations/recovery/forward-recovery.ts';
import { commit, filesOf, openStore, temporaryFolder } from '../../db/store/fixtures.ts';
import { startBank } from './rig.ts';

/** Keeps the log and the control file as they are, and returns the function that puts them back. */
function backUpLog(folder: string) {
  const backup = temporaryFolder();
  const copy = (from: string, to: string) => {
    for (const name of ['log', 'control.json']) {
      rmSync(join(to, name), { recursive: true, force: true });
      cpSync(join(from, name), join(to, name), { recursive: true });
    }
  };
  copy(folder, backup);
  return () => copy(backup, folder);
}

test('a database is recovered when the whole databases folder is gone', async () => {
  const bank = await startBank();
  await bank.copy();
  await bank.pay('O1 A B 1');
  await bank.command('/DBR DB ALL');
  rmSync(bank.inData('databases'), { recursive: true });
  await recover(bank.env, ['ACCOUNTS'], { list: bank.list });
  expect(readdirSync(bank.inData('databases')).filter((name) => name.endsWith('.db'))).toEqual([
    'ACCOUNTS.db',
    'ENTRYIX.db',
  ]);
});

test('an old log is refused, untouched, if an image copy holds later work', async () => {
  const bank = await startBank();
  const { folder } = bank.store;
  const putBack = backUpLog(folder);
  await bank.pay('O1 A B 1');
  await bank.copy();
  bank.system.crash();
  putBack();
  const files = filesOf(folder);
  await expect(openStore(folder)).rejects.toThrow('ends before the work in image copy 1');
  expect(filesOf(folder)).toEqual(files);
});

test('a recovery does not replace a file that holds commits which the log lacks', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  await bank.copy();
  bank.store.checkpoint();
  const putBack = backUpLog(bank.store.folder);
  await bank.pay('O2 A B 10');
  bank.store.checkpoint();
  bank.system.crash();
  putBack();
  await bank.start();
  await expect(bank.recover()).rejects.toThrow('ACCOUNTS.db holds commits that the log lacks');
});

test('nothing more is acknowledged once the log in use has been deleted', async () => {
  const store = await openStore(undefined, { durable: true });
  await commit(store, 'DB', { a: '1' });
  rmSync(join(store.folder, 'log'), { recursive: true });
  await expect(commit(store, 'DB', { b: '2' })).rejects.toThrow('00000001.log has been deleted or replaced');
});

test('a recovery first unloads data that no copy covers, and only such data', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  await bank.copy();
  await bank.recover({ copyOnly: true });
  expect(existsSync(bank.inData('replaced'))).toBe(false);
  await bank.open('2');
  await bank.pay('O2 C D 10');
  const uncovered = await bank.balances();
  await expect(bank.recover()).rejects.toThrow('no image copy from after that');
  expect(readdirSync(bank.inData('replaced'))).toEqual(['ACCOUNTS.1.unload']);
  await bank.recover({ copyOnly: true });
  expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  const file = bank.inData('replaced', 'ACCOUNTS.2.unload');
  expect(bank.listing.at(-1)).toContain(file);
  await loadDatabases(bank.env, new Map([['ACCOUNTS', [file]]]), { replace: true });
  expect(await bank.balances()).toEqual(uncovered);
});

test('a recovery to the copy takes each unrelated database to its own', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  await bank.copy('NOTES');
  await bank.pay('O2 A B 10');
  await bank.copy('ACCOUNTS');
  await bank.pay('O3 A B 100');
  await bank.command('/DBR DB ACCOUNTS NOTES');
  await recover(bank.env, ['ACCOUNTS', 'NOTES'], { list: bank.list, copyOnly: true });
  const { balances, notes } = await bank.books();
  expect([balances, notes]).toEqual([{ A: -11, B: 11 }, { O1: 1 }]);
});
