import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CLUB, onFiles, onSample } from '../site.ts';
import { User } from '../user.ts';

describe('moving about', () => {
  it('takes options, jumps, PF3 and PF4', async () => {
    const { user } = await onFiles(CLUB);
    const panelAfter = async (step: Promise<string>) => (await step) && user.panel;
    expect(await panelAfter(user.command('IUG', '2.1'))).toBe('IUG/UNLOAD');
    expect(await panelAfter(user.pf(3))).toBe('IUG/REORG');
    expect(await panelAfter(user.command('=3.3'))).toBe('IUG/RECOVER');
    expect(await panelAfter(user.pf(16))).toBe('IUG/MENU');
    expect(await panelAfter(user.command('=IMF.2'))).toBe('IMF/LIST');
    expect(await user.command('=X')).toContain('IMS on a laptop');
  });

  it('takes a jump that is typed over a field, and keeps what the field held', async () => {
    const { user } = await onFiles(CLUB);
    await user.command('IUG 4.1');
    await user.enter({ Database: 'CLUB', PSB: 'NOSUCH' });
    await user.enter({ Database: '=5 B' });
    expect(user.panel).toBe('IUG/JOBS');
    await user.command('=4.1');
    expect(user.valueOf('Database')).toBe('CLUB');
  });

  it('stops a jump where it goes wrong, and leaves a mistyped command to be mended', async () => {
    const { user } = await onFiles(CLUB);
    await user.command('IUG', '3.9.1');
    expect([user.panel, user.message]).toEqual(['IUG/RECOVERY', expect.stringContaining('9 is not an option')]);
    await user.command('recovre');
    expect([user.valueOf('Option'), user.message]).toEqual([
      'recovre',
      expect.stringContaining('Did you mean RECOVER?'),
    ]);
  });

  it('scrolls, finds, and puts the cursor on a bad line command', async () => {
    const teams = Array.from({ length: 40 }, (_, i) => `T${100 + i},Team`).join('\n');
    const { user } = await onFiles({ ...CLUB, 'teams.csv': `TEAMID,TEAMNAME\n${teams}\n` });
    expect(await user.command('DLI 1', 'S CLUB')).toContain('Row 1 of 40');
    expect(await user.pf(8)).toMatch(/Row 17 of 40.*T116/s);
    expect(await user.command('FIND t133')).toContain('Row 34 of 40');
    await user.mark('T135', 'Q').enter();
    expect(user.message).toContain('Q is not a line command here. Type S.');
    expect(user.terminal.screen.rows[user.terminal.screen.cursor.row]).toMatch(/^ Q .*T135/);
    expect(await user.mark('T135', 'S').enter()).toMatch(/TEAMID +1 +4 +C +SEQ +T135/);
  });

  it('survives any keys and commands, and leaves no region behind', async () => {
    const { test } = await onFiles(CLUB);
    const words = '1 2 3 5 7 =1 =2.1 =DLI.2 =IUG.3.1 =IMF.1 NEW . .. = FIND constructor __proto__ LOCATE SAVE'.split(
      ' ',
    );
    const step = fc.oneof(
      fc.integer({ min: 1, max: 12 }),
      fc.constantFrom(...words, '', 'S CLUB', 'S CLUBALL', 'A TEAM'),
    );
    const user = await User.at(test);
    await user.command('IMF');
    for (const one of fc.sample(step, { seed: 7, numRuns: 250 })) {
      if (!user.text.includes('PF4=Return')) await user.command('IMF');
      await (typeof one === 'number' ? user.pf(one) : user.command(one));
      expect(user.text).toMatch(/Command ===>|Option {2}===>/);
    }
    user.terminal.disconnect();
    await test.quiet();
    expect(test.scheduler.schedulings).toEqual([]);
  });
});

describe('an entry panel', () => {
  it('keeps a bad value up with the cursor on it', async () => {
    const { user } = await onFiles(CLUB);
    await user.command('IUG 3.3');
    await user.enter({ Databases: 'club', 'To time': '25:00' });
    expect([user.panel, user.cursorLabel, user.valueOf('To time')]).toEqual(['IUG/RECOVER', 'To time', '25:00']);
    expect(user.message).toContain("'25:00' is not a time");
    await user.enter({ 'To time': '', 'Apply log': 'MAY' });
    expect([user.cursorLabel, user.message]).toEqual(['Apply log', 'MAY is not a choice here. Type YES or NO.']);
  });

  it('has its defaults filled in, and kept over a restart for that user alone', async () => {
    const { user, restart, test } = await onFiles();
    await user.command('IMF 1', 'NEW ONE');
    expect(user.valueOf('Access')).toBe('HIDAM');
    await user.enter({ Access: 'HDAM' });
    const again = await restart();
    const remote = await User.at(test, { remoteAddress: '192.0.2.1', lterm: 'LOCAL' });
    for (const one of [again, remote]) await one.command('IMF 1', 'NEW TWO');
    expect([again.valueOf('Access'), remote.valueOf('Access')]).toEqual(['HDAM', 'HIDAM']);
  });

  it.each(
    [
      ...'1 2.1 2.2 2.3 2.4 3.1 3.2 3.3 3.4 3.5 4.1 4.2'.split(' ').map((option) => [`IUG ${option}`]),
      ...['CLUB', 'TEAM', 'GOALS'].map((name) => ['IMF 1', 'S CLUB', `S ${name}`]),
      ...['CLUB', 'TEAM', 'CLUBALL'].map((name) => ['IMF 2', 'S CLUBALL', `S ${name}`]),
      ['IMF 3', 'NEW'],
    ].map((commands) => [commands]),
  )('has help of its own, and the typing survives it: %j', async (commands) => {
    const { user } = await onFiles(CLUB);
    await user.command(...commands);
    await user.press({ name: 'type', text: 'Z' });
    const typed = [user.text, user.terminal.screen.cursor];
    expect(await user.pf(1)).toMatch(/Help: (?!Using the panels)/);
    expect([await user.pf(3), user.terminal.screen.cursor]).toEqual(typed);
    expect(user.terminal.screen.rows[23].slice(57).trim()).toBe('');
  });
});

describe('stored data', () => {
  it('can be displayed and deleted', async () => {
    const { user } = await onFiles(CLUB);
    await user.command('IUG 3.1');
    await user.enter({ Databases: 'CLUB' });
    await user.command('=8');
    expect(await user.mark('defaults iug/copy', 'S').enter()).toContain('DBD = CLUB');
    await user.pf(3);
    await user.mark('unfinished IUG copy', 'D').enter();
    expect(await user.confirm()).not.toMatch(/^ +unfinished/m);
    await user.command('PURGE');
    await user.confirm();
    await user.command('=3.1');
    expect(user.valueOf('Databases')).toBe('');
  });

  it('sets a damaged file aside, and leaves one of a later release alone', async () => {
    const { user, dataFolder } = await onFiles(CLUB);
    const [folder, file] = [join(dataFolder, 'profiles'), join(dataFolder, 'profiles', 'local.json')];
    await user.command('IUG 3.1');
    await user.enter({ Databases: 'CLUB' });
    expect(JSON.parse(readFileSync(file, 'utf8')).version).toBe(1);
    writeFileSync(file, '{"version":');
    await user.command('=3.1');
    expect([user.panel, readdirSync(folder)]).toEqual(['IUG/COPY', ['local.json.damaged']]);
    writeFileSync(file, '{"version":2}');
    await user.enter({ Databases: 'CLUB' });
    expect(user.text).toMatch(/later\s+release/);
    expect(readFileSync(file, 'utf8')).toBe('{"version":2}');
  });
});

it('marks a value that is cut, and shows no word of it in part', async () => {
  const { user } = await onSample();
  expect(await user.command('IMF 1')).toMatch(/EDUDB +HIDAM +COURSE INSTR REPORT TOPICS \.{3} +edudb\.dbd/);
});
