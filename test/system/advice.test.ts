import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { jobSteps } from '../../src/base/cards/jcl.ts';
import { install } from '../../src/system/application/installation.ts';
import { check } from '../../src/system/check/check.ts';
import { describeCobol, program, psb } from '../programs/cobol/support.ts';
import { imslab } from '../support/command.ts';
import { deck, temporaryFolder } from '../support/system.ts';

const dbd = (name) =>
  deck(
    `DBD NAME=${name},ACCESS=SHISAM`,
    `DATASET DD1=${name}`,
    'SEGM NAME=ROW,BYTES=4',
    'FIELD NAME=(K,SEQ,U),START=1,BYTES=4',
    'DBDGEN',
  );
const pcb = (name, procopt) => [`PCB TYPE=DB,DBDNAME=${name},PROCOPT=${procopt},KEYLEN=4`, 'SENSEG NAME=ROW,PARENT=0'];

/** Two loaders share the PSB LOADALL, and each fills one of its databases. */
const loader = (name, mask) =>
  program(name, {
    linkage: '01 DBPCB1 PIC X(36). 01 DBPCB2 PIC X(36). 01 DBPCB3 PIC X.',
    using: 'DBPCB1 DBPCB2 DBPCB3',
    code: `CALL 'CBLTDLI' USING 'ISRT' ${mask} '${name.slice(-4)}' 'ROW      '`,
  });
const LOADERS = {
  'east.dbd': dbd('EAST'),
  'west.dbd': dbd('WEST'),
  'loadall.psb': psb('LOADALL', [...pcb('EAST', 'L'), ...pcb('WEST', 'L')], ''),
  'LOADEAST.cbl': loader('LOADEAST', 'DBPCB1'),
  'LOADWEST.cbl': loader('LOADWEST', 'DBPCB2'),
  'load.jcl': "//A EXEC PGM=DFSRRC00,\n//  PARM='DLI,LOADEAST,LOADALL'\n//B EXEC DLIBATCH,MBR=LOADWEST,PSB=LOADALL\n",
};

const SCREEN = `ASKF     FMT
         DEV   TYPE=(3270,2),FEAT=IGNORE
         DIV   TYPE=INOUT
WORD     DFLD  POS=(1,2),LTH=4
         FMTEND
ASKI     MSG   TYPE=INPUT,SOR=(ASKF,IGNORE)
         SEG
         MFLD  'ASK ',LTH=4
         MFLD  WORD,LTH=4
         MSGEND
         END
`;

const textsOf = async (folder, severity) =>
  (await check([folder])).findings.filter((each) => each.severity === severity).map(({ text }) => text);

describe('job steps', () => {
  it.each([
    ["//S EXEC PGM=DFSRRC00,PARM='BMP,PAY,PAYPSB,,,N'", [['PAY', 'PAYPSB']]],
    ['//S EXEC PGM=DFSRRC00,REGION=0M,   a remark\n//* more\n//   PARM=(DLI,PAY,,7)', [['PAY', 'PAY']]],
    ["//  EXEC IMSBATCH,\n//  PSB='P#1',   ITS PSB\n//  MBR='PAY'", [['PAY', 'P#1']]],
    ["//S EXEC PGM=DFSRRC00,PARM='ULU,DFSURGU0,DB'", []],
    ["//S EXEC PGM=DFSRRC00,PARM='DLI,PAY,&PSB'", []],
    ['//*S EXEC DLIBATCH,MBR=PAY\n//S EXEC PGM=IEFBR14 ,MBR=PAY', []],
  ])('reads %j', (text, expected) => {
    expect(jobSteps('job', text.split('\n')).map((step) => [step.program, step.psb])).toEqual(expected);
  });
});

describeCobol('source from a mainframe', () => {
  it('is given an imslab.json that ties a conversation to its PSB and its screen', async () => {
    const talk = program('TALK', { data: '01 SPA PIC X(80).', code: "CALL 'CBLTDLI' USING 'GU  ' IO-PCB SPA" });
    const folder = temporaryFolder({
      'east.dbd': dbd('EAST'),
      'talkpsb.psb': psb('TALKPSB', pcb('EAST', 'G')),
      'other.psb': psb('OTHER', pcb('EAST', 'G')),
      'ask.mfs': SCREEN,
      TALK: `      * PSB: TALKPSB\n${talk}`,
    });
    const [note] = await textsOf(folder, 'note');
    const draft = note.slice(note.indexOf('{'));
    expect(JSON.parse(draft)).toEqual({
      programs: { TALKPSB: 'TALK' },
      transactions: { ASK: { program: 'TALKPSB', spa: 4096 } },
    });
    writeFileSync(join(folder, 'imslab.json'), draft);
    expect((await check([folder])).findings).toEqual([]);
    expect(install([folder]).libraries.programs.get('TALKPSB').file).toBe(join(folder, 'TALK'));
  });

  it('is told of a missing subprogram, and of faults in a program that has no PSB of its name', async () => {
    const folder = temporaryFolder({
      'east.dbd': dbd('EAST'),
      'CALLER.cbl': program('CALLER', { code: "CALL 'DATESUB'\nCALL 'BROKEN'\nCALL 'CEE3ABD'" }),
      'BROKEN.cbl': program('BROKEN', { code: 'MOVE 1 TO NOWHERE' }),
    });
    expect(await textsOf(folder, 'warning')).toEqual([expect.stringMatching(/CALLER.cbl:9:13: .* program DATESUB,/)]);
    expect(await textsOf(folder, 'error')).toEqual([expect.stringMatching(/BROKEN.cbl:9: 'NOWHERE' is not defined/)]);
  });

  it('runs loaders under the PSB of their JCL, and each leaves the database of the other alone', async () => {
    const folder = temporaryFolder(LOADERS);
    expect(await textsOf(folder, 'note')).toEqual([
      expect.stringMatching(/imslab run LOADEAST --app \S+ --psb LOADALL$/),
      expect.stringMatching(/imslab run LOADWEST --app \S+ --psb LOADALL$/),
    ]);
    for (const name of ['LOADEAST', 'LOADWEST']) {
      expect(await imslab(['run', name, '--app', folder])).toEqual({ code: 0, stdout: '', stderr: '' });
    }
    for (const name of ['EAST', 'WEST']) {
      const { stdout } = await imslab(['db', 'unload', name, '--app', folder]);
      expect(stdout).toContain(`ROW ${Buffer.from(name).toString('base64')}`);
    }
  });
});
