import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DatabaseLostError, StoreFailure } from '../../../src/db/store/errors.ts';
import type { Store } from '../../../src/db/store/store.ts';
import { FaultyDisk } from './faulty-disk.ts';
import { begin, bytes, commit, contents, filesOf, openStore, put, temporaryFolder } from './fixtures.ts';
import { seeded } from './seeded.ts';

const numbered = (count: number, value: (index: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${String(index).padStart(6, '0')}`, value(index)]));
const MANY = numbered(400, (index) => 'v'.repeat(index % 100 === 0 ? 9000 : 100));

async function closedDatabase() {
  const store = await openStore();
  await commit(store, 'DB', MANY);
  store.databases.close('DB');
  return { store, path: store.databases.path('DB') };
}

function startLoad(store: Store, value: string) {
  const load = store.databases.create(['DB', 'INDEX'].map((name) => ({ name, description: `${name} ${value}` })));
  for (const name of ['DB', 'INDEX']) load.table(name).put(bytes('a'), bytes(value));
  return load;
}

test('a database is new, then open from its first use, then really closed', async () => {
  const { databases, folder } = await openStore();
  expect([databases.state('DB'), databases.isOpen('DB')]).toEqual(['new', false]);
  databases.open('DB');
  expect([databases.state('DB'), databases.isOpen('DB')]).toEqual(['present', true]);
  databases.close('DB');
  expect([databases.state('DB'), databases.isOpen('DB')]).toEqual(['present', false]);
  expect(readdirSync(join(folder, 'databases'))).toEqual(['DB.db']);
});

test('its users are those who touched it since their last sync point', async () => {
  const store = await openStore();
  const [reader, writer, locker] = [begin(store), begin(store), begin(store)];
  const table = reader.table('DB', 'read');
  put(writer, 'DB', { a: '1' });
  await locker.lock({ database: 'DB', key: bytes('b') }, 'shared');
  expect(store.databases.users('DB').map(({ id }) => id)).toEqual([reader.id, writer.id, locker.id]);
  expect(() => store.databases.close('DB')).toThrow('uncommitted changes');
  for (const unit of [reader, writer, locker]) unit.commit();
  expect(store.databases.users('DB')).toEqual([]);
  store.databases.close('DB');
  expect(table.get(bytes('a'))).toEqual(bytes('1'));
  expect(store.databases.users('DB').map(({ id }) => id)).toEqual([reader.id]);
});

test('every name has a file of its own inside the folder', async () => {
  const { databases, folder } = await openStore();
  const names = ['PAY#@$', 'CON', 'COM1', 'con', '../UP', '..', 'A\\B', '%43ON'];
  for (const name of names) databases.open(name);
  const paths = names.map((name) => databases.path(name));
  expect(paths.slice(0, 3).map((path) => basename(path))).toEqual(['PAY%23%40%24.db', '%43ON.db', '%43OM1.db']);
  expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(names.length);
  expect(new Set(paths.map(dirname))).toEqual(new Set([join(folder, 'databases')]));
});

test('a sweep sees every write made ahead of it and behind it', async () => {
  const store = await openStore();
  await commit(store, 'DB', numbered(3000, String));
  const table = begin(store).table('DB', 'update');
  const key = (index: number, suffix = '') => bytes(`k${String(index).padStart(6, '0')}${suffix}`);
  const next = (from: Buffer) => String(table.first(from, bytes('z'))?.value);
  for (let index = 0; index < 3000; index += 3) {
    expect(next(key(index))).toBe(String(index));
    table.remove(key(index + 1));
    table.put(key(index + 2), bytes('replaced'));
    expect(next(key(index, '\0'))).toBe('replaced');
    table.put(key(index, '+'), bytes('inserted'));
    expect(next(key(index, '\0'))).toBe('inserted');
    expect(table.last(key(0), key(index + 2))?.key).toEqual(key(index, '+'));
  }
});

describe('a lost database', () => {
  test.each([
    ['is missing', (path: string) => rmSync(path)],
    ['is cut short', (path: string) => truncateSync(path, 0)],
    ['is cut short', (path: string) => truncateSync(path, 20_000)],
    ['is not a database file', (path: string) => writeFileSync(path, 'garbage '.repeat(5000))],
    ['is damaged in page', (path: string) => writeFileSync(path, readFileSync(path).fill(0x5a, 40_000, 80_000))],
  ])('whose file %s is reported, not replaced, and usable once put back', async (fault, harm) => {
    const { store, path } = await closedDatabase();
    const good = readFileSync(path);
    harm(path);
    const harmed = filesOf(dirname(path));
    expect(() => store.databases.open('DB')).toThrow(DatabaseLostError);
    await store.close();
    const again = await openStore(store.folder);
    expect(again.databases.state('DB')).toBe('lost');
    expect(() => contents(again, 'DB')).toThrow(`${path} ${fault}`);
    expect(filesOf(dirname(path))).toEqual(harmed);
    writeFileSync(path, good);
    expect(contents(again, 'DB')).toEqual(MANY);
  });

  test('is never misread, wherever its file is cut or a sector garbled', async () => {
    const { store, path } = await closedDatabase();
    const good = readFileSync(path);
    const random = seeded(3);
    for (let at = 0; at < good.length; at += 4096) {
      const garbled = Buffer.from(good);
      for (let index = at; index < at + 512; index++) garbled[index] = random(256);
      for (const content of [good.subarray(0, at), garbled]) {
        writeFileSync(path, content);
        if (store.databases.state('DB') === 'lost') continue;
        expect(Object.keys(contents(store, 'DB'))).toEqual(Object.keys(MANY));
        store.databases.close('DB');
      }
    }
  });

  test.each([
    ['a garbled leaf', (file, key) => file.fill(0xff, key - (key % 4096), key - (key % 4096) + 64)],
    ['a key out of order', (file, key) => file.fill('a', key, key + 1)],
  ])('has %s found however large its file is, in this run or the next', async (_, harm) => {
    const options = { limits: { fullCheckBytes: 0 } };
    const store = await openStore(undefined, options);
    await commit(store, 'DB', MANY);
    store.databases.close('DB');
    expect(store.databases.state('DB')).toBe('present');
    const path = store.databases.path('DB');
    const file = readFileSync(path);
    writeFileSync(`${path}.harmed`, harm(file, file.lastIndexOf('k000399')));
    renameSync(`${path}.harmed`, path);
    expect(store.databases.fault('DB')).toContain('is damaged in page');
    await store.close();
    expect((await openStore(store.folder, options)).databases.fault('DB')).toContain('is damaged in page');
  });

  test('is not one whose keys hold any bytes, or begin with one another', async () => {
    const random = seeded(5);
    const tail = () => Array.from({ length: random(12) }, () => '\x00\x01\x7f\x80\xfe'[random(5)]).join('');
    const entries = Object.fromEntries(Array.from({ length: 3000 }, () => [`k${tail()}`, 'v']));
    const store = await openStore();
    await commit(store, 'DB', entries);
    store.databases.close('DB');
    expect(contents(store, 'DB')).toEqual(entries);
  });

  test('may have an old copy, a newer one, or a stranger for its file', async () => {
    const { store, path } = await closedDatabase();
    const old = readFileSync(path);
    await commit(store, 'DB', { later: '1' });
    await commit(store, 'OTHER', { a: '1' });
    await store.close();
    const backup = filesOf(store.folder);
    const later = await openStore(store.folder);
    await commit(later, 'DB', { latest: '1' });
    await later.close();
    const newer = readFileSync(path);
    for (const [name, content] of Object.entries(backup)) writeFileSync(join(store.folder, name), content, 'base64');

    const { databases } = await openStore(store.folder);
    const faultWith = (content: Buffer) => {
      writeFileSync(path, content);
      return databases.fault('DB');
    };
    expect(faultWith(old)).toMatch('is an old copy');
    expect(faultWith(newer)).toMatch('is newer than the log');
    expect(faultWith(readFileSync(databases.path('OTHER')))).toMatch('holds another database');
    expect(faultWith(readFileSync((await closedDatabase()).path))).toMatch('another data folder');
    copyFileSync(path, databases.path('UNKNOWN'));
    expect(databases.state('UNKNOWN')).toBe('lost');
  });

  test('does not hold up the restart of the others', async () => {
    const store = await openStore();
    await commit(store, 'DB', { a: '1' });
    await commit(store, 'OTHER', { b: '2' });
    store.abandon();
    rmSync(store.databases.path('DB'));
    const again = await openStore(store.folder);
    expect(again.databases.state('DB')).toBe('lost');
    expect(contents(again, 'OTHER')).toEqual({ b: '2' });
  });
});

describe('a load', () => {
  test('replaces its databases, lost or not, at its commit', async () => {
    const store = await openStore();
    await commit(store, 'DB', { old: '1' });
    writeFileSync(store.databases.path('INDEX'), 'garbage');
    const load = startLoad(store, 'new');
    expect([load.table('DB').nextId(), load.table('DB').nextId()]).toEqual([1, 2]);
    expect(contents(store, 'DB')).toEqual({ old: '1' });
    load.commit();
    load.discard();
    store.abandon();
    const again = await openStore(store.folder);
    expect([contents(again, 'DB'), contents(again, 'INDEX')]).toEqual([{ a: 'new' }, { a: 'new' }]);
    expect(again.databases.description('INDEX')).toBe('INDEX new');
    expect(begin(again).table('DB', 'update').nextId()).toBe(3);
  });

  test('that is discarded leaves nothing', async () => {
    const store = await openStore();
    startLoad(store, 'new').discard();
    expect(readdirSync(join(store.folder, 'databases'))).toEqual([]);
    expect(store.databases.state('DB')).toBe('new');
  });

  test('may be larger than one of its batches', async () => {
    const store = await openStore();
    const entries = numbered(45_000, String);
    const load = store.databases.create([{ name: 'DB', description: 'long '.repeat(2000) }]);
    for (const [key, value] of Object.entries(entries)) load.table('DB').put(bytes(key), bytes(value));
    load.commit();
    expect(JSON.stringify(contents(store, 'DB'))).toBe(JSON.stringify(entries));
  });

  test('is whole or absent wherever a crash cuts it', async () => {
    const outcomes: string[] = [];
    for (let operations = 0, isCut = true; isCut; operations++) {
      const disk = new FaultyDisk();
      const store = await openStore(temporaryFolder(), { disk });
      startLoad(store, 'old').commit();
      const load = startLoad(store, 'new');
      disk.failAfter(operations);
      try {
        load.commit();
        isCut = false;
      } catch (error) {
        expect(error).toBeInstanceOf(StoreFailure);
        load.discard();
      }
      store.abandon();
      const again = await openStore(store.folder);
      outcomes.push(`${contents(again, 'DB').a}/${contents(again, 'INDEX').a}`);
    }
    expect(outcomes.join(' ')).toMatch(/^(old\/old )+(new\/new )+new\/new$/);
  });
});
