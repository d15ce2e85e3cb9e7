import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { deck } from '../../support/system.ts';
import { browsed, CLUB, onFiles, onSample } from '../site.ts';
import { User } from '../user.ts';

afterEach(() => vi.useRealTimers());

async function inWorkbench(files = CLUB) {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const site = await onFiles(files);
  await site.user.command('DLI 2', 'S CLUBALL');
  return site;
}

async function rename(user: User, name: string) {
  await user.enter({ Function: 'GHU', 'SSA 1': 'TEAM(TEAMID=OWLS)' });
  await user.enter({ Function: 'REPL' });
  return user.enter({ TEAMNAME: name });
}

describe('browsing', () => {
  it('decodes logical and concatenated segments, and shows bytes', async () => {
    const { user, test } = await onSample('orders');
    expect(await browsed(test, 'ITEMDB')).toMatch(/ITEMORD +ORDERKEY='\w{8}' {2}QUANTITY=\d+$/m);
    expect(await browsed(test, 'CUSTVIEW')).toMatch(/LINEITEM='(\w+)' {2}QUANTITY=\d+ {2}ITEMNO='\1'/);
    await user.command('DLI 1', 'S ITEMDB');
    expect(await user.pf(2)).toMatch(/ITEM +(?:[0-9A-F]{8} ){6}\.{3}/);
  });

  it('reads a large database in parts, and locates a root', async () => {
    const teams = Array.from({ length: 400 }, (_, i) => `T${100 + i},Team`).join('\n');
    const { user } = await onFiles({ ...CLUB, 'teams.csv': `TEAMID,TEAMNAME\n${teams}\n` });
    expect(await user.command('DLI 1', 'S CLUB', 'BOTTOM')).toContain('T399');
    expect(await user.pf(6)).toMatch(/Row 1 of 100.*T400/s);
    expect((await user.command('LOCATE T25')).match(/T\d{3}/)[0]).toBe('T250');
  });

  it('keeps out of a stopped database', async () => {
    const { test } = await onFiles(CLUB);
    await test.command('/STOP DB CLUB');
    expect(await browsed(test)).toContain('Database CLUB is stopped. /START DATABASE CLUB');
  });
});

describe('a call', () => {
  it('shows its status and meaning, the PCB, the I/O area and the position', async () => {
    const { user } = await inWorkbench();
    await user.enter({ Function: 'ISRT', 'SSA 1': 'team(teamid=OWLS) player' });
    await user.enter({ SHIRT: '07', GOALS: '1234' });
    expect([user.cursorLabel, user.message]).toEqual(['GOALS', expect.stringContaining('does not fit')]);
    await user.enter({ GOALS: '-12', '@5': 'note' });
    const found = await user.enter({ Function: 'GU', 'SSA 1': 'PLAYER(GOALS=-12&SHIRT>00)' });
    expect(found).toMatch(/Level 02 {2}Segment PLAYER {2}Key length 6 {2}Key 'OWLS07'.*GOALS=-12 {2}@5='note'/s);
    expect(found).toMatch(/On TEAM 'OWLS' > PLAYER '07'.*<PLAYER>/s);
    expect(await user.command('HEX')).toContain('F0F7012D 9596A385');
    expect(await user.enter({ 'SSA 1': 'TEAM(NOSUCH=1)' })).toContain('AK: An SSA names a field');
    expect(await user.enter({ Function: 'DLET' })).toContain('DJ: ');
  });

  it('can insert a path, and a segment of variable length', async () => {
    const dbd = CLUB['club.dbd']
      .replace('BYTES=8', 'BYTES=(80,6)')
      .replace('START=3', 'START=5')
      .replace('START=1,BYTES=2', 'START=3,BYTES=2');
    const { user } = await inWorkbench({ ...CLUB, 'club.dbd': dbd });
    await user.enter({ Function: 'ISRT', 'SSA 1': 'TEAM*D', 'SSA 2': 'PLAYER' });
    await user.enter({ TEAMID: 'ELKS' });
    await user.enter({ SHIRT: '01', '@7': 'ab' });
    await user.enter({ Function: 'GU', 'SSA 1': 'PLAYER*C(ELKS01)', 'SSA 2': '' });
    expect(await user.command('HEX')).toMatch(/ 0008F0F1 000C8182 +\*/);
  });

  it('sees the fields of a SENFLD where the PSB puts them', async () => {
    const psb = deck(
      'PCB TYPE=DB,NAME=CLUB,KEYLEN=4',
      'SENSEG NAME=TEAM',
      'SENFLD NAME=TEAMNAME,START=1',
      'SENFLD NAME=TEAMID,START=11',
      'PSBGEN PSBNAME=CLUBALL',
    );
    const { user } = await inWorkbench({ ...CLUB, 'cluball.psb': psb });
    expect(await user.enter()).toContain("TEAMNAME='Bats'  TEAMID='BATS'");
  });
});

describe('changes', () => {
  it('last over a crash once they are committed', async () => {
    const { user, test } = await inWorkbench();
    await rename(user, 'Kept');
    await user.pf(5);
    await rename(user, 'Lost');
    await test.restart('crash');
    expect(await browsed(test)).toContain("'Kept'");
  });

  it.each([
    ['PF6', (user) => user.pf(6)],
    ['PF3', async (user) => (await user.pf(3)) && user.confirm()],
    ['a jump', (user) => user.command('=IMF')],
    ['a dropped line', (user) => user.terminal.disconnect()],
    ['a cancelled region', (_, test) => test.command(`/STOP REGION ${test.scheduler.schedulings[0].region.id} CANCEL`)],
  ])('are rolled back by %s, and their locks freed', async (_, leave) => {
    const { user, test } = await inWorkbench();
    await rename(user, 'Lost');
    await leave(user, test);
    const other = await User.at(test);
    await other.command('DLI 2', 'S CLUBALL');
    expect(await other.enter({ Function: 'GHU', 'SSA 1': 'TEAM(TEAMID=OWLS)' })).toContain("TEAMNAME='Owls'");
  });

  it('hold a lock, and a call that meets it says who has it', async () => {
    const { user, test } = await inWorkbench();
    await rename(user, 'Mine');
    const other = await User.at(test);
    await other.command('DLI 2', 'S CLUBALL');
    const answer = other.enter({ Function: 'GU', 'SSA 1': 'TEAM(TEAMID=OWLS)' });
    while (!test.scheduler.schedulings.some(({ wait }) => wait?.for === 'lock')) await new Promise(setImmediate);
    vi.advanceTimersByTime(1000);
    expect(await answer).toContain('waits for record OWLS of CLUB, held by CLUBALL in region');
  });

  it('hold /DBRECOVERY up in sight of both sides, and for 30 idle seconds at most', async () => {
    const { user, test } = await inWorkbench();
    await rename(user, 'Lost');
    await test.command('/DBR DB CLUB');
    expect(test.console).toContain('/DBR of CLUB waits for CLUBALL in region');
    expect(await user.command('HEX')).toContain('The operator is waiting for CLUB');
    vi.advanceTimersByTime(29_000);
    await test.quiet();
    expect(test.console).not.toContain('DFS0488I');
    vi.advanceTimersByTime(1000);
    await test.quiet();
    expect(test.console).toMatch(/DFS0488I.*CLUB/);
    expect(await user.pf(5)).toContain('your work since the last commit is rolled');
    expect(await user.enter({ Function: 'GN' })).toContain('Status BA: database CLUB is stopped');
  });
});

it('saves the calls as a DFSDDLT0 script with compares, in the documented columns', async () => {
  const { user, dataFolder } = await inWorkbench();
  await rename(user, 'Hawks');
  await user.pf(9);
  await user.enter({ 'Script name': 'CHECK' });
  expect(
    readFileSync(join(dataFolder, 'datasets', 'check.ddlt0'), 'utf8')
      .split('\n')
      .slice(2),
  ).toEqual([
    'L        GHU   TEAM    (TEAMID  = OWLS)',
    'E   01    TEAM     0004OWLS',
    'E   0014 DATA  OWLSOwls',
    'L        REPL',
    'L   0014 DATA  OWLSHawks',
    'E   01    TEAM     0004OWLS',
    'L        ROLB',
    '',
  ]);
});

it('shows the options that SENSEGs add to a PCB, and lists the PCBs', async () => {
  const psb = deck(
    'PCB TYPE=DB,NAME=CLUB,PROCOPT=G,KEYLEN=6',
    'SENSEG NAME=TEAM',
    'SENSEG NAME=PLAYER,PARENT=TEAM,PROCOPT=GI',
    'PSBGEN PSBNAME=CLUBALL',
  );
  const { user } = await onFiles({ ...CLUB, 'cluball.psb': psb });
  for (const list of ['IMF 2', '=DLI.2']) expect(await user.command(list)).toContain('CLUB(G+I)');
  await user.command('S CLUBALL');
  expect(await user.enter({ PCB: '?' })).toContain('Type the number of a PCB: 1 CLUB.');
  expect(await user.enter({ PCB: 'CLUB' })).toContain("TEAMID='BATS'");
});
