import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { deck } from '../../support/system.ts';
import { describeCobol, program, psb, SHOP_PCB, startShop } from './support.ts';

const hex = (text) => Buffer.from(text, 'latin1').toString('hex');

/** Writes each 80-byte record that the program moves to OUT-RECORD to the DD OUT. */
const DUMP_FILE = `ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
  SELECT OUT-FILE ASSIGN TO OUT.
  DATA DIVISION. FILE SECTION. FD OUT-FILE.
  01 OUT-RECORD PIC X(80).`;

describeCobol('DL/I calls from COBOL', () => {
  it('shows a database PCB byte for byte, before and after a call', async () => {
    const { run, folder } = await startShop({
      'MASK.cbl': program('MASK', {
        files: DUMP_FILE,
        data: "01 IO-AREA PIC X(10). 01 SSA PIC X(9) VALUE 'ORDER'.",
        linkage: '01 IO-PCB PIC X. 01 DB-PCB PIC X(80).',
        code: `OPEN OUTPUT OUT-FILE WRITE OUT-RECORD FROM DB-PCB
          CALL 'CBLTDLI' USING 'GU  ' DB-PCB IO-AREA SSA
          WRITE OUT-RECORD FROM DB-PCB CLOSE OUT-FILE`,
      }),
    });
    expect((await run('MASK', { dd: { OUT: 'out.bin' } })).abend).toBeUndefined();
    const dump = readFileSync(join(folder, 'out.bin'));
    expect(dump.toString('hex', 0, 36)).toBe(`${hex('SHOP    00  AP  ')}00000000${hex('HISAM   ')}0000000000000002`);
    expect(dump.toString('hex', 80, 122)).toBe(
      `${hex('SHOP    02  AP  ')}00000000${hex('ORDER   ')}0000000600000002${hex('C00101')}`,
    );
  });

  it('gives an MPP its message, the I/O PCB, an alternate PCB, and fresh storage at each scheduling', async () => {
    const { test } = await startShop({
      'stage1.gen': deck('APPLCTN PSB=ECHO', 'TRANSACT CODE=ECHO,MODE=SNGL'),
      'ECHO.psb': psb('ECHO', ['PCB TYPE=TP,MODIFY=YES'], ''),
      'ECHO.cbl': program('ECHO', {
        data: `01 MSG. 05 LL PIC S9(4) COMP-5. 05 ZZ PIC XX.
          05 TEXT-IN PIC X(70). 01 SEEN PIC 9 VALUE 0.
          01 D PIC 9(7). 01 T PIC 9(7). 01 N PIC 99. 01 NOW PIC X(14).`,
        linkage: `01 IO-PCB. 05 LTERM PIC X(8). 05 PIC XX. 05 IO-ST PIC XX.
          05 IO-DATE PIC S9(7) COMP-3. 05 IO-TIME PIC S9(7) COMP-3.
          05 IO-SEQ PIC S9(9) COMP. 05 IO-MOD PIC X(8).
          05 IO-USER PIC X(8). 05 PIC X(20). 05 IO-KIND PIC X.
          01 ALT-PCB PIC X(12).`,
        using: 'IO-PCB ALT-PCB',
        code: `CALL 'CBLTDLI' USING 'GU  ' IO-PCB MSG
          ADD 1 TO SEEN MOVE IO-DATE TO D MOVE IO-TIME TO T
          MOVE LL TO N MOVE FUNCTION CURRENT-DATE TO NOW
          CALL 'CBLTDLI' USING 'CHNG' ALT-PCB LTERM
          DISPLAY SEEN '|' N '|' LTERM '|' D '|' T '|' IO-USER IO-KIND
          '|' ALT-PCB(1:8) '|' NOW
          CALL 'CBLTDLI' USING 'ISRT' IO-PCB MSG
          STOP RUN.`,
      }),
    });
    const terminal = await test.terminal('DESK1');
    expect(await terminal.enter('ECHO ONE')).toContain('ECHO ONE');
    expect(await terminal.enter('ECHO TWO')).not.toContain('DESK1   |');
    const line = 'ECHO: 1|12|DESK1   |0126074|0930000|DESK1   L|DESK1   |20260315093000';
    expect(test.control.jobLog.recent).toEqual([line, line]);
  });

  it('takes a parameter count, an AIB, and either through CEETDLI', async () => {
    const { run } = await startShop({
      'WAYS.psb': psb('WAYS', [`${SHOP_PCB[0]},LIST=NO`, ...SHOP_PCB.slice(1)]),
      'WAYS.cbl': program('WAYS', {
        data: `01 THREE PIC S9(9) COMP VALUE 3. 01 SEG PIC X(10).
          01 BAD-SSA PIC X(9) VALUE 'NOSUCH'. 01 N PIC 9(4). 01 R PIC 9(4).
          01 AIB. 05 PIC X(8) VALUE 'DFSAIB'. 05 PIC 9(9) COMP VALUE 128.
          05 SFUNC PIC X(8). 05 RSNM PIC X(8) VALUE 'SHOPPCB'.
          05 PIC X(16).
          05 OALEN PIC 9(9) COMP VALUE 10. 05 OAUSE PIC 9(9) COMP.
          05 PIC X(12). 05 RETRN PIC 9(9) COMP. 05 REASN PIC 9(9) COMP.
          05 PIC X(4). 05 RSA1 POINTER. 05 PIC X(48).`,
        using: 'IO-PCB',
        code: `CALL 'AIBTDLI' USING 'GN  ' AIB SEG MOVE OAUSE TO N
          SET ADDRESS OF DB-PCB TO RSA1 DISPLAY SEG N
          CALL 'CBLTDLI' USING THREE 'GN  ' DB-PCB SEG BAD-SSA
          DISPLAY SEG(1:6)
          CALL 'CEETDLI' USING 'GN  ' DB-PCB SEG DISPLAY SEG(1:6)
          CALL 'CEETDLI' USING 'GN  ' AIB SEG BAD-SSA MOVE RETRN TO R
          DISPLAY DB-STATUS R
          MOVE 'NOSUCH' TO RSNM CALL 'AIBTDLI' USING 'GN  ' AIB SEG
          MOVE RETRN TO R MOVE REASN TO N DISPLAY R ' ' N
          MOVE 'IOPCB' TO RSNM MOVE 'PROGRAM' TO SFUNC
          CALL 'AIBTDLI' USING 'INQY' AIB SEG DISPLAY SEG(1:8)
          CALL 'AIBTDLI' USING 'INQY' AIB MOVE REASN TO N DISPLAY N
          MOVE 'WEATHER' TO SFUNC CALL 'AIBTDLI' USING 'INQY' AIB SEG
          MOVE REASN TO N DISPLAY N
          CALL 'CBLTDLI' USING 'STAT' DB-PCB SEG 'VBASU'
          DISPLAY DB-STATUS`,
      }),
    });
    const codes = `0${0x104} 0${0x208}`;
    const gets = ['C001ALDER 0010', '01BOLT', '02NUTS', `AC${0x900}`, codes];
    expect((await run('WAYS')).log).toEqual([...gets, 'WAYS', `${0x610}`, `0${0x218}`, 'GE']);
  });

  it("fills an area to its owner's length and no further", async () => {
    const { run } = await startShop({
      'AREAS.cbl': program('AREAS', {
        data: `01 BOTH. 05 SHORT PIC X(4). 05 GUARD PIC X(6) VALUE 'INTACT'.
          01 WHOLE PIC X(10). 01 N PIC 99 VALUE 0.
          01 VARIES. 05 PIC X OCCURS 0 TO 10 DEPENDING ON N.`,
        code: `CALL 'CBLTDLI' USING 'GU  ' DB-PCB SHORT DISPLAY BOTH
          CALL 'GETTER' USING DB-PCB WHOLE DISPLAY WHOLE
          CALL 'CBLTDLI' USING 'GU  ' DB-PCB VARIES
          MOVE 10 TO N DISPLAY VARIES
          CALL 'CBLTDLI' USING 'GU  ' DB-PCB DISPLAY DB-STATUS`,
      }),
      'lib/getter': program('GETTER', {
        linkage: '01 PCB PIC X. 01 ANY-AREA PIC X.',
        using: 'PCB ANY-AREA',
        code: "CALL 'CBLTDLI' USING 'GU  ' PCB ANY-AREA",
      }),
    });
    expect((await run('AREAS')).log).toEqual([
      'A call returned 10 bytes for an I/O area of 4. The rest was left out.',
      'C001INTACT',
      'C001ALDER',
      'C001ALDER',
      'AB',
    ]);
  });

  it('passes a BMP the I/O PCB always, and DL/I batch only with CMPAT, or if it names one', async () => {
    const show = (name, using) => program(name, { using, code: 'DISPLAY DB-PCB(1:4)' });
    const { run } = await startShop({
      'DLI.cbl': show('DLI', 'DB-PCB'),
      'DLI.psb': psb('DLI', SHOP_PCB, ''),
      'BMP.cbl': show('BMP', 'IO-PCB DB-PCB'),
      'BMP.psb': psb('BMP', SHOP_PCB, ''),
    });
    expect((await run('BMP')).log).toEqual(['SHOP']);
    expect((await run('DLI')).log).toEqual(['']);
    expect((await run('DLI', { type: 'DLI' })).log).toEqual(['SHOP']);
    expect((await run('BMP', { type: 'DLI' })).log).toEqual(['SHOP']);
  });

  it('restarts from a symbolic checkpoint, with its areas and its place in a GSAM file', async () => {
    const { run } = await startShop({
      'in.txt': 'ONE\nTWO\nTHREE\n',
      'feed.dbd': deck('DBD NAME=FEED,ACCESS=(GSAM,BSAM)', 'DATASET DD1=FEED,RECFM=F,RECORD=8', 'DBDGEN'),
      'AGAIN.psb': psb('AGAIN', ['PCB TYPE=GSAM,DBDNAME=FEED,PROCOPT=G']),
      'AGAIN.cbl': program('AGAIN', {
        data: `01 IO-LEN PIC S9(9) COMP VALUE 12. 01 CHKP-ID PIC X(12).
          01 SEEN PIC 9 VALUE 0. 01 REC PIC X(8).
          01 RSA. 05 RECNO PIC 9(9) COMP. 05 PIC X(4). 01 N PIC 9.`,
        code: `CALL 'CBLTDLI' USING 'XRST' IO-PCB IO-LEN CHKP-ID
          BY CONTENT LENGTH OF SEEN BY REFERENCE SEEN
          CALL 'CBLTDLI' USING 'GN  ' DB-PCB REC RSA ADD 1 TO SEEN
          MOVE RECNO TO N DISPLAY CHKP-ID(1:4) SEEN REC N
          MOVE 'CK01' TO CHKP-ID
          CALL 'CBLTDLI' USING 'CHKP' IO-PCB IO-LEN CHKP-ID
          BY CONTENT LENGTH OF SEEN BY REFERENCE SEEN
          CALL 'CBLTDLI' USING 'ROLL'`,
      }),
    });
    const dd = { FEED: 'in.txt' };
    expect(await run('AGAIN', { dd })).toMatchObject({
      log: ['    1ONE     1'],
      abend: expect.stringMatching(/^U0778/),
    });
    expect((await run('AGAIN', { dd, checkpointId: 'CK01' })).log).toEqual(['CK012TWO     2']);
  });
});
