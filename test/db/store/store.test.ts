import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { StoreFailure, UnitTooLargeError } from '../../../src/db/store/errors.ts';
import { FaultyDisk } from './faulty-disk.ts';
import { begin, bytes, commit, contents, filesOf, openStore, put, record, temporaryFolder, texts } from './fixtures.ts';

describe('the data folder', () => {
  test('has one owner, even when several ask at once', async () => {
    const folder = temporaryFolder();
    const results = await Promise.allSettled([openStore(folder), openStore(folder), openStore(folder)]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected']);
    expect(results[1]).toMatchObject({ reason: expect.any(UserError) });
  });

  test('can be copied with its lock', async () => {
    const store = await openStore();
    await commit(store, 'DB', { a: '1' });
    const copy = temporaryFolder();
    cpSync(store.folder, copy, { recursive: true });
    expect(contents(await openStore(copy), 'DB')).toEqual({ a: '1' });
  });

  test('of a newer format is refused, untouched', async () => {
    const store = await openStore();
    await store.close();
    writeFileSync(join(store.folder, 'control.json'), '{ "format": 2, "anything": [] }');
    const before = filesOf(store.folder);
    await expect(openStore(store.folder)).rejects.toThrow(/format version 2.*newer imslab/);
    expect(filesOf(store.folder)).toEqual(before);
  });

  test.each([
    ['is damaged', (path: string) => writeFileSync(path, readFileSync(path).subarray(0, 20))],
    ['is missing', (path: string) => rmSync(path)],
  ])('is not started afresh if its control file %s', async (fault, harm) => {
    const store = await openStore();
    await store.close();
    harm(join(store.folder, 'control.json'));
    await expect(openStore(store.folder)).rejects.toThrow(`control.json ${fault}`);
  });

  test('cannot be a file', async () => {
    const path = join(temporaryFolder(), 'file');
    writeFileSync(path, '');
    await expect(openStore(path)).rejects.toThrow(`Cannot use ${path} as a data folder: it is a file.`);
  });
});

describe('restart', () => {
  test('is cold at first, warm after a close, and emergency after a crash, however idle', async () => {
    const first = await openStore();
    await first.close();
    const second = await openStore(first.folder);
    second.abandon();
    const third = await openStore(first.folder);
    expect([first, second, third].map(({ restart }) => restart.kind)).toEqual(['cold', 'warm', 'emergency']);
  });

  test('gives the snapshot and the flushed records since, whatever their codes', async () => {
    const store = await openStore();
    store.snapshotWith(() => [record('snapshot', 0x40)]);
    store.append([record('replaced')]);
    store.checkpoint();
    store.append([record('appended', 0x4001)]);
    begin(store).commit([record('committed', 0x37)]);
    await store.flush();
    store.append([record('unflushed')]);
    store.abandon();
    const expected = [record('snapshot', 0x40), record('appended', 0x4001), record('committed', 0x37)];
    expect((await openStore(store.folder)).restart.records).toEqual(expected);
  });

  test('carries queued messages past a utility that knows nothing of them', async () => {
    const online = await openStore();
    online.snapshotWith(() => [record('queued')]);
    await online.close();
    const utility = await openStore(online.folder);
    begin(utility).commit([record('batch checkpoint', 0x41)]);
    await utility.close();
    expect(texts((await openStore(online.folder)).restart.records)).toEqual(['queued', 'batch checkpoint']);
  });

  test('gives out no entry id or unit id twice', async () => {
    const store = await openStore();
    const unit = begin(store);
    const table = unit.table('DB', 'update');
    expect(table.nextId()).toBe(1);
    unit.backOut();
    table.put(bytes('a'), bytes(String(table.nextId())));
    const committed = unit.id;
    unit.commit();
    await store.flush();
    store.abandon();
    const next = begin(await openStore(store.folder));
    expect(next.table('DB', 'update').nextId()).toBe(3);
    expect(next.id).toBeGreaterThan(committed);
  });
});

describe('a checkpoint', () => {
  test('keeps uncommitted changes out of the file, and in the database', async () => {
    const store = await openStore();
    await commit(store, 'DB', { a: 'old' });
    put(begin(store), 'DB', { a: 'new', b: 'new' });
    store.checkpoint();
    expect(contents(store, 'DB')).toEqual({ a: 'new', b: 'new' });
    await store.close();
    expect(contents(await openStore(store.folder), 'DB')).toEqual({ a: 'old' });
  });

  test('comes by log volume, after the code that logged has run on', async () => {
    const onCheckpoint = vi.fn();
    const store = await openStore(temporaryFolder(), { limits: { checkpointBytes: 1000 }, onCheckpoint });
    let state = 'before';
    store.snapshotWith(() => [record(state)]);
    store.append([record('x'.repeat(1000))]);
    state = 'after';
    await store.flush();
    expect(onCheckpoint).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ kind: 'simple' }));
    store.abandon();
    expect(texts((await openStore(store.folder)).restart.records)).toEqual(['after']);
  });
});

describe('a unit of work', () => {
  test('that has changed nothing logs nothing', async () => {
    const store = await openStore();
    const unit = begin(store);
    unit.table('DB', 'update').remove(bytes('absent'));
    const { end } = store.log;
    unit.commit();
    expect(store.log.end).toBe(end);
  });

  test('is refused a change past its limit, and can be backed out and used again', async () => {
    const store = await openStore(temporaryFolder(), { limits: { unitBytes: 10_000 } });
    const unit = begin(store, 'GREEDY');
    const large = 'x'.repeat(6000);
    put(unit, 'DB', { a: large });
    expect(() => put(unit, 'DB', { b: large })).toThrow(UnitTooLargeError);
    expect(Object.keys(contents(store, 'DB'))).toEqual(['a']);
    unit.backOut();
    put(unit, 'DB', { b: large });
    unit.commit();
    expect(Object.keys(contents(store, 'DB'))).toEqual(['b']);
  });

  test('takes the longest key, and no longer or reserved one', async () => {
    const table = begin(await openStore()).table('DB', 'update');
    const longest = bytes('k'.repeat(1978));
    const beyond = Buffer.from([...longest, 0]);
    table.put(longest, bytes('v'));
    expect(table.last(bytes(''), beyond)?.key).toEqual(longest);
    expect(table.first(beyond, bytes('z'))).toBeUndefined();
    expect(() => table.put(beyond, bytes('v'))).toThrow('at most 1978 bytes');
    expect(() => table.put(bytes('\0\0'), bytes('v'))).toThrow("X'00'");
  });

  test('keeps its changes while its database lies idle', async () => {
    vi.useFakeTimers();
    const store = await openStore();
    await commit(store, 'DB', { a: '1' });
    const unit = begin(store);
    put(unit, 'DB', { b: '2' });
    vi.runAllTimers();
    vi.useRealTimers();
    unit.commit();
    expect(contents(store, 'DB')).toEqual({ a: '1', b: '2' });
  });
});

describe('a flush', () => {
  test('is shared by concurrent commits', async () => {
    const disk = new FaultyDisk();
    const store = await openStore(temporaryFolder(), { durable: true, disk });
    store.databases.open('DB');
    disk.syncs = 0;
    await Promise.all(Array.from({ length: 50 }, (_, terminal) => commit(store, 'DB', { [`k${terminal}`]: 'v' })));
    expect(disk.syncs).toBe(1);
  });

  test('that is under way does not vouch for later records', async () => {
    const disk = new FaultyDisk();
    const store = await openStore(temporaryFolder(), { durable: true, disk });
    store.append([record('first')]);
    const first = store.flush();
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    store.append([record('second')]);
    await Promise.all([first, store.flush()]);
    disk.losePower(() => 0);
    store.abandon();
    expect(texts((await openStore(store.folder)).restart.records)).toEqual(['first', 'second']);
  });

  test.each([
    ['ENOSPC', 'write', /Cannot write the log in .*: the disk is full/],
    ['EIO', 'sync', /Cannot write the log in .*: EIO/],
  ] as const)('that fails with %s acknowledges nothing, and stops the store', async (code, operation, message) => {
    const disk = new FaultyDisk();
    const onFailure = vi.fn();
    const store = await openStore(temporaryFolder(), { durable: true, disk, onFailure });
    await commit(store, 'DB', { a: '1' });
    disk.failAfter(0, code, operation);
    await expect(commit(store, 'DB', { b: '2' })).rejects.toThrow(message);
    disk.failAfter(Number.POSITIVE_INFINITY);
    await expect(store.flush()).rejects.toThrow(StoreFailure);
    expect(() => store.append([record('late')])).toThrow(StoreFailure);
    expect(onFailure).toHaveBeenCalledExactlyOnceWith(expect.any(StoreFailure));
    await store.close();
    expect(contents(await openStore(store.folder), 'DB')).toEqual({ a: '1' });
  });
});
