// format-1/ is a data folder as format version 1 left it after a crash. Every later version must open it, so it is
// never made again.
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { readLog } from '../../../src/db/store/log/files.ts';
import { begin, contents, openStore, record, temporaryFolder } from './fixtures.ts';

const FIXTURE = fileURLToPath(new URL('format-1', import.meta.url));

test('a folder of format 1 restarts with all its data', async () => {
  const folder = temporaryFolder();
  cpSync(FIXTURE, folder, { recursive: true });
  const store = await openStore(folder);
  expect(store.restart).toEqual({ kind: 'emergency', records: [record('queued', 0x01), record('reply', 0x03)] });
  expect(contents(store, 'PAY#1')).toEqual({
    kept: 'loaded',
    saved: 'before the checkpoint',
    replaced: 'after the checkpoint',
  });
  expect(store.databases.description('PAY#1')).toBe('fingerprint');
  expect(begin(store).table('PAY#1', 'update').nextId()).toBe(3);
});

test('its log can be read, archived and online', () => {
  const commits = [...readLog(FIXTURE)].filter((frame) => frame.sync);
  const identity = { program: 'PAYROLL', transaction: 'PAY', region: 2, batch: false };
  const time = new Date('2026-01-02T03:04:05Z');
  expect(commits).toMatchObject([1, 2].map((unit) => ({ time, sync: { unit, ...identity } })));
});
