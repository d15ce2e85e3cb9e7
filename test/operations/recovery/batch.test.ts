import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { backOutBatch } from '../../../src/operations/recovery/batch-backout.ts';
import { verifyFaults } from './bank.ts';
import { startBank } from './rig.ts';

const ORDERS = ['O1 A B 1', 'O2 A B 10', 'O3 A C 100', 'O4 A C 1000', 'O5 B C 5'];
const AFTER_TWO = { A: -11, B: 11 };
const AFTER_FOUR = { A: -1111, B: 11, C: 1100 };
const AFTER_ALL = { A: -1111, B: 6, C: 1105 };

const report = (bank) => readFileSync(join(bank.files, 'REPORT.txt'), 'utf8').split(/\s+/).filter(Boolean);
const backOut = (bank, point = {}) => backOutBatch(bank.env, 'POSTING', { list: bank.list, ...point });

describe('a batch program that abends', () => {
  test('before any checkpoint leaves nothing, and can run again at once', async () => {
    const bank = await startBank();
    expect(await bank.post(ORDERS, { parameter: 'O2' })).toMatchObject({ code: 'U0042' });
    expect(await bank.balances()).toEqual({});
    expect(await bank.command('/DIS PROGRAM POSTING')).not.toContain('STOPPED');
    await expect(bank.post(ORDERS, { checkpointId: 'LAST' })).rejects.toThrow('no symbolic checkpoint');
    expect(await bank.post(ORDERS)).toBeUndefined();
    expect(await bank.balances()).toEqual(AFTER_ALL);
  });

  test('restarts from its checkpoint, after a crash too, and ends as a clean run would', async () => {
    const bank = await startBank();
    await bank.post(ORDERS, { parameter: 'O4' });
    await bank.restart('crash');
    expect(await bank.balances()).toEqual(AFTER_TWO);
    await expect(bank.post(ORDERS, { checkpointId: 'AFTER4' })).rejects.toThrow('its last is AFTER2');
    await bank.post(ORDERS, { checkpointId: 'AFTER2' });
    expect(await bank.balances()).toEqual(AFTER_ALL);
    expect(report(bank)).toEqual(['O1', 'O2', 'O3', 'O4', 'O5']);
    expect(bank.listing).toEqual(['5 posted']);
  });

  test.each([
    ['REPORT', 'output is gone', ORDERS, (report) => rmSync(report)],
    ['REPORT', 'output is shorter', ORDERS, (report) => writeFileSync(report, 'O1\n')],
    ['ORDERS', 'input is shorter', ['O9 A B 7'], () => {}],
  ])('does not restart if its %s %s', async (file, _, orders, harm) => {
    const bank = await startBank();
    await bank.post(ORDERS, { parameter: 'O4' });
    const path = join(bank.files, 'REPORT.txt');
    const good = readFileSync(path);
    harm(path);
    const message = expect.stringContaining(`GSAM database ${file} is missing or has no record 2`);
    expect(await bank.post(orders, { checkpointId: 'LAST' })).toMatchObject({ code: 'U0102', message });
    expect(await bank.balances()).toEqual(AFTER_TWO);
    writeFileSync(path, good);
    await bank.post(ORDERS, { checkpointId: 'LAST' });
    expect(await bank.balances()).toEqual(AFTER_ALL);
    expect(report(bank)).toEqual(['O1', 'O2', 'O3', 'O4', 'O5']);
  });

  test('restarts only while its databases hold the work up to its checkpoint', async () => {
    const bank = await startBank();
    await bank.copy();
    const before = bank.tick();
    bank.tick();
    await bank.post(ORDERS, { parameter: 'O4' });
    const after = bank.tick();
    bank.tick();
    await bank.recover({ time: before });
    await bank.recover();
    await bank.restart('crash');
    const message = expect.stringContaining('ACCOUNTS has been recovered to a time before it');
    expect(await bank.post(ORDERS, { checkpointId: 'LAST' })).toMatchObject({ code: 'U0102', message });
    expect(await bank.balances()).toEqual({});
    await bank.recover({ time: after });
    await bank.post(ORDERS, { checkpointId: 'LAST' });
    expect(await bank.balances()).toEqual(AFTER_ALL);
  });

  test('does not restart from a backout that a recovery has undone', async () => {
    const bank = await startBank();
    await bank.copy();
    await bank.post(ORDERS, { parameter: 'O5' });
    const time = bank.tick();
    bank.tick();
    await backOut(bank, { checkpoint: 'AFTER2' });
    await bank.recover({ time });
    expect(await bank.post(ORDERS, { checkpointId: 'LAST' })).toMatchObject({ code: 'U0102' });
    expect(await bank.balances()).toEqual(AFTER_FOUR);
  });

  test('for too large a unit of work is told to take checkpoints', async () => {
    const bank = await startBank({ storage: { limits: { unitBytes: 3000 } } });
    expect(await bank.post(ORDERS)).toMatchObject({ code: 'U0775', message: expect.stringContaining('CHKP') });
    expect(await bank.balances()).toEqual({});
  });
});

test('a batch job may use a database that is offline', async () => {
  const bank = await startBank();
  await bank.command('/DBR DB ACCOUNTS');
  expect(await bank.post(ORDERS)).toBeUndefined();
  expect(await bank.balances()).toEqual(AFTER_ALL);
});

describe('a load program', () => {
  test('may exceed the size of a unit of work, builds the index, and keeps the old data in an unload', async () => {
    const bank = await startBank({ storage: { limits: { unitBytes: 6000 } } });
    await bank.pay('O1 OLD B 1');
    let saved = '';
    expect(await bank.open('300', { onSaved: (_, file) => (saved = file) })).toBeUndefined();
    expect(Object.keys(await bank.balances())).toHaveLength(300);
    expect(await verifyFaults(bank.system)).toEqual([]);
    expect(readFileSync(saved, 'utf8')).toContain('ENTRY');
  });

  test('that abends leaves the old data', async () => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    expect(await bank.open('3!')).toMatchObject({ code: 'U0007' });
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  });
});

describe('batch backout', () => {
  test('goes back step by step, can be repeated, and lets the run restart from there', async () => {
    const bank = await startBank();
    await bank.post(ORDERS);
    for (const _ of [1, 2]) await backOut(bank);
    expect(await bank.balances()).toEqual(AFTER_FOUR);
    await backOut(bank, { checkpoint: 'AFTER2' });
    expect(await bank.balances()).toEqual(AFTER_TWO);
    await expect(backOut(bank, { checkpoint: 'AFTER4' })).rejects.toThrow('Its latest: AFTER2');
    await bank.restart('crash');
    await bank.post(ORDERS, { checkpointId: 'LAST' });
    expect(await bank.balances()).toEqual(AFTER_ALL);
    expect(report(bank)).toEqual(['O1', 'O2', 'O3', 'O4', 'O5']);
    await backOut(bank, { toStart: true });
    expect(await bank.balances()).toEqual({});
    expect(await verifyFaults(bank.system)).toEqual([]);
  });

  test('undoes the last run only, keeps unrelated later work, and is replayed by a forward recovery', async () => {
    const bank = await startBank();
    await bank.copy();
    await bank.post(['P1 A B 7']);
    await bank.post(ORDERS);
    await bank.lose();
    await bank.recover();
    await bank.pay('X1 Y Z 3');
    await backOut(bank, { toStart: true });
    await bank.lose();
    await bank.recover();
    expect(await bank.balances()).toEqual({ A: -7, B: 7, Y: -3, Z: 3 });
  });

  test.each([
    ['changed the same segment', 'X1 C Z 3', /PAY changed ACCOUNT 'C {7}' in ACCOUNTS after it/],
    ['put a child under its root', 'X1 C Z 0', /later work depends on its changes/],
  ])('is refused if later work has %s', async (_, order, refusal) => {
    const bank = await startBank();
    await bank.post(ORDERS);
    await bank.pay(order);
    const before = await bank.books();
    await expect(backOut(bank, { toStart: true })).rejects.toThrow(refusal);
    expect(await bank.books()).toEqual(before);
  });

  test('is refused across a load, for a lost file and for a program that never ran', async () => {
    const bank = await startBank();
    await expect(backOut(bank)).rejects.toThrow('The log holds no start of a batch run of POSTING.');
    await bank.post(ORDERS);
    await bank.lose('ENTRYIX');
    await expect(backOut(bank)).rejects.toThrow('is missing');
    await bank.open('1');
    await expect(backOut(bank)).rejects.toThrow('ACCOUNTS was loaded');
  });
});
