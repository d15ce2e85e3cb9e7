import { describe, expect, it } from 'vitest';
import { compile, edited, ORDERS, PART_VIEW, PARTS, PUPIL_INDEX, SCHOOL } from './source.ts';

const PSB = [
  'PCB TYPE=TP,MODIFY=YES,EXPRESS=YES',
  'MAIN: PCB TYPE=DB,DBDNAME=SCHOOLDB,PROCOPT=GOTP,KEYLEN=15,POS=M',
  'SENSEG NAME=SCHOOL',
  'SENSEG NAME=ROOM,PARENT=SCHOOL',
  'SENSEG NAME=CLASS,PARENT=SCHOOL,INDICES=PUPILX',
  'SENSEG NAME=PUPIL,PROCOPT=K',
  'SENFLD NAME=LAST,START=3,REPL=NO',
  "VIRFLD NAME=NOTE,BYTES=7,VALUE=C'INITIAL'",
  'PCB TYPE=DB,NAME=SCHOOLDB,KEYLEN=24,PROCSEQ=PUPILX,PCBNAME=BYNAME',
  'SENSEG NAME=CLASS,PARENT=0',
  'SENSEG NAME=SCHOOL,PARENT=CLASS',
  'SENSEG NAME=BOOK,PARENT=CLASS',
  'PCB TYPE=DB,NAME=PARTLOG,KEYLEN=14,PROCOPT=GR',
  'SENSEG NAME=ITEM,PARENT=0',
  'SENSEG NAME=WANTED,PARENT=ITEM',
  'SENFLD NAME=LINENO,START=1',
  'PSBGEN PSBNAME=P,LANG=PL/I,CMPAT=YES,OLIC=YES',
  'END',
];
const link = (psb) => compile(psb, SCHOOL, PUPIL_INDEX, ORDERS, PARTS, PART_VIEW);

describe('a PSB', () => {
  it('has its PCBs, with omitted parents taken from the DBD', () => {
    const { psbs, faults } = link(PSB);
    expect(faults).toEqual([]);
    const fields = [
      { name: 'LAST', offset: 2, bytes: undefined, replaceable: false },
      { virtual: true, offset: undefined, type: 'C', value: 'INITIAL' },
    ];
    expect(psbs.get('P')).toMatchObject({
      compatible: true,
      pcbs: [
        { type: 'TP', modifiable: true, express: true, response: false },
        {
          name: 'MAIN',
          multiplePositioning: true,
          segments: [{ parent: undefined }, {}, { indices: ['PUPILX'] }, { parent: 'CLASS', procopt: 'K', fields }],
        },
        { name: 'BYNAME', procopt: 'A', processingSequence: 'PUPILX' },
        { dbd: 'PARTLOG' },
      ],
    });
  });

  it('stands alone, with a warning for each DBD', () => {
    const { psbs, faults, errors } = compile(PSB);
    expect([psbs.size, faults.length, errors]).toEqual([1, 3, []]);
  });

  it.each([
    ['KEYLEN=15', 'KEYLEN=14', /key of PUPIL, which has 15 bytes. Write KEYLEN=15/],
    ['KEYLEN=24', 'KEYLEN=23', /key of SCHOOL, which has 24 bytes/],
    ['KEYLEN=14', 'KEYLEN=13', /key of WANTED, which has 14 bytes/],
    ['KEYLEN=14,', '', /PCB needs KEYLEN/],
    ['NAME=ROOM', 'NAME=ROMM', /SCHOOLDB has no segment ROMM. Did you mean ROOM/],
    ['NAME=ROOM', 'NAME=BOOK', /the parent of BOOK is CLASS, not SCHOOL. Write PARENT=CLASS/],
    ['NAME=ROOM,PARENT=SCHOOL', 'NAME=BOOK', /BOOK is out of hierarchic order/],
    ['BOOK,PARENT=CLASS', 'ROOM,PARENT=SCHOOL', /Through PUPILX, ROOM cannot be reached/],
    ['PROCSEQ=PUPILX', 'PROCSEQ=XNAME', /no secondary index of SCHOOLDB/],
    ['INDICES=PUPILX', 'INDICES=PARTDB', /INDICES names PARTDB/],
    ['NAME=LAST', 'NAME=FIRST', /PUPIL has no field FIRST/],
    ['PROCOPT=GR', 'PROCOPT=LG', /mixes loading with other calls/],
    ['PROCOPT=GR', 'PROCOPT=IO', /mixes updates with O/],
    ['PROCOPT=GR', 'PROCOPT=GX', /X is not a processing option/],
    ['PROCOPT=GR', 'PROCOPT=L', /logical DBD, which cannot be loaded/],
    ['PROCOPT=K', 'PROCOPT=R', /under a PCB with PROCOPT=GOTP/],
    ['PCBNAME=BYNAME', 'PCBNAME=MAIN', /Two PCBs are named MAIN/],
    ['MODIFY=YES,', '', /needs a destination/],
    ['PSBGEN ', 'PCB TYPE=TP,LTERM=L\nPSBGEN ', /TYPE=TP must come first/],
    ['PSBGEN ', 'PCB TYPE=GSAM,NAME=PARTDB,PROCOPT=G\nPSBGEN ', /does not match the TYPE of this PCB/],
    ['PSBGEN ', 'PRINT ', /has no PSBGEN/],
  ])('is left out, with one error, if %s becomes %s', (from, to, fault) => {
    const { psbs, errors } = link(edited(PSB, from, to));
    expect(errors).toEqual([expect.stringMatching(fault)]);
    expect(psbs.size).toBe(0);
  });

  it('reports its own faults and those against its DBD in one run', () => {
    const { errors } = link(edited(edited(PSB, 'POS=M', 'POS=X'), 'NAME=ROOM', 'NAME=HALL'));
    expect(errors).toEqual([expect.stringMatching(/POS must be/), expect.stringMatching(/no segment HALL/)]);
  });

  it('cannot update HSAM, nor reorder its segments', () => {
    const dbd = ['DBD NAME=D,ACCESS=HSAM', 'SEGM NAME=R,BYTES=1', 'SEGM NAME=A,PARENT=R,BYTES=1'];
    const psb = ['PCB TYPE=DB,NAME=D,KEYLEN=1,PROCOPT=R', 'SENSEG NAME=R', 'SENSEG NAME=B', 'SENSEG NAME=A'];
    const { errors } = compile([...dbd, 'SEGM NAME=B,PARENT=R,BYTES=1', 'DBDGEN', ...psb, 'PSBGEN PSBNAME=P']);
    expect(errors).toEqual([
      expect.stringMatching(/only be read or loaded/),
      expect.stringMatching(/A comes before B/),
    ]);
  });
});
