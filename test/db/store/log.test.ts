import { copyFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { LogDamagedError } from '../../../src/db/store/errors.ts';
import { readLog } from '../../../src/db/store/log/files.ts';
import { LOG_CODE, logCodeName } from '../../../src/db/store/log/records.ts';
import { fixedClock } from '../../support/clock.ts';
import { bytes, commit, filesOf, openStore, put, record, temporaryFolder, texts } from './fixtures.ts';

const HEADER_SIZE = 38;
const logPath = (folder: string, number = 1, directory = 'log') => join(folder, directory, `0000000${number}.log`);
const logged = (folder: string, range = {}) => texts([...readLog(folder, range)].flatMap((frame) => frame.records));

/** A crashed system whose log has three acknowledged records. */
async function crashed(switching = false) {
  const store = await openStore(temporaryFolder(), { durable: true });
  for (const text of ['first', 'second', 'third']) {
    if (switching) store.log.switch();
    store.append([record(text)]);
    await store.flush();
  }
  store.abandon();
  return store.folder;
}

function garble(path: string, text: string) {
  const content = readFileSync(path);
  content[content.indexOf(text)] ^= 1;
  writeFileSync(path, content);
}

test('a commit is one frame with its time, images, records and sync point', async () => {
  const time = new Date('2031-05-06T07:08:09.010Z');
  const store = await openStore(temporaryFolder(), { clock: fixedClock(time) });
  await commit(store, 'DB', { a: 'old', b: 'gone' });
  const identity = { program: 'ENROL', transaction: 'EDUC', region: 2, batch: false };
  const unit = store.begin(identity);
  put(unit, 'DB', { a: 'new', c: '' });
  unit.table('DB', 'update').remove(bytes('b'));
  const [position, id] = [store.log.end, unit.id];
  unit.commit([record('reply', LOG_CODE.outputMessage)]);
  const changes = [
    { database: 'DB', key: bytes('a'), before: bytes('old'), after: bytes('new') },
    { database: 'DB', key: bytes('c'), before: undefined, after: bytes('') },
    { database: 'DB', key: bytes('b'), before: bytes('gone'), after: undefined },
  ];
  const records = [record('reply', 0x03)];
  expect([...store.log.read({ from: position })]).toEqual([
    { position, end: store.log.end, time, loads: [], changes, records, sync: { unit: id, ...identity } },
  ]);
});

test('codes have names', () => {
  expect([0x37, 0x4001, 0xa0, 0x99].map(logCodeName)).toEqual([
    'Sync point',
    'System checkpoint',
    'User record',
    'Unknown record',
  ]);
});

describe('restart', () => {
  test('cuts a torn tail, and logs on from there', async () => {
    const folder = await crashed();
    truncateSync(logPath(folder), readFileSync(logPath(folder)).indexOf('third') + 2);
    const store = await openStore(folder);
    store.append([record('fourth')]);
    await store.flush();
    store.abandon();
    expect(texts((await openStore(folder)).restart.records)).toEqual(['first', 'second', 'fourth']);
  });

  test.each(['restart', 'first', 'second', 'third'])('reports damage to the flushed frame "%s"', async (text) => {
    const folder = await crashed();
    garble(logPath(folder), text);
    const before = filesOf(folder);
    await expect(openStore(folder)).rejects.toThrow(/00000001\.log is damaged or cut short at byte \d+/);
    expect(filesOf(folder)).toEqual(before);
  });

  test.each([3, 4])('reports that log file %i is missing', async (number) => {
    const folder = await crashed(true);
    rmSync(logPath(folder, number));
    await expect(openStore(folder)).rejects.toThrow(`0000000${number}.log is missing`);
  });

  test('reports a finished file that is cut short', async () => {
    const folder = await crashed(true);
    truncateSync(logPath(folder, 2), HEADER_SIZE);
    await expect(openStore(folder)).rejects.toThrow(LogDamagedError);
  });

  test("reports another folder's log file", async () => {
    const [folder, other] = [await crashed(true), await crashed(true)];
    copyFileSync(logPath(other, 3), logPath(folder, 3));
    await expect(openStore(folder)).rejects.toThrow('another data folder');
  });

  test('reads nothing from before the last checkpoint', async () => {
    const store = await openStore(await crashed(true));
    await store.close();
    writeFileSync(logPath(store.folder, 2, 'archive'), 'garbage');
    garble(logPath(store.folder, 4), 'third');
    expect(texts((await openStore(store.folder)).restart.records)).toEqual(['first', 'second', 'third']);
    expect(() => logged(store.folder)).toThrow(LogDamagedError);
  });
});

describe('online logs', () => {
  const limits = { logFileBytes: 1000, archiveBytes: 3000 };
  const filler = (serial: number) => record(String(serial).padEnd(1000));

  test('switch at their size or on request, and are archived by a checkpoint', async () => {
    const store = await openStore(temporaryFolder(), { limits });
    store.snapshotWith(() => []);
    store.append([filler(1)]);
    store.append([record('2')]);
    store.log.switch();
    const from = store.log.end;
    store.append([record('3'.padEnd(463))]);
    expect(store.log.status().online).toMatchObject([
      { number: 1, percentFull: 100, inUse: false },
      { number: 2, inUse: false },
      { number: 3, bytes: 30 + 7 + 463, percentFull: 50, inUse: true },
    ]);
    store.checkpoint();
    expect(store.log.status()).toMatchObject({ online: [{ number: 3 }], archive: { files: 2 } });
    expect(logged(store.folder).map(Number)).toEqual([1, 2, 3]);
    expect(logged(store.folder, { before: from }).map(Number)).toEqual([1, 2]);
    expect(logged(store.folder, { from }).map(Number)).toEqual([3]);
  });

  test('take bounded space, unless a reader holds them', async () => {
    const store = await openStore(temporaryFolder(), { limits });
    store.snapshotWith(() => []);
    store.append([filler(0)]);
    store.log.switch();
    const from = store.log.end;
    const release = store.log.hold(from);
    for (let serial = 1; serial <= 9; serial++) store.append([filler(serial)]);
    store.checkpoint();
    expect(logged(store.folder).map(Number)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    release();
    store.checkpoint();
    expect(logged(store.folder).map(Number)).toEqual([8, 9]);
    expect(() => logged(store.folder, { from })).toThrow('no longer reaches back');
  });
});

describe('any log bytes give frames or a clear error', () => {
  function framesIn(folder: string, content: Buffer) {
    writeFileSync(logPath(folder), content);
    try {
      return [...readLog(folder)];
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      return [];
    }
  }

  test('a changed log never gives a frame that was not written', async () => {
    const folder = await crashed();
    const [good, written] = [readFileSync(logPath(folder)), [...readLog(folder)]];
    const edits = fc.tuple(fc.nat(good.length), fc.nat(40), fc.uint8Array({ maxLength: 40 }));
    const property = fc.property(edits, ([at, removed, added]) => {
      const frames = framesIn(folder, Buffer.concat([good.subarray(0, at), added, good.subarray(at + removed)]));
      expect(frames).toEqual(written.slice(0, frames.length));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('nor do arbitrary records under a right checksum crash the reader', async () => {
    const folder = await crashed();
    const head = readFileSync(logPath(folder)).subarray(0, HEADER_SIZE + 30);
    const codes = fc.constantFrom(0x06, 0x20, 0x37, 0x40, 0x50, 0x77);
    const property = fc.property(codes, fc.array(fc.constantFrom(0, 0, 0, 1, 255), { maxLength: 60 }), (code, body) => {
      const content = Buffer.from([...head, 0, 0, code, 0, 0, 0, body.length, ...body]);
      content.writeUInt32BE(content.length - HEADER_SIZE, HEADER_SIZE + 8);
      content.writeUInt32BE(crc32(content.subarray(HEADER_SIZE + 8)), HEADER_SIZE + 4);
      expect(framesIn(folder, content).length).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
