import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { checkExposure } from '../../../src/cli/listen.ts';
import { runCommandLine } from '../../../src/cli/program.ts';
import { isPasswordOf, Throttle } from '../../../src/operations/security/password.ts';
import { readUsers, usersFileIn } from '../../../src/operations/security/users.ts';
import { temporaryFolder } from '../../support/system.ts';

async function user(folder, words, input = '') {
  let output = '';
  const sink = { write: (text) => (output += text) };
  const context = { stdin: Readable.from([input]), stdout: sink, stderr: sink, env: {}, cwd: folder, fail() {} };
  await runCommandLine(['user', ...words.split(' '), '--app', folder, '--data', folder], context);
  return output;
}

describe('imslab user', () => {
  it('keeps salted hashes in a file that only its owner can read', async () => {
    const folder = temporaryFolder();
    const file = usersFileIn(folder);
    await user(folder, 'add ann --role operator', 'open sesame\r\n');
    await user(folder, 'add bob --transactions edu*,ordinq', 'other');
    await user(folder, 'password bob', 'open sesame');
    expect(await user(folder, 'list')).toMatch(/^ANN +operator +\*\nBOB +user +EDU\*,ORDINQ\n$/);
    const [ann, bob] = readUsers(file);
    expect(ann.password.hash).not.toBe(bob.password.hash);
    expect(await Promise.all([ann, bob].map(({ password }) => isPasswordOf(password, 'open sesame')))).toEqual([
      true,
      true,
    ]);
    expect(readFileSync(file, 'utf8')).not.toContain('sesame');
    expect(statSync(file).mode & 0o777).toBe(0o600);
    await expect(user(folder, 'add ann', 'x')).rejects.toThrow('exists already');
    await user(folder, 'remove ann');
    expect(readUsers(file).map(({ id }) => id)).toEqual(['BOB']);
  });

  it.each([
    ['add 9lives', 'x', 'A user ID has'],
    ['add ann', '', 'No password'],
    ['add ann', '\n', 'empty'],
    ['add ann', 'caf\u00e9', 'ASCII'],
    ['remove ann', '', 'no user ANN'],
  ])('refuses %s with %j', async (words, input, reason) => {
    await expect(user(temporaryFolder(), words, input)).rejects.toThrow(reason);
  });

  it('leaves a file of a newer format alone', async () => {
    const folder = temporaryFolder();
    writeFileSync(usersFileIn(folder), '{"format":2}');
    await expect(user(folder, 'add ann', 'x')).rejects.toThrow('newer imslab');
    expect(readFileSync(usersFileIn(folder), 'utf8')).toBe('{"format":2}');
  });
});

describe('the throttle', () => {
  const attempt = (keys, check) => ({ keys, check, isWanted: () => true });

  it('checks one at a time, holds back a second guess, and lets others by', async () => {
    const throttle = new Throttle(30_000);
    const events = [];
    const check = (name, passes) => async () => {
      events.push(`${name} starts`);
      await new Promise(setImmediate);
      events.push(`${name} ends`);
      return passes;
    };
    const first = throttle.run(attempt(['here', 'ann'], check('first', false)));
    const held = [
      ['here', 'bob'],
      ['there', 'ann'],
    ].map((keys) => throttle.run(attempt(keys, check('held', true))));
    expect(await throttle.run(attempt(['there', 'bob'], check('other', true)))).toBe(true);
    throttle.close();
    expect(await Promise.all([first, ...held])).toEqual([false, false, false]);
    expect(events).toEqual(['first starts', 'first ends', 'other starts', 'other ends']);
  });

  it('doubles the wait with each failure', async () => {
    const throttle = new Throttle(10);
    const started = performance.now();
    for (let i = 0; i < 5; i++) await throttle.run(attempt(['here'], async () => false));
    expect(performance.now() - started).toBeGreaterThanOrEqual(10 + 20 + 40 + 80);
  });
});

describe('the decision to listen', () => {
  it.each(['0.0.0.0', '::', '192.0.2.1'])('needs sign-on for %s', (address) => {
    expect(() => checkExposure(address, false)).toThrow('--sign-on');
    expect(() => checkExposure(address, true)).not.toThrow();
  });

  it.each(['127.0.0.1', '127.8.9.10', '::1'])('needs none for %s', (address) => {
    expect(() => checkExposure(address, false)).not.toThrow();
  });
});
