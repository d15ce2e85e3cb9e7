import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { contents, openStore, temporaryFolder, texts } from './fixtures.ts';
import { seeded } from './seeded.ts';

// The bundle lies under node_modules so that it finds lmdb.
const BUILD = fileURLToPath(new URL(`../../../node_modules/.cache/store-test-${process.pid}`, import.meta.url));
const CHILD = join(BUILD, 'child.mjs');

beforeAll(() => {
  mkdirSync(BUILD, { recursive: true });
  const entryPoints = [fileURLToPath(new URL('child.ts', import.meta.url))];
  buildSync({ entryPoints, outfile: CHILD, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
});
afterAll(() => rmSync(BUILD, { recursive: true, force: true }));

function start(...args: string[]) {
  const child = spawn(process.execPath, [CHILD, ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
  });
  return { child, ended: once(child, 'close'), lines: () => output.split('\n').slice(0, -1) };
}

test('after SIGKILL, each acknowledged transfer is there once and none is there in part', async () => {
  const folder = temporaryFolder();
  const random = seeded(7);
  const acknowledged: string[] = [];
  for (let round = 0; round < Number(process.env.STORE_KILLS ?? 6); round++) {
    const { child, ended, lines } = start(folder, 'transfer', String(round));
    // Every third kill aims at the restart that follows the kill before it.
    if (round % 3 === 1) await sleep(50 + random(150));
    else await once(child.stdout, 'data').then(() => sleep(random(120)));
    child.kill('SIGKILL');
    expect(await ended).toEqual([null, 'SIGKILL']);
    acknowledged.push(...lines());
    if (round % 3 === 0) continue;

    const store = await openStore(folder);
    const transfers = contents(store, 'TO');
    const debited = Object.values(contents(store, 'FROM')).reduce((sum, balance) => sum - Number(balance), 0);
    expect(acknowledged.filter((id) => transfers[id] !== '1')).toEqual([]);
    expect(debited).toBe(Object.keys(transfers).length);
    expect(texts(store.restart.records).sort()).toEqual(Object.keys(transfers));
    await store.close();
  }
  expect(acknowledged.length).toBeGreaterThan(0);
}, 600_000);

test('a second process is told who has the folder, until that one is killed', async () => {
  const folder = temporaryFolder();
  const { child, ended } = start(folder, 'transfer', '0');
  await once(child.stdout, 'data');
  await expect(openStore(folder)).rejects.toThrow(`in use by process ${child.pid} (imslab serve) since 2`);
  child.kill('SIGKILL');
  await ended;
  expect((await openStore(folder)).restart.kind).toBe('emergency');
});

test.each(['exit', 'run out of work'])('a process that never closes its store can %s', async (mode) => {
  const folder = temporaryFolder();
  expect(await start(folder, mode).ended).toEqual([0, null]);
  const store = await openStore(folder);
  expect(contents(store, 'TO')).toEqual({ committed: '1' });
  expect(store.databases.state('HALF')).toBe('new');
  expect(readdirSync(join(folder, 'databases')).filter((name) => name.startsWith('HALF'))).toEqual([]);
});
