import { expect, it } from 'vitest';
import { compile, edited } from './source.ts';

const DEDB = [
  'DBD NAME=D,ACCESS=DEDB,RMNAME=R',
  'AREA DD1=A1,UOW=(10,2),ROOT=(15,5)',
  'SEGM NAME=ROOT,BYTES=9',
  'FIELD NAME=(K,SEQ,U),START=1,BYTES=2',
  'SEGM NAME=KID,PARENT=ROOT,BYTES=4,SSPTR=2',
  'DBDGEN',
];
const MSDB = [
  'DBD NAME=M,ACCESS=MSDB',
  'DATASET REL=(FIXED,WHO)',
  'SEGM NAME=S,BYTES=9',
  'FIELD NAME=F,START=1,BYTES=2',
  'DBDGEN',
];
const psb = (pointers) => [
  'PCB TYPE=DB,DBDNAME=D,KEYLEN=2',
  'SENSEG NAME=ROOT,PARENT=0',
  `SENSEG NAME=KID,PARENT=ROOT,SSPTR=${pointers}`,
  'PSBGEN PSBNAME=P,LANG=COBOL',
];

it.each([
  ['(2,U)', [[2, true]]],
  ['((2,U))', [[2, true]]],
  [
    '((1),(2,U))',
    [
      [1, false],
      [2, true],
    ],
  ],
  ['1', [[1, false]]],
])('reads SSPTR=%s', (written, expected) => {
  const { psbs, dbds, errors } = compile(DEDB, psb(written));
  expect([errors, dbds.get('D').unitsOfWork]).toEqual([[], [10]]);
  expect(psbs.get('P').pcbs[0].segments[1].subsetPointers.map(Object.values)).toEqual(expected);
});

it.each([
  [[DEDB, psb('((3,R))')], 'KID has no subset pointer 3'],
  [[edited(DEDB, 'BYTES=9', 'BYTES=9,SSPTR=1')], 'only a direct dependent in a DEDB'],
  [[edited(MSDB, 'NAME=F', 'NAME=(F,SEQ,U)')], "the key is the LTERM's name"],
  [[edited(MSDB, '(FIXED,WHO)', 'NO')], 'needs a unique key'],
  [[edited(MSDB, 'BYTES=9', 'BYTES=(9,4)')], 'must have a fixed length'],
  [[['APPLCTN GPSB=P', 'RTCODE CODE=X']], 'RTCODE must follow an APPLCTN that has FPATH=YES'],
])('reports fault %#', (files, message) => {
  expect(compile(...files).errors).toEqual([expect.stringContaining(message)]);
});

it.each([
  [
    [
      'APPLCTN GPSB=SLOW',
      'TRANSACT CODE=MAYBE,FPATH=YES',
      'TRANSACT CODE=PLAIN',
      'APPLCTN GPSB=FAST,FPATH=YES',
      'TRANSACT CODE=ONLY',
      'RTCODE CODE=(MAYBE,PLAIN)',
    ],
  ],
  [
    [
      'CREATE PGM NAME(SLOW) SET(GPSB(Y))',
      'CREATE PGM NAME(FAST) SET(GPSB(Y),FP(E))',
      'CREATE TRAN NAME(MAYBE) SET(PGM(SLOW),FP(P))',
      'CREATE TRAN NAME(PLAIN) SET(PGM(SLOW))',
      'CREATE TRAN NAME(ONLY) SET(PGM(FAST),FP(E))',
      'CREATE RTC NAME(MAYBE,PLAIN) SET(PGM(FAST))',
    ],
  ],
])('routes exclusive and potential transactions, and no others (%#)', (stage1) => {
  const routes = compile(stage1).system.transactions.map(({ code, routedTo }) => [code, routedTo]);
  expect(Object.fromEntries(routes)).toEqual({ MAYBE: 'FAST', PLAIN: undefined, ONLY: 'FAST' });
});
