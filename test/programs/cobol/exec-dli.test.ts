import { expect, it } from 'vitest';
import { deck } from '../../support/system.ts';
import { cards, describeCobol, lineOf, program, psb, SHOP_PCB, startShop } from './support.ts';

const DATA = `01 CUST-AREA PIC X(20). 01 ORDER-AREA PIC X(6).
  01 KEYS-AREA. 05 CUST-KEY PIC X(4) VALUE 'C001'.
  05 ORDER-KEY PIC XX VALUE '02'. 01 FEEDBACK PIC X(6).
  01 PCB-NUMBER PIC S9(4) COMP VALUE 2. 01 N PIC 9.`;

const LIST_ALL = `PERFORM UNTIL DIBSTAT = 'GB' MOVE SPACES TO CUST-AREA
  EXEC DLI GN INTO(CUST-AREA) END-EXEC DISPLAY DIBSTAT CUST-AREA
  END-PERFORM`;

async function runCommands(code, files = {}) {
  const source = program('HLPI', { data: DATA, code });
  const { run } = await startShop({ 'HLPI.cbl': source, ...files });
  return { source, ...(await run('HLPI')) };
}

describeCobol('EXEC DLI', () => {
  it('gets a path into an area for each level, and fills the DIB', async () => {
    const { log } = await runCommands(
      `EXEC DLI GET UNIQUE USING PCB(PCB-NUMBER)
      KEYFEEDBACK(FEEDBACK) FEEDBACKLEN(LENGTH OF FEEDBACK)
      SEGMENT(CUST) INTO(CUST-AREA) WHERE(CUSTNO=CUST-KEY OF KEYS-AREA)
      SEGMENT (ORDER) INTO (ORDER-AREA) SEGLENGTH(6)
      WHERE (ORDERNO >= ORDER-KEY AND ITEM = 'NUTS')
      FIELDLENGTH(2, 4) END-EXEC MOVE DIBKFBL TO N
      DISPLAY CUST-AREA ORDER-AREA FEEDBACK
      DISPLAY DIBSTAT DIBSEGM DIBSEGLV N DIBDBDNM DIBDBORG.
      COPY AGAIN.
      EXEC DLI GU SEGMENT(CUST) INTO(CUST-AREA) WHERE(CUSTNO > 'C002')
      END-EXEC. DISPLAY DIBSTAT`,
      {
        'again.cpy': cards(`exec dli gu segment(cust) into(cust-area) end-exec
          exec dli get next in parent last segment(order)
          into(order-area) end-exec display order-area.`),
      },
    );
    expect(log).toEqual(['C001ALDER           02NUTSC00102', '  ORDER   026SHOP    HISAM', '02NUTS', 'GE']);
  });

  it('inserts, replaces and deletes, with no hold forms, and backs out', async () => {
    const { log, abend } = await runCommands(`MOVE 'C003CEDAR' TO CUST-AREA
      MOVE '01NAIL' TO ORDER-AREA
      EXEC DLI ISRT SEGMENT(CUST) FROM(CUST-AREA)
      SEGMENT(ORDER) FROM(ORDER-AREA) END-EXEC
      EXEC DLI ISRT SEGMENT(CUST) FROM(CUST-AREA) END-EXEC
      DISPLAY DIBSTAT
      EXEC DLI GU SEGMENT(CUST) INTO(CUST-AREA) WHERE(CUSTNO = 'C003')
      SEGMENT(ORDER) INTO(ORDER-AREA) END-EXEC
      MOVE '01TACK' TO ORDER-AREA
      EXEC DLI REPL SEGMENT(ORDER) FROM(ORDER-AREA) END-EXEC
      EXEC DLI GU SEGMENT(CUST) INTO(CUST-AREA) END-EXEC
      PERFORM UNTIL DIBSTAT = 'GE'
      EXEC DLI GNP SEGMENT(ORDER) INTO(ORDER-AREA) END-EXEC
      END-PERFORM
      EXEC DLI DLET SEGMENT(CUST) FROM(CUST-AREA) END-EXEC
      EXEC DLI CHKP ID('FIRST') END-EXEC
      EXEC DLI GU SEGMENT(CUST) INTO(CUST-AREA) END-EXEC
      EXEC DLI DELETE SEGMENT(CUST) FROM(CUST-AREA) END-EXEC
      EXEC DLI ROLB END-EXEC
      ${LIST_ALL}`);
    expect(abend).toBeUndefined();
    expect(log).toEqual(['II', '  C002BIRCH', '  C003CEDAR', '  01TACK', 'GB']);
  });

  it('ends the program for a status that is not handed back', async () => {
    const { abend, source } = await runCommands('EXEC DLI REPL SEGMENT(CUST) FROM(CUST-AREA) END-EXEC');
    expect(abend).toBe(`U1041 HLPI.cbl:${lineOf(source, 'REPL')}: EXEC DLI REPL got status code DJ`);
  });

  it('counts PCBs as the program is passed them, and gives a DIB to a program with no storage of its own', async () => {
    const code = `EXEC DLI QUERY USING PCB(2) END-EXEC DISPLAY DIBDBDNM
      EXEC DLI TERM END-EXEC DISPLAY DIBSTAT
      EXEC DLI QUERY USING PCB(3) END-EXEC`;
    const { run } = await startShop({
      'BARE.cbl': cards(`ID DIVISION. PROGRAM-ID. BARE. PROCEDURE DIVISION.\n${code}.`),
      'BARE.psb': psb('BARE', [...SHOP_PCB, SHOP_PCB[0].replace('SHOPPCB', 'SECOND'), SHOP_PCB[1]], ''),
    });
    expect(await run('BARE', { type: 'DLI' })).toMatchObject({
      log: ['SHOP', 'TG'],
      abend: expect.stringContaining('status code TP'),
    });
  });

  it('keeps to the current parent, tells its position, and has no buffer pool to report on', async () => {
    const { log } = await runCommands(`EXEC DLI GU SEGMENT(CUST) WHERE(CUSTNO = 'C001') FIELDLENGTH(+4)
      SEGMENT(ORDER) INTO(ORDER-AREA) SEGLENGTH(+6) END-EXEC
      EXEC DLI GU CURRENT SEGMENT(ORDER) INTO(ORDER-AREA) END-EXEC
      EXEC DLI STAT INTO(CUST-AREA) LENGTH(20) VSAM SUMMARY END-EXEC
      DISPLAY DIBSTAT
      EXEC DLI RETRIEVE USING PCB(2) KEYFEEDBACK(FEEDBACK)
      FEEDBACKLEN(5) END-EXEC MOVE DIBKFBL TO N
      DISPLAY DIBSTAT DIBSEGM FEEDBACK N`);
    expect(log).toEqual(['GE', '  ORDER   C0010 6']);
  });

  it("sets and follows a DEDB's subset pointers, and locates its sequential dependents", async () => {
    const order = (options) => `EXEC DLI GU SEGMENT(CUST) WHERE(CUSTNO = 'C001')
      SEGMENT(ORDER) INTO(ORDER-AREA) ${options}
      END-EXEC DISPLAY DIBSTAT ORDER-AREA`;
    const { log, abend } = await runCommands(
      `${order("SET('1')")}
      ${order("GETFIRST('1') MOVENEXT('1')")}
      ${order("GETFIRST('1') SETZERO('1')")}
      ${order("GETFIRST('1')")}
      EXEC DLI POS INTO(CUST-AREA) SEGMENT(CUST)
      WHERE(CUSTNO = 'C002') KEYFEEDBACK(FEEDBACK) END-EXEC
      DISPLAY DIBSTAT CUST-AREA(3:8) FEEDBACK`,
      {
        'shop.dbd': deck(
          'DBD NAME=SHOP,ACCESS=DEDB,RMNAME=DBFHDC40',
          'AREA DD1=NORTH',
          'SEGM NAME=CUST,PARENT=0,BYTES=10',
          'FIELD NAME=(CUSTNO,SEQ,U),START=1,BYTES=4',
          'FIELD NAME=NAME,START=5,BYTES=6',
          'SEGM NAME=VISIT,PARENT=CUST,BYTES=6,TYPE=SEQ',
          'SEGM NAME=ORDER,PARENT=CUST,BYTES=6,SSPTR=1',
          'FIELD NAME=(ORDERNO,SEQ,U),START=1,BYTES=2',
          'FIELD NAME=ITEM,START=3,BYTES=4',
          'DBDGEN',
        ),
        'HLPI.psb': psb('HLPI', [
          'PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=6',
          'SENSEG NAME=CUST,PARENT=0',
          'SENSEG NAME=VISIT,PARENT=CUST',
          'SENSEG NAME=ORDER,PARENT=CUST,SSPTR=((1,U))',
        ]),
      },
    );
    expect(abend).toBeUndefined();
    expect(log).toEqual(['  01BOLT', '  01BOLT', '  02NUTS', 'GE02NUTS', '  NORTH   C002']);
  });

  it.each([
    ['EXEC DLI PEEK END-EXEC', 'EXEC DLI has no command PEEK'],
    ['EXEC DLI GU SEGMENT(CUST) END-EXEC', 'EXEC DLI GU needs INTO(area)'],
    ['EXEC DLI GU INTO(N) SIDEWAYS END-EXEC', 'SIDEWAYS is not a supported option'],
    ['EXEC DLI GU INTO(N END-EXEC', 'The bracket after INTO is not closed'],
    ['EXEC DLI GU INTO(N) WHERE(CUSTNO) END-EXEC', 'WHERE takes a field, an operator and a value'],
    ['EXEC DLI GU INTO(N)', 'This EXEC DLI has no END-EXEC'],
    ['EXEC DLI GU INTO(NOWHERE) END-EXEC', "'NOWHERE' is not defined"],
  ])('refuses %s', async (command, message) => {
    const { abend, source } = await runCommands(command);
    expect(abend).toContain(`S806 HLPI.cbl:${lineOf(source, 'EXEC DLI')}: ${message}`);
  });
});
