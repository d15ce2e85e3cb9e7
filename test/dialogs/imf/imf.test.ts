import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { compileSources } from '../../../src/base/gen/compile-sources.ts';
import { deck, temporaryFolder } from '../../support/system.ts';
import { browsed, CLUB, onFiles, onFolders, onSample } from '../site.ts';
import { User } from '../user.ts';

const YES = { 'Save and install': 'YES' };
const GENERATE = { 'WHAT NEXT': 'GENERATE' };
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe('a new definition', () => {
  it('can be left, taken up after a restart, changed and generated into source that compiles cleanly', async () => {
    const { user, restart, folder } = await onFiles();
    await user.command('IMF 1', 'NEW PARTS');
    await user.enter();
    await user.enter({ 'Segment name': 'PART', Bytes: '10' });
    await user.enter({ 'Field name': 'PARTNO', Bytes: '4', 'WHAT NEXT': 'END' });
    await user.command('=2', 'NEW PARTPSB');
    await user.enter();
    await user.enter({ 'Database name': 'PARTS' });
    expect(await user.enter()).toContain('TYPE=DB,DBDNAME=PARTS,PROCOPT=A,KEYLEN=4');
    expect(readdirSync(folder)).toEqual([]);

    const again = await restart();
    await again.command('IMF 1', 'S PARTS', 'S PARTNO');
    await again.enter({ Bytes: '6' });
    await again.command('=2', 'G PARTPSB');
    await again.enter(YES);
    const { dbds, psbs, diagnostics } = compileSources([folder]);
    expect(diagnostics).toEqual([]);
    expect([...dbds.keys()].sort()).toEqual(['PARTS', 'PARTSX']);
    expect(psbs.get('PARTPSB').pcbs[0].keyLength).toBe(6);
  });

  it("puts the cursor on the operand that the compiler faults, with the compiler's words", async () => {
    const { user } = await onFiles(CLUB);
    await user.command('IMF 1', 'S CLUB', 'A TEAM');
    await user.enter({ 'Field name': 'CITY', Bytes: '4', Type: 'Q' });
    expect([user.cursorLabel, user.message]).toEqual(['Type', expect.stringContaining('TYPE')]);
    await user.enter({ Type: 'C', Segment: 'TAEM' });
    expect([user.cursorLabel, user.message]).toEqual(['Segment', expect.stringContaining('Did you mean TEAM?')]);
    await user.enter({ Segment: 'TEAM', 'Other operands': "REMARKS='open" });
    expect([user.cursorLabel, user.message]).toEqual(['Other operands', expect.stringContaining('no closing quote')]);
  });

  it('gets a secondary index that works, with its DBD worked out', async () => {
    const { user, test } = await onFiles(CLUB);
    await browsed(test);
    await user.command('IMF 1', 'S CLUB');
    await user.enter({ 'NEXT MACRO': 'XDFLD' });
    await user.enter({
      'XDFLD name': 'XNAME',
      'Index DBD': 'BYNAME',
      'Target segment': 'TEAM',
      'Search fields': 'TEAMNAME',
      ...GENERATE,
    });
    await user.enter(YES);
    expect(await browsed(test, 'BYNAME')).toMatch(/INDEXKEY='Bats'.*INDEXKEY='Owls'/s);
  });

  it('gets a logical relationship, with the LCHILD in the other database', async () => {
    const { user, folder } = await onFiles(CLUB);
    await user.command('IMF 1', 'NEW FANS');
    await user.enter({ Access: 'HDAM' });
    await user.enter({ 'Segment name': 'FAN', Bytes: '8' });
    await user.enter({ 'Field name': 'FANID', Bytes: '8' });
    await user.enter({
      'Segment name': 'FOLLOWS',
      Bytes: '4',
      'Logical parent': 'TEAM',
      'In database': 'CLUB',
      ...GENERATE,
    });
    await user.enter(YES);
    expect(read(folder, 'fans.dbd')).toContain('PARENT=((FAN),(TEAM,PHYSICAL,CLUB))');
    expect(read(folder, 'club.dbd')).toMatch(/TEAMNAME.*\n +LCHILD NAME=\(FOLLOWS,FANS\)\n +SEGM/);
  });

  it('is a DEDB with the areas that are added, in order, each with what IMS requires', async () => {
    const { user, folder, test } = await onFiles();
    await user.command('IMF 1', 'NEW BANK');
    await user.enter({ Access: 'DEDB' });
    await user.enter({ 'Segment name': 'ACCOUNT', Bytes: '8' });
    await user.enter({ 'Field name': 'NUMBER', Bytes: '8', 'NEXT MACRO': 'AREA' });
    expect(await user.enter({ 'Area name': 'BANK' })).toContain('The area BANK is defined twice.');
    await user.enter({ 'Area name': 'NORTH', 'Root part': '5' });
    await user.enter({ 'Area name': 'SOUTH', ...GENERATE });
    await user.enter(YES);
    expect(read(folder, 'bank.dbd')).toContain(
      deck(
        'DBD   NAME=BANK,ACCESS=DEDB,RMNAME=DBFHDC40',
        'AREA  DD1=BANK,SIZE=4096,UOW=(10,2),ROOT=(10,2)',
        'AREA  DD1=NORTH,SIZE=4096,UOW=(10,2),ROOT=(5,2)',
        'AREA  DD1=SOUTH,SIZE=4096,UOW=(10,2),ROOT=(10,2)',
      ),
    );
    expect(await test.command('/DISPLAY AREA ALL')).toMatch(/BANK +BANK.*NORTH +BANK.*SOUTH +BANK/s);
  });

  it.each([
    ['LOGICAL', /DATASET +LOGICAL/],
    ['MSDB', /DATASET +REL=NO/],
  ])('with ACCESS=%s starts with the DATASET that IMS wants', async (Access, dataset) => {
    const { user } = await onFiles();
    await user.command('IMF 1', 'NEW ONE');
    expect(await user.enter({ Access, 'WHAT NEXT': 'REVIEW' })).toMatch(dataset);
  });

  it.each([
    ['XDFLD', { 'XDFLD name': 'X', 'Index DBD': 'X', 'Target segment': 'TEAM' }, 'Search fields', 'TEAMNAM'],
    ['SEGM', { 'Segment name': 'RIVAL', Bytes: '4', 'In database': 'CLUB' }, 'Logical parent', 'TAEM'],
  ])(
    'asks about a name on %s that leads nowhere, and takes it at the second Enter',
    async (macro, more, label, name) => {
      const { user } = await onFiles(CLUB);
      await user.command('IMF 1', 'S CLUB');
      await user.enter({ 'NEXT MACRO': macro });
      await user.enter({ ...more, [label]: name, 'WHAT NEXT': 'REVIEW' });
      expect([user.cursorLabel, user.message]).toEqual([label, expect.stringMatching(/Did you mean TEAM.*again/)]);
      await user.enter();
      expect(user.panel).toBe('IMF/OUTLINE');
    },
  );
});

describe('existing source', () => {
  const REMARKS = `REMARKS='${'long '.repeat(14)}'`;
  const JOB = [
    '//GEN      JOB\n//C.SYSIN  DD *\n* The teams\n         PRINT NOGEN\n',
    deck('DBD NAME=CLUB,ACCESS=(HISAM,VSAM),PASSWD=NO   kept remark', `SEGM NAME=TEAM,FREQ=9,BYTES=14,${REMARKS}`),
    deck('field name=(teamid,seq),start=1,bytes=4   the key', 'DBDGEN', 'END'),
    deck('PCB TYPE=DB,NAME=CLUB,KEYLEN=4', 'SENSEG NAME=TEAM', 'PSBGEN PSBNAME=READER', 'END'),
    '/*\n',
  ].join('');

  it('changes only the statements that change, and loses no operand or remark', async () => {
    const { user, folder } = await onFiles({ 'all.jcl': JOB.replaceAll('\n', '\r\n') });
    await user.command('IMF 1', 'S CLUB', 'S TEAM');
    expect([user.valueOf('Other operands'), user.message]).toEqual(['FREQ=9', expect.stringContaining('REMARKS')]);
    await user.enter({ Bytes: '20', 'Other operands': 'FREQ=10' });
    await user.command('S TEAMID');
    await user.enter({ Bytes: '5', ...GENERATE });
    await user.enter(YES);
    const after = read(folder, 'all.jcl').split('\r\n');
    const gone = JOB.split('\n').filter((line) => !after.includes(line));
    expect(gone.map((line) => line.trim().slice(0, 4))).toEqual(['SEGM', expect.any(String), 'fiel', 'PCB ']);
    expect(after.map((line) => line.replace(/X$/, '').replace(/^ {15}/, '')).join('')).toContain(REMARKS);
    expect(after.join('\n')).toMatch(/BYTES=20.*FREQ=10.*\* the key\n.*name=\(teamid,seq\).*NAME=CLUB,KEYLEN=5/s);
    expect(readdirSync(folder)).toEqual(['all.jcl']);
  });

  it('says that macros will be lost, keeps the old file, and keeps the other definitions', async () => {
    const original = [
      deck('MACRO', 'TABLE1 &N', 'DBD NAME=&N,ACCESS=HISAM', 'SEGM NAME=ROW,BYTES=LEN'),
      deck('FIELD NAME=(K,SEQ,U),START=1,BYTES=2', 'DBDGEN', 'MEND'),
      'LEN      EQU   30\n',
      deck('TABLE1 ONE', 'TABLE1 TWO', 'END'),
    ].join('');
    const { user, folder } = await onFiles({ 'tables.asm': original });
    await user.command('IMF 1', 'S TWO', 'S ROW');
    expect(await user.enter({ Bytes: '31', ...GENERATE })).toMatch(/uses macros, symbols or COPY.*tables\.asm\.bak/s);
    await user.enter(YES);
    const lengths = [...compileSources([folder]).dbds.values()].map(({ name, segments }) => [name, segments[0].bytes]);
    expect(lengths).toEqual([
      ['ONE', 30],
      ['TWO', 31],
    ]);
    expect(read(folder, 'tables.asm.bak')).toBe(original);
  });

  it('says so if the file has changed since the draft began', async () => {
    const { user, folder } = await onFiles(CLUB);
    await user.command('IMF 1', 'S CLUB', 'S PLAYER');
    await user.enter({ Bytes: '9' });
    writeFileSync(join(folder, 'club.dbd'), CLUB['club.dbd'].replace('BYTES=14', 'BYTES=15'));
    expect(await user.pf(5)).toMatch(/changed there since you began.*club\.dbd\.bak/s);
  });

  it('refuses a change that breaks a PSB, until the PSB is changed too', async () => {
    const { user, folder } = await onFiles(CLUB);
    await user.command('IMF 1', 'S CLUB', 'D PLAYER');
    expect(await user.confirm()).not.toContain('SHIRT');
    expect(await user.pf(5)).toContain('CLUB has no segment PLAYER');
    expect(read(folder, 'club.dbd')).toBe(CLUB['club.dbd']);
    await user.command('=2', 'S CLUBALL', 'D PLAYER');
    await user.confirm();
    await user.command('=1', 'G CLUB');
    expect(await user.enter(YES)).toContain('installed: DBD CLUB, PSB CLUBALL');
  });

  it('is put back if work is in the way of the online change', async () => {
    const { user, folder, test } = await onFiles(CLUB);
    await (await User.at(test)).command('DLI 2', 'S CLUBALL');
    await user.command('IMF 1', 'S CLUB', 'S PLAYER');
    await user.enter({ Bytes: '9', ...GENERATE });
    await user.enter(YES);
    expect(user.message).toMatch(/Nothing has changed.*CLUB has work pending/);
    expect([read(folder, 'club.dbd'), test.system.operator.onlineChange.pending]).toEqual([
      CLUB['club.dbd'],
      undefined,
    ]);
  });

  it('can be copied and deleted, and the deleted file is kept', async () => {
    const { user, folder, test } = await onFiles(CLUB);
    await user.command('IMF 2', 'C CLUBALL');
    await user.enter({ 'New name': 'SECOND' });
    await user.command('G SECOND');
    await user.enter(YES);
    await user.command('D CLUBALL');
    await user.confirm();
    expect([...test.resources.programs.keys()]).toEqual(['SECOND']);
    expect([existsSync(join(folder, 'cluball.psb')), read(folder, 'cluball.psb.bak')]).toEqual([
      false,
      CLUB['cluball.psb'],
    ]);
  });

  it('of a sample is overridden from the data folder, over a restart, until the override is deleted', async () => {
    const { user, folder, dataFolder, restart, test } = await onSample();
    const original = read(folder, 'psb', 'eduall.psb');
    const procopt = () => test.resources.programs.get('EDUALL').definition.psb.pcbs[0].procopt;
    await user.command('IMF 2', 'D EDUALL');
    expect(user.message).toContain('EDUALL cannot be deleted');
    await user.command('S EDUALL', 'S EDUDB');
    await user.enter({ Options: 'G', ...GENERATE });
    await user.enter(YES);
    const again = await restart();
    expect([procopt(), readdirSync(join(dataFolder, 'source'))]).toEqual(['G', ['eduall.psb']]);
    await again.command('IMF 2', 'D EDUALL');
    await again.confirm();
    expect([procopt(), read(folder, 'psb', 'eduall.psb')]).toEqual(['AP', original]);
  });

  it('of a sample in another code page keeps that code page, and so does a new PSB for it', async () => {
    const { user, restart, test } = await onFolders([temporaryFolder(CLUB), packagePath('samples', 'phonebook')]);
    await user.command('IMF 1', 'S PHONEDB', 'S PHONEDB');
    await user.enter({ 'Other operands': 'PASSWD=NO', ...GENERATE });
    await user.enter(YES);
    await user.command('=2', 'NEW MINE');
    await user.enter();
    await user.enter({ 'Database name': 'PHONEDB' });
    await user.enter();
    await user.pf(5);
    await user.enter(YES);
    await restart();
    const { databases, programs } = test.resources.libraries;
    expect(databases.get('PHONEDB').dbd.at.file).toContain('source-ascii');
    expect([databases.get('PHONEDB').catalog, programs.get('MINE')].map(({ codePage }) => codePage.name)).toEqual([
      'ascii',
      'ascii',
    ]);
  });
});

it('gives the copy of an indexed database indexes of its own', async () => {
  const { user } = await onSample();
  await user.command('IMF 1', 'C EDUDB');
  await user.enter({ 'New name': 'SCHOOL' });
  await user.command('G SCHOOL');
  expect(await user.enter(YES)).toContain('Generated and installed: DBD SCHOOL, DBD SCHOOLX, DBD SCHOOLI.');
});

it('asks for the file of a new GSAM database, and for no segment', async () => {
  const { user, folder } = await onFiles();
  await user.command('IMF 1', 'NEW NOTES');
  await user.enter({ Access: 'GSAM' });
  await user.enter({ 'Record length': '40' });
  await user.pf(5);
  await user.enter(YES);
  const expected = { inputDd: 'NOTES', recordFormat: 'F', recordLength: 40 };
  expect(compileSources([folder]).dbds.get('NOTES').gsam).toMatchObject(expected);
});
