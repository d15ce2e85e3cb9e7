import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Runtimes } from '../../src/programs/languages/runtimes.ts';
import { writeTemplate } from '../../src/system/application/template.ts';
import { LiveChange } from '../../src/system/lifecycle/live-change.ts';
import { startOn, temporaryFolder } from '../support/system.ts';

/** The starter application, running, with its screen shown. */
async function start(options = {}) {
  const folder = temporaryFolder();
  writeTemplate('typescript', folder);
  const system = await startOn([folder], options);
  const live = new LiveChange(system.system);
  onTestFinished(() => live.close());
  const terminal = await system.terminal();
  await terminal.enter('PART');
  const save = async (name, from, to, expected) => {
    writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(from, to));
    await expect.poll(() => terminal.text, { timeout: 30_000 }).toContain(expected);
  };
  return { terminal, save, folder };
}

describe('saving a file while the system runs', () => {
  it.each([
    ['part.mfs', 'STOCK ROOM', 'WAREHOUSE1'],
    ['partpgm.ts', 'Type a part number', 'Say which part'],
  ])('puts %s to use', async (name, from, to) => {
    const { terminal, save } = await start();
    await save(name, from, to, `Online change: ${name} is now in use.`);
    expect(await terminal.enter('PART')).toContain(to);
  });

  it('follows a file into a new folder', async () => {
    const { terminal, save, folder } = await start();
    mkdirSync(join(folder, 'formats'));
    renameSync(join(folder, 'part.mfs'), join(folder, 'formats', 'moved.mfs'));
    await expect.poll(() => terminal.text, { timeout: 30_000 }).toContain('now in use');
    await save('formats/moved.mfs', 'STOCK ROOM', 'WAREHOUSE1', 'Online change: moved.mfs is now in use.');
    expect(await terminal.enter('PART')).toContain('WAREHOUSE1');
  });

  it('applies a definition while the programs are still being compiled', async () => {
    const runtime = new Runtimes([]);
    onTestFinished(() => runtime.close());
    const stage = vi.spyOn(runtime, 'stage').mockReturnValue(new Promise(() => {}));
    const { save } = await start({ runtime });
    await expect.poll(() => stage.mock.calls.length, { timeout: 30_000 }).toBe(1);
    await save('part.mfs', 'STOCK ROOM', 'WAREHOUSE1', 'Online change: part.mfs is now in use.');
  });

  it('defines a new transaction', async () => {
    const { terminal, save } = await start();
    await save('stage1.asm', /$/, '         TRANSACT CODE=ITEM,MSGTYPE=(,RESPONSE)\n', 'is now in use');
    expect(await terminal.enter('ITEM B100')).toContain('Bolt, M6 x 30');
  });

  it.each([
    ['part.mfs', 'POS=(1,36)', 'POS=(99,36)', /part\.mfs:7:/],
    ['partpgm.ts', 'const MOST', 'const = MOST', /partpgm\.ts:6:7/],
  ])('shows an error in %s, and keeps the old version', async (name, from, to, place) => {
    const { terminal, save } = await start();
    await save(name, from, to, 'The old version stays');
    expect(terminal.text.replace(/\s+/g, '')).toMatch(place);
    expect(await terminal.enter('PART B100')).toContain('Bolt, M6 x 30');
  });
});
