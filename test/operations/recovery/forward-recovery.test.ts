import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { oldCopyWarning } from '../../../src/db/store/recon/routes.ts';
import { accumulate } from '../../../src/operations/recovery/accumulation.ts';
import { recover } from '../../../src/operations/recovery/forward-recovery.ts';
import { imageCopy } from '../../../src/operations/recovery/image-copy.ts';
import { seeded } from '../../db/store/seeded.ts';
import { verifyFaults } from './bank.ts';
import { flipByte, startBank } from './rig.ts';

async function copiedBank(options = {}) {
  const bank = await startBank(options);
  await bank.pay('O1 A B 1');
  await bank.copy();
  return bank;
}

const accumulateAll = (bank) => accumulate(bank.env, [], { list: bank.list });

describe('a lost file', () => {
  test('comes back from the copy and the log, with its index, over restarts and log switches', async () => {
    const bank = await copiedBank();
    await bank.pay('O2 A B 10');
    await bank.restart('crash');
    bank.store.log.switch();
    await bank.pay('O3 B C 100');
    await bank.lose();
    await bank.lose('ENTRYIX');
    await bank.recover();
    await bank.command('/START DB ENTRYIX');
    await bank.pay('O4 C A 1000');
    expect(await bank.balances()).toEqual({ A: 989, B: -89, C: -900 });
    expect(await verifyFaults(bank.system)).toEqual([]);
  });

  test('comes back from accumulations, an old one merged into a new, without the log that they hold', async () => {
    const bank = await copiedBank();
    await bank.pay('O2 A B 10');
    await accumulateAll(bank);
    await bank.command('/DBR DB NOTES');
    await bank.pay('O3 A B 100');
    await accumulateAll(bank);
    await bank.pay('O4 A B 1000');
    await bank.lose();
    rmSync(bank.inData('archive', '00000001.log'));
    await bank.recover();
    await bank.command('/START DB NOTES');
    expect(await bank.balances()).toEqual({ A: -1111, B: 1111 });
    expect(readdirSync(bank.inData('copies')).filter((name) => name.endsWith('.ca'))).toHaveLength(2);
  });

  test('that was absent during an emergency restart needs only the log, and no copy', async () => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    bank.store.checkpoint();
    await bank.pay('O2 A B 10');
    const path = bank.store.databases.path('ACCOUNTS');
    bank.system.crash();
    renameSync(path, `${path}.away`);
    await bank.start();
    renameSync(`${path}.away`, path);
    expect(bank.store.databases.fault('ACCOUNTS')).toContain('is an old copy');
    await bank.recover();
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test('stays lost if there is no copy', async () => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    await bank.lose();
    await expect(bank.recover()).rejects.toThrow('DBRC has no image copy of ACCOUNTS.');
    expect(bank.store.databases.state('ACCOUNTS')).toBe('lost');
    await expect(bank.copy()).rejects.toThrow('is missing');
  });

  test('is left alone by a recovery that is stopped, which can then be repeated', async () => {
    const bank = await copiedBank();
    await bank.lose();
    await expect(bank.recover({ signal: AbortSignal.abort() })).rejects.toThrow('was stopped before its end');
    expect(readdirSync(bank.inData('databases')).filter((name) => name.startsWith('ACCOUNTS'))).toEqual([]);
    await bank.recover();
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  });
});

describe('DBRC', () => {
  test.each([
    ['damaged', (path) => flipByte(path, -3), 'is damaged'],
    ['missing', (path) => rmSync(path), 'is missing'],
    ['swapped', (path) => copyFileSync(path.replace('0002', '0001'), path), 'is not the registered file'],
  ])('passes over a %s copy for an older one, and refuses it if it is asked for', async (_, spoil, fault) => {
    const bank = await copiedBank();
    await bank.pay('O2 A B 10');
    await bank.copy();
    await bank.pay('O3 A B 100');
    spoil(bank.inData('copies', 'ACCOUNTS.0002.ic'));
    await expect(bank.recover({ copy: 2 })).rejects.toThrow(fault);
    await bank.recover();
    expect(bank.listing.join('\n')).toMatch(/cannot use image copy 2[\s\S]*from image copy 1/);
    expect(await bank.balances()).toEqual({ A: -111, B: 111 });
  });

  test.each([
    ['missing', (path) => rmSync(path), 'is missing'],
    ['damaged', (path) => flipByte(path, 60), 'is damaged'],
  ])('never skips a %s log, and says how far a recovery can go', async (_, spoil, fault) => {
    const bank = await copiedBank();
    const time = await bank.pay('O2 A B 10');
    for (const order of ['O3 A B 100', 'O4 A B 1000']) {
      bank.store.log.switch();
      await bank.pay(order);
    }
    bank.store.checkpoint();
    spoil(bank.inData('archive', '00000002.log'));
    await expect(bank.recover()).rejects.toThrow(
      new RegExp(`00000002.log ${fault}[^]*recover to 2026-03-15 09:30:03.000`),
    );
    await bank.recover({ time });
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test('refuses a copy from before a load, except for a time before that load', async () => {
    const bank = await copiedBank();
    const time = await bank.pay('O2 A B 10');
    await bank.open('1');
    await expect(bank.recover()).rejects.toThrow('ACCOUNTS was loaded or reorganised at 2026-03-15 09:30:04.000');
    await expect(accumulate(bank.env, ['ACCOUNTS'], bank)).rejects.toThrow('was loaded or reorganised');
    await bank.recover({ time });
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test('refuses a time before the oldest copy or in the future, and a copy that is too new', async () => {
    const bank = await startBank();
    const early = await bank.pay('O1 A B 1');
    await bank.pay('O2 A B 1');
    await bank.copy();
    const time = await bank.pay('O3 A B 1');
    await bank.pay('O4 A B 1');
    await bank.copy();
    await expect(bank.recover({ time: early })).rejects.toThrow('no image copy of ACCOUNTS that is old enough');
    await expect(bank.recover({ time: new Date(2030, 0) })).rejects.toThrow('is in the future');
    await expect(bank.recover({ time, copy: 2 })).rejects.toThrow('DBRC would use image copy 1');
  });

  test('keeps three generations', async () => {
    const bank = await copiedBank();
    await accumulateAll(bank);
    for (let more = 0; more < 3; more++) await bank.copy();
    const kept = readdirSync(bank.inData('copies')).filter((name) => name.startsWith('ACCOUNTS'));
    expect(kept.sort()).toEqual(['ACCOUNTS.0002.ic', 'ACCOUNTS.0003.ic', 'ACCOUNTS.0004.ic']);
  });

  test('holds the log for a copy over restarts, warns, and gives way at its limit', async () => {
    const limits = { logFileBytes: 2000, archiveBytes: 1, heldArchiveBytes: 30_000 };
    const bank = await copiedBank({ storage: { limits } });
    let orders = 1;
    const payUntil = async (position: number) => {
      while (bank.store.log.end < position) await bank.pay(`O${++orders} A B 1`);
      await bank.restart();
    };
    await payUntil(20_000);
    expect(oldCopyWarning(bank.store)).toEqual([expect.stringContaining('ACCOUNTS, ENTRYIX')]);
    await bank.recover();
    expect(await bank.balances()).toEqual({ A: -orders, B: orders });
    await payUntil(45_000);
    expect(bank.store.log.status().archive.bytes).toBeLessThanOrEqual(30_000);
    await expect(bank.recover()).rejects.toThrow('the log that followed it is no longer kept');
    await bank.recover({ copyOnly: true });
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  });

  test('mends one spoilt registry file from the other, and refuses two or a newer format', async () => {
    const bank = await copiedBank();
    const [first, second] = ['recon1.json', 'recon2.json'].map((name) => bank.inData(name));
    await bank.system.stop();
    const good = readFileSync(first, 'utf8');
    writeFileSync(first, good.replace('"number": 1', '"number": 7'));
    await bank.start();
    await bank.system.stop();
    expect(readFileSync(first, 'utf8')).toBe(good);
    for (const path of [first, second]) writeFileSync(path, good.slice(0, 99));
    await expect(bank.start()).rejects.toThrow("DBRC's registry");
    writeFileSync(first, good.replace('"format": 1', '"format": 2'));
    await expect(bank.start()).rejects.toThrow('has format version 2');
  });

  test('is not misled by an outdated registry that lacks a load', async () => {
    const bank = await copiedBank();
    const outdated = readFileSync(bank.inData('recon1.json'));
    await bank.open('1');
    await bank.system.stop();
    writeFileSync(bank.inData('recon1.json'), outdated);
    await bank.start();
    await expect(bank.recover()).rejects.toThrow('was loaded or reorganised');
  });
});

describe('a recovery to the past', () => {
  test('leaves out work that began before the time and was committed after it', async () => {
    const bank = await copiedBank();
    const unit = bank.store.begin({ program: 'SLOW', batch: true });
    unit.table('ACCOUNTS').put(Buffer.of(9), Buffer.from('late'));
    const time = await bank.pay('O2 A B 10');
    unit.commit();
    await bank.recover({ time });
    expect(unit.table('ACCOUNTS').get(Buffer.of(9))).toBeUndefined();
    unit.end();
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test('can stop just before a unit of work', async () => {
    const bank = await copiedBank();
    await bank.pay('O2 A B 10', 'O3 A B 100', 'O4 A B 1000');
    const units = [...bank.store.log.read()].filter(({ sync }) => sync?.program === 'PAY').map(({ sync }) => sync.unit);
    await bank.recover({ beforeUnit: units[2] });
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test.each([1, 2, 3])(
    'mixed with work, copies and losses, agrees with a list of past states (seed %i)',
    async (seed) => {
      const random = seeded(seed);
      const bank = await copiedBank();
      let state: Record<string, number> = { A: -1, B: 1 };
      let past = [{ time: bank.time, state }];
      let copies = 1;
      const pay = async (step: number) => {
        const to = `N${random(6)}`;
        await bank.pay(`S${step} A ${to} ${step}`);
        state = { ...state, A: state.A - step, [to]: (state[to] ?? 0) + step };
      };
      const goBack = async () => {
        const point = past[random(past.length)];
        await bank.recover({ time: point.time });
        state = point.state;
      };
      const loseAndRecover = () => bank.lose().then(() => bank.recover());
      const copy = () => (copies++ < 3 ? bank.copy() : undefined);
      const steps = [
        pay,
        pay,
        pay,
        goBack,
        goBack,
        loseAndRecover,
        copy,
        () => accumulateAll(bank),
        () => bank.restart('crash'),
      ];
      for (let step = 1; step <= 30; step++) {
        bank.tick();
        await steps[random(steps.length)](step);
        past = [...past, { time: bank.time, state }];
        expect(await bank.balances()).toEqual(state);
      }
      expect(await verifyFaults(bank.system)).toEqual([]);
    },
  );
});

describe('an image copy', () => {
  test('holds just what was committed at its end, however the database changes meanwhile', async () => {
    const bank = await startBank();
    await bank.copy('NOTES');
    const keyOf = (number: number) => Buffer.from(`K${String(number).padStart(5, '0')}`);
    const [unit, unfinished] = ['BUSY', 'UNFINISHED'].map((program) => bank.store.begin({ program, batch: true }));
    const model = new Map<number, string>();
    const write = (number: number, value?: string) => {
      if (value) unit.table('NOTES').put(keyOf(number), Buffer.from(value));
      else unit.table('NOTES').remove(keyOf(number));
      model.set(number, value);
    };
    for (let number = 0; number < 7000; number++) write(number, 'old');
    unit.commit();
    for (const number of [1, 6999, 8000]) unfinished.table('NOTES').put(keyOf(number), Buffer.from('uncommitted'));
    let turns = 0;
    const onProgress = ({ activity }) => {
      if (!activity.startsWith('Copying')) return;
      for (const number of [2, 3000, 6000, 7000]) write(number + 2 * ++turns, number === 3000 ? undefined : 'new');
      unit.commit();
      bank.store.checkpoint();
    };
    await imageCopy(bank.env, ['NOTES'], { list: bank.list, onProgress });
    unfinished.end();
    unit.table('NOTES').put(keyOf(0), Buffer.from('after the copy'));
    unit.commit();
    await bank.command('/DBR DB NOTES');
    await recover(bank.env, ['NOTES'], { list: bank.list, copyOnly: true });
    const numbers = Array.from({ length: 8001 }, (_, number) => number);
    const found = numbers.map((number) => unit.table('NOTES').get(keyOf(number))?.toString());
    expect(turns).toBeGreaterThan(0);
    expect(found).toEqual(numbers.map((number) => model.get(number)));
  });

  test('leaves a database that is offline closed', async () => {
    const bank = await copiedBank();
    await bank.command('/DBR DB ACCOUNTS');
    await bank.copy();
    expect(bank.store.databases.isOpen('ACCOUNTS')).toBe(false);
  });
});
