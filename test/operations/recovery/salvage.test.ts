import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Store } from '../../../src/db/store/store.ts';
import { salvage } from '../../../src/operations/recovery/salvage.ts';
import { imslab } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';
import { BANK } from './rig.ts';

const owner = { pid: process.pid, command: 'test' };

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name), 'base64')]);

test.each([[['control.json']], [['log']], [['control.json', 'log']]])(
  'a folder that has lost %j is refused, untouched, with the way out',
  async (lost) => {
    const folder = temporaryFolder();
    const store = await Store.open({ folder, owner });
    store.databases.create([{ name: 'A', description: '' }]).commit();
    await store.close();
    for (const name of lost) rmSync(join(folder, name), { recursive: true });
    const before = contentsOf(folder);
    await expect(Store.open({ folder, owner })).rejects.toThrow(/is missing[\s\S]*imslab db salvage/);
    expect(contentsOf(folder)).toEqual(before);
  },
);

test('a salvage that is stopped leaves nothing that could pass for a data folder', async () => {
  const [from, to] = [temporaryFolder(), temporaryFolder()];
  const store = await Store.open({ folder: from, owner });
  store.databases.create([{ name: 'A', description: '' }]).commit();
  await store.close();
  await expect(salvage({ from, to, owner, list: () => {}, signal: AbortSignal.abort() })).rejects.toThrow('stopped');
  expect(readdirSync(to)).toEqual([]);
});

test('salvage brings the sound databases to a new folder, in which a damaged one stays lost', async () => {
  const cwd = temporaryFolder({ 'orders.txt': 'O1 A B 1\nO2 A B 10\n' });
  const run = (line, data) => imslab([...line.split(' '), '--app', BANK, '--data', data], { cwd });
  const posting = 'run posting --dd ORDERS=orders.txt --dd REPORT=report.txt';
  const old = join(cwd, 'old');
  await run(posting, 'old');
  for (const name of ['control.json', 'log']) rmSync(join(old, name), { recursive: true });
  cpSync(join(old, 'databases', 'ACCOUNTS.db'), join(old, 'databases', 'NOTES.db'));
  truncateSync(join(old, 'databases', 'NOTES.db'), 5000);
  writeFileSync(join(old, 'users.json'), '{ "format": 1, "users": [] }');
  const before = contentsOf(old);

  expect(await run('db salvage .', 'old')).toMatchObject({ code: 2, stderr: expect.stringContaining('new or empty') });
  expect(await run('db salvage new', 'old')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/ACCOUNTS is salvaged.\nENTRYIX is salvaged.\n.*NOTES.db is damaged/),
  });
  expect(contentsOf(old)).toEqual(before);
  expect(existsSync(join(cwd, 'new', 'users.json'))).toBe(true);
  await run(posting, 'new');
  expect((await run('db dump accounts', 'new')).stdout).toContain("NAME='A'  BALANCE='     -22'");
  expect((await run('db verify', 'new')).stdout).toMatch(
    /ACCOUNTS: no faults.\nENTRYIX: no faults.\n.*NOTES cannot be/,
  );
});
