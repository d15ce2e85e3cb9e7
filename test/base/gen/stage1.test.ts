import { describe, expect, it } from 'vitest';
import { compileTexts } from '../../../src/base/gen/compile-sources.ts';
import { compile, edited } from './source.ts';

const DECK = [
  'IMSCTRL SYSTEM=(VS/2,(ALL,DB/DC),390),IMSID=IMSA,MAXIO=(,015)',
  'MSGQUEUE DSETS=(3390,3390),SHUTDWN=100',
  'DATABASE INDEX,DBD=(ONE,TWO),ACCESS=UP',
  'DATABASE DBD=THREE',
  'APPLCTN RESIDENT,PSB=SHOP,PGMTYPE=(TP,,4),SCHDTYP=PARALLEL',
  'TRANSACT CODE=(LOOK,SEE)',
  'TRANSACT CODE=BUY,SPA=(80,),PRTY=(7,10,2),PROCLIM=(5,30),~',
  'MSGTYPE=(SNGLSEG,RESPONSE,2),EDIT=ULC,PARLIM=0,~',
  'INQ=(YES,NORECOV),MAXRGN=3',
  'APPLCTN GPSB=NIGHT,PGMTYPE=BATCH',
  'TRANSACT WFI,CODE=WAIT',
  'APPLCTN PSB=SHOP,SYSID=(2,1)',
  'TRANSACT CODE=FAR',
  'TYPE UNITYPE=SLUTYPE2',
  'TERMINAL NAME=NODE1',
  'NAME (BOSS,MASTER),DESK,COMPT=1',
  'END',
];

describe('stage 1 macros', () => {
  it("read every item of a list that comes from one parameter of the user's macro", () => {
    const { system, errors } = compile([
      'MACRO',
      'SERVICE &P,&M',
      'APPLCTN GPSB=SHOP,PGMTYPE=&P',
      'TRANSACT CODE=LOOK',
      'TRANSACT CODE=BUY,MSGTYPE=&M',
      'MEND',
      'SERVICE (BATCH,,4),(SNGLSEG,RESPONSE,2)',
    ]);
    expect(errors).toEqual([]);
    expect(system).toMatchObject({
      programs: [{ name: 'SHOP', type: 'BATCH' }],
      transactions: [
        { code: 'LOOK', class: 4, responseMode: false },
        { code: 'BUY', class: 2, responseMode: true },
      ],
    });
  });

  it("define resources with IMS's defaults", () => {
    const { system, errors, faults } = compile(DECK);
    expect([errors, faults.length]).toEqual([[], 4]);
    const defaults = { class: 4, normalPriority: 1, commitsEachMessage: false, upperCase: true };
    expect(system).toMatchObject({
      imsId: 'IMSA',
      databases: [{ name: 'ONE', access: 'UP' }, { name: 'TWO' }, { access: 'EX' }],
      programs: [
        { name: 'SHOP', parallel: true, type: 'TP' },
        { generatedPsb: true, parallel: false, type: 'BATCH' },
      ],
      transactions: [
        { code: 'LOOK', program: 'SHOP', responseMode: false, parallelLimit: undefined, ...defaults },
        { code: 'SEE' },
        {
          spa: { size: 80, keepsTruncatedData: true },
          commitsEachMessage: true,
          class: 2,
          limitPriority: 10,
          processingLimit: { count: 5, seconds: 30 },
          parallelLimit: 0,
          responseMode: true,
          upperCase: false,
          recoverable: false,
        },
        { code: 'WAIT', program: 'NIGHT', waitForInput: true, commitsEachMessage: true, class: 1 },
      ],
      lterms: [
        { name: 'BOSS', master: true },
        { name: 'DESK', master: false },
      ],
    });
  });

  it.each([
    ['(7,10,2)', '(15,10,2)', /PRTY must be a number from 0 to 14/, ['LOOK', 'SEE', 'WAIT']],
    ['PARALLEL', 'PARALEL', /Did you mean PARALLEL/, ['WAIT']],
    ['CODE=WAIT', 'CODE=SEE', /transaction SEE is defined twice: here and at f0:6:2/, ['LOOK', 'BUY']],
    ['TRANSACT WFI', 'TRANSAC WFI', /Did you mean TRANSACT/, ['LOOK', 'SEE', 'BUY']],
  ])('leave out only what is wrong if %s becomes %s', (from, to, fault, codes) => {
    const { system, errors } = compile(edited(DECK, from, to));
    expect(errors).toEqual([expect.stringMatching(fault)]);
    expect(system.transactions.map(({ code }) => code)).toEqual(codes);
  });
});

describe('CREATE commands', () => {
  const SCRIPT = [
    'CREATE DB NAME(ONE)  /* the first */',
    'CRE PGM NAME(SHOP) SET(GPSB(Y) BMPTYPE(N))',
    'CREATE TRANDESC NAME(TALK) SET(CONV(Y),SPASZ(200),CLASS(3))',
    'CREATE TRAN NAME(BUY,SELL) LIKE(DESC(TALK)) +',
    '  SET(PGM(SHOP),CLASS(2),RESP(Y), +',
    '  PLCTTIME(250))',
    'CREATE TRAN NAME(LOOK) SET(PGM(SHOP))',
    'UPDATE TRAN NAME(BUY) START(SCHD)',
  ];

  it('define resources with their own defaults', () => {
    const { system, errors } = compile(SCRIPT);
    expect(errors).toEqual([]);
    expect(system).toMatchObject({
      databases: [{ name: 'ONE', access: 'UP' }],
      programs: [{ name: 'SHOP', generatedPsb: true, parallel: true }],
      transactions: [
        { code: 'BUY', class: 2, spa: { size: 200 }, responseMode: true, processingLimit: { seconds: 2.5 } },
        { code: 'SELL' },
        { code: 'LOOK', commitsEachMessage: true, spa: undefined },
      ],
    });
  });

  it.each([
    ['RESP(Y)', 'RESP(MAYBE)', /^5:32 error: RESP must be YES or NO/],
    ['PLCTTIME(250)', "PLCTTIME(X'10')", /^6:13 error: PLCTTIME must be a number from 1 to 6553500, not X'10'/],
    ['PLCTTIME(250))', 'PLCTTIME(250', /^5:7 error: This bracket is never closed/],
  ])('place their faults', (from, to, fault) => {
    const { system, errors } = compile(edited(SCRIPT, from, to));
    expect(errors).toEqual([expect.stringMatching(fault)]);
    expect(system.transactions.map(({ code }) => code)).toEqual(['LOOK']);
  });

  it('take a SET that lacks only its last bracket, with a warning', () => {
    const { system, faults } = compile(edited(SCRIPT, 'PLCTTIME(250))', 'PLCTTIME(250)'));
    expect(faults).toContainEqual(expect.stringMatching(/^5:4 warning: This SET is never closed/));
    expect(system.transactions[0]).toMatchObject({ code: 'BUY', processingLimit: { seconds: 2.5 } });
  });

  it('are not read after the null statement that ends their job', () => {
    const create = (code) => ` CREATE TRAN NAME(${code}) SET(PGM(P))`;
    const job = (code) => ['//J JOB', '//SYSIN DD *', create(code), '/*', '//', create('X'), '/*', create('Y')];
    const { system } = compileTexts([{ file: 'spoc.jcl', text: [...job('A'), ...job('B')].join('\n') }]);
    expect(system.transactions.map(({ code }) => code)).toEqual(['A', 'B']);
  });
});
