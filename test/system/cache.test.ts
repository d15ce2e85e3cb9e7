import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Cache } from '../../src/base/files/cache.ts';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { PtySession } from '../support/pty.ts';
import { temporaryFolder } from '../support/system.ts';

/** The cache of a run that starts well after its files were written. */
function site(readAt = Date.now() + 60_000) {
  const folder = temporaryFolder({ maker: 'code', source: 'one' });
  const [entries, maker, source] = ['cache', 'maker', 'source'].map((name) => join(folder, name));
  const cache = new Cache(entries, maker);
  const keep = () => cache.set('name', new Map([['a', 1]]), [source], readAt);
  return { folder, entries, maker, source, cache, keep };
}

describe('the cache', () => {
  test('gives back what was kept under a name', () => {
    const { cache, keep } = site();
    keep();
    expect(cache.get('name')).toEqual(new Map([['a', 1]]));
    expect(cache.get('other')).toBeUndefined();
  });

  test.each(['source', 'maker'])('notices an edit to the %s that keeps its size and date', async (which) => {
    const { entries, maker, keep, [which]: file } = site();
    utimesSync(file, 1000, 1000);
    keep();
    await sleep(25);
    writeFileSync(file, 'x'.repeat(statSync(file).size));
    utimesSync(file, 1000, 1000);
    expect(new Cache(entries, maker).get('name')).toBeUndefined();
  });

  test('keeps an entry whose source is written again as it was', async () => {
    const { cache, keep, source } = site();
    keep();
    await sleep(25);
    writeFileSync(source, 'one');
    expect(cache.get('name')).toEqual(new Map([['a', 1]]));
  });

  test('notices a file that appears where there was none', () => {
    const { cache, folder } = site();
    cache.set('name', 1, [join(folder, 'later')]);
    expect(cache.get('name')).toBe(1);
    writeFileSync(join(folder, 'later'), '');
    expect(cache.get('name')).toBeUndefined();
  });

  test('keeps nothing from a file that changed during the run', () => {
    const { cache, keep } = site(Date.now() - 1000);
    keep();
    expect(cache.get('name')).toBeUndefined();
  });

  test('takes an entry with any byte damaged, or cut short, for missing', () => {
    const { cache, keep, entries } = site();
    keep();
    const file = join(entries, readdirSync(entries)[0]);
    const bytes = readFileSync(file);
    for (let at = 0; at < bytes.length; at++) {
      for (const damaged of [bytes.with(at, bytes[at] ^ 1), bytes.subarray(0, at)]) {
        writeFileSync(file, damaged);
        expect(cache.get('name')).toBeUndefined();
      }
    }
  });

  test('does without a folder that it cannot write', () => {
    const { cache, keep, entries } = site();
    writeFileSync(entries, 'a file is in the way');
    keep();
    expect(cache.get('name')).toBeUndefined();
  });

  test('drops its oldest entries beyond 3,000, and beyond 256 MB', () => {
    const { cache, entries, maker } = site();
    mkdirSync(entries);
    for (let i = 0; i < 3005; i++) writeFileSync(join(entries, `old${i}`), '');
    cache.set('name', 1);
    expect(readdirSync(entries)).toHaveLength(3000);
    writeFileSync(join(entries, 'large'), '');
    truncateSync(join(entries, 'large'), 256 * 1024 * 1024);
    for (const name of readdirSync(entries)) if (name !== 'large') utimesSync(join(entries, name), 1000, 1000);
    utimesSync(join(entries, 'large'), 2000, 2000);
    new Cache(entries, maker).set('newest', 2);
    expect([cache.get('newest'), readdirSync(entries).length]).toEqual([2, 1]);
  });
});

describe('the samples', () => {
  test('show each edit at the next start of the command', async () => {
    const folder = temporaryFolder({ 'package.json': '{ "type": "module" }' });
    for (const part of ['dist', 'screens', 'mfs/system', 'samples/education', 'mfs/education', 'programs/education']) {
      cpSync(packagePath(part), join(folder, part), { recursive: true });
    }
    symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'));
    mkdirSync(join(folder, 'home'));
    const edit = (file: string, from: string, to: string) =>
      writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
    const expectOnList = async (text: string) => {
      const env = { HOME: join(folder, 'home') };
      const session = new PtySession(process.execPath, ['dist/imslab.js'], { cwd: folder, env });
      await session.waitFor('Education');
      session.type('EDULIST\r');
      await session.waitFor(text);
      session.press('Ctrl-C');
      expect(await session.waitForExit()).toBe(0);
    };
    await sleep(25);
    await expectOnList('More:');
    expect(readdirSync(join(folder, 'home/.cache/imslab/start')).length).toBeGreaterThan(1);
    edit('programs/education/paging.ts', 'More:', 'Rest:');
    await expectOnList('Rest:');
    edit('mfs/education/course-list.mfs', 'Course list', 'Course roll');
    await expectOnList('Course roll');
  });
});
