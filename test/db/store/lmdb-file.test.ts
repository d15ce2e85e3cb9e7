import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LmdbFile } from '../../../src/db/store/database/lmdb-file.ts';

const END = Buffer.of(2);
const keyOf = (number: number) => Buffer.of(1, number >> 8, number & 0xff);

function newFile() {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-lmdb-'));
  const file = new LmdbFile(join(folder, 'test.db'), { durable: false });
  onTestFinished(() => {
    file.close();
    rmSync(folder, { recursive: true });
  });
  return file;
}

test.each([false, true])('values of any size stay whole after later reads and writes (committed: %s)', (commits) => {
  const file = newFile();
  const values = [0, 1, 87, 4095, 4096, 16_383, 16_384, 16_385, 40_000, 300_000].map((size, i) =>
    Buffer.alloc(size, i),
  );
  for (const [i, value] of values.entries()) file.write(keyOf(i), value);
  if (commits) file.commit();
  const got = values.map((_, i) => file.get(keyOf(i)));
  const scanned = values.map((_, i) => file.first(keyOf(i), END)?.value);
  for (const [i, value] of values.entries()) file.write(keyOf(i), Buffer.alloc(value.length, 0xff));
  file.commit();
  file.close();
  expect(values.filter((value, i) => !(got[i]?.equals(value) && scanned[i]?.equals(value)))).toEqual([]);
});

test('a sweep does not go on in what an abort has dropped', () => {
  const file = newFile();
  for (const number of [0, 1, 2, 3]) file.write(keyOf(number), Buffer.of(number));
  file.first(keyOf(0), END);
  expect(file.first(keyOf(1), END)?.value).toEqual(Buffer.of(1));
  file.abort();
  expect(file.first(keyOf(2), END)).toBeUndefined();
});
