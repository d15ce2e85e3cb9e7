import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hashPassword } from '../../src/operations/security/password.ts';
import { changeUsers, usersFileIn } from '../../src/operations/security/users.ts';
import { temporaryFolder } from '../support/system.ts';
import { browsed, CLUB, onFiles } from './site.ts';
import { User } from './user.ts';

const REFUSAL = "needs the local terminal or the administrator's role";

describe('a remote terminal with no role', () => {
  it('may draft, browse and read, but not generate, submit or update', async () => {
    const { test, folder, dataFolder } = await onFiles(CLUB);
    const user = await User.at(test, { remoteAddress: '192.0.2.1' });
    await user.command('IMF 1', 'S CLUB', 'S PLAYER');
    await user.enter({ Bytes: '9', 'WHAT NEXT': 'GENERATE' });
    expect(await user.enter({ 'Save and install': 'YES' })).toContain(REFUSAL);
    expect(await user.command('=2', 'D CLUBALL')).toContain(REFUSAL);
    await user.command('=IUG.3.3');
    await user.enter({ Databases: 'CLUB' });
    for (const key of [2, 5, 6]) expect(await user.pf(key)).toContain(REFUSAL);
    expect(await user.command('/DBR DB CLUB')).toContain('DFS093');
    await user.command('=DLI.2', 'S CLUBALL');
    expect(await user.enter()).toContain("TEAMID='BATS'");
    for (const func of ['GHN', 'ISRT', 'REPL', 'DLET', 'FLD'])
      expect(await user.enter({ Function: func })).toContain(REFUSAL);
    expect(await user.command('SAVE MINE')).toContain(REFUSAL);

    expect(readFileSync(join(folder, 'club.dbd'), 'utf8')).toBe(CLUB['club.dbd']);
    expect(readdirSync(dataFolder)).not.toContain('datasets');
    expect(await browsed(test)).toContain('OWLS');
  });
});

it('goes by the role under sign-on, keeps a profile for each user, and ends with /SIGN OFF', async () => {
  const dataFolder = temporaryFolder();
  const password = await hashPassword('test-only');
  changeUsers(usersFileIn(dataFolder), () => [
    { id: 'OLGA', role: 'operator', password },
    { id: 'ADA', role: 'administrator', password },
  ]);
  const { test } = await onFiles(CLUB, { signOn: true, dataFolder });
  const submitAs = async (USERID: string) => {
    const user = await User.at(test, { remoteAddress: '192.0.2.1' });
    await user.enter({ 'USERID:': USERID, 'PASSWORD:': 'test-only' });
    await user.press({ name: 'clear' });
    await user.press({ name: 'type', text: 'IUG 2.4' });
    await user.enter();
    await user.enter();
    return { user, answer: await user.pf(5) };
  };
  expect((await submitAs('OLGA')).answer).toContain(REFUSAL);
  const { user, answer } = await submitAs('ADA');
  expect(answer).toContain('ENDED RC=00');
  expect(readdirSync(join(dataFolder, 'profiles')).sort()).toEqual(['user-ADA.json', 'user-OLGA.json']);
  expect(await user.command('/SIGN OFF')).toContain('USERID:');
});

describe('a typed name', () => {
  const PATHS = ['../X', '/tmp/x', '..', 'A/../../B', 'C:\\X', '~/x', '$(id)', 'A;B', '`id`'];

  it('is refused where it could be a path or a command', async () => {
    const { user, folder } = await onFiles(CLUB);
    const tryEach = async (label: string, names: string[], given = {}) => {
      const { panel } = user;
      for (const name of names) {
        await user.enter({ ...given, [label]: name });
        expect([name, user.panel, user.cursorLabel]).toEqual([name, panel, label]);
      }
    };
    const short = PATHS.filter(({ length }) => length <= 8);
    await user.command('IMF 1', 'NEW');
    await tryEach('Database name', short);
    await user.command('=IUG.2.1');
    await tryEach('Output file', [...PATHS, 'NUL', 'con.txt', 'log/x'], { Database: 'CLUB' });
    await tryEach('Job name', short, { 'Output file': '' });
    await user.command('=1');
    await tryEach('Input files', [...PATHS, '.imslab/x'], { Database: 'CLUB' });
    await user.command('=DLI.2', 'S CLUBALL');
    await user.enter();
    for (const name of PATHS) expect(await user.command(`SAVE ${name}`)).toContain('is not a name');
    expect(readdirSync(folder).sort()).toEqual(Object.keys(CLUB).sort());
  });

  it('that is a device on Windows gets a plain file', async () => {
    const { user, folder } = await onFiles(CLUB);
    await user.command('IMF 2', 'C CLUBALL');
    await user.enter({ 'New name': 'NUL' });
    await user.command('G NUL');
    await user.enter({ 'Save and install': 'YES' });
    expect(readdirSync(folder)).toContain('nul_.psb');
  });

  it('does not lead out through a link', async () => {
    const { user, folder } = await onFiles(CLUB);
    const outside = temporaryFolder({ 'other.csv': 'TEAMID\nELKS\n' });
    symlinkSync(outside, join(folder, 'psb'), 'junction');
    await user.command('IMF 2', 'C CLUBALL');
    await user.enter({ 'New name': 'SECOND' });
    await user.command('G SECOND');
    await user.enter({ 'Save and install': 'YES' });
    expect(readdirSync(outside)).toEqual(['other.csv']);
    await user.command('=IUG.1');
    expect(await user.enter({ Database: 'CLUB', 'Input files': 'psb/other.csv' })).toContain('leads outside');
  });
});
