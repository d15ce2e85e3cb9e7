import { expect, it } from 'vitest';
import { cards, describeCobol, program, startShop } from './support.ts';

const HELLO = program('HELLO', { code: "DISPLAY 'HELLO'" });

async function logOf(source, files = {}, job = {}) {
  const { run } = await startShop({ 'TRIAL.cbl': source, ...files });
  const { abend, log } = await run('TRIAL', job);
  expect(abend).toBeUndefined();
  return log;
}

describeCobol("what IBM's compiler lets pass", () => {
  it('takes a PROGRAM-ID that lacks a full stop, and goes on after STOP with a literal', async () => {
    const headed = (heading) => HELLO.replace('PROGRAM-ID. HELLO.', heading);
    const { run } = await startShop({
      'AFTER.cbl': headed('PROGRAM-ID.  AFTER1'),
      'BEFORE.cbl': headed('PROGRAM-ID BEFORE1.'),
      'MORE.cbl': headed('PROGRAM-ID. "MORE" IS INITIAL PROGRAM'),
      'HALT.cbl': program('HALT', { code: "STOP 'MOUNT TAPE'\nDISPLAY 'DONE'" }),
    });
    for (const name of ['AFTER', 'BEFORE', 'MORE']) expect((await run(name)).log).toEqual(['HELLO']);
    expect(await run('HALT')).toMatchObject({ abend: undefined, log: ['MOUNT TAPE', 'DONE'] });
  });

  it('assumes the full stops that are plainly missing', async () => {
    const source = cards(`ID DIVISION. PROGRAM-ID. TRIAL
      DATA DIVISION
      WORKING-STORAGE SECTION
      01 PAIR
      05 ONE PIC X VALUE 'A'
      05 TWO PIC X VALUE 'B'.
      COPY DIGIT
      01 LAST-ONE PIC S9(4) COMP-5
      PROCEDURE DIVISION.
      PERFORM SHOW GOBACK
      SHOW.
      DISPLAY PAIR DIGIT
      END PROGRAM TRIAL`);
    expect(await logOf(source, { 'digit.cpy': cards('01 DIGIT PIC 9 VALUE 7.') })).toEqual(['AB7']);
  });

  it('assumes none where a line only starts as an entry or a paragraph would', async () => {
    const data = `01 ROW. 05 CELL VALUE 'X' OCCURS
      2 TIMES PIC X.
      01 N PIC 9 VALUE
      2.
      EJECT`;
    const code = `PERFORM N TIMES DISPLAY ROW END-PERFORM DISPLAY
      N.
      IF N = 1 PERFORM
      NEVER.
      GOBACK.
      NEVER. DISPLAY 'NEVER'`;
    expect(await logOf(program('TRIAL', { data, code }))).toEqual(['XX', 'XX', '2']);
  });

  it("takes Db2's types as names, I+1 as one subscript, and any DD name", async () => {
    const source = program('TRIAL', {
      files: `ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
        SELECT FIRST-FILE ASSIGN TO DISK.
        SELECT SECOND-FILE ASSIGN UT-S-IN#2.
        DATA DIVISION. FILE SECTION.
        FD FIRST-FILE. 01 TIMESTAMP PIC X(2).
        FD SECOND-FILE. 01 LETTERS. 05 CHAR PIC X OCCURS 2.`,
      data: '01 I PIC 9 VALUE 1. 01 PARSE PIC X.',
      code: `OPEN INPUT FIRST-FILE SECOND-FILE
        READ FIRST-FILE READ SECOND-FILE
        DISPLAY TIMESTAMP(I+1:1) CHAR(I+1) UPON SYSPUNCH`,
    });
    const dd = { DISK: 'one.txt', 'IN#2': 'two.txt' };
    expect(await logOf(source, { 'one.txt': 'AB\n', 'two.txt': 'CD\n' }, { dd })).toEqual(['BD']);
  });

  it('is entered at an ENTRY that is in a copybook, or whose name is padded', async () => {
    const source = program('TRIAL', { using: '', code: "DISPLAY 'TOO SOON'.\nCOPY ENTER1.\nDISPLAY DB-PCB(1:4)" });
    expect(await logOf(source, { 'enter1.cpy': cards("ENTRY 'DLITCBL ' USING IO-PCB DB-PCB") })).toEqual(['SHOP']);
  });

  it('puts an item just after the occurrences that are in use', async () => {
    const data = `01 LIST. 05 USED PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING USED.
      05 TRAILER PIC X.`;
    const code = "MOVE 2 TO USED MOVE '2ABC' TO LIST DISPLAY TRAILER";
    expect(await logOf(program('TRIAL', { data, code }))).toEqual(['C']);
  });

  it('reads the signs that a text transfer leaves on zoned numbers', async () => {
    const data = `01 TEXT-FORM PIC X(12) VALUE '012{012A012J'.
      01 REDEFINES TEXT-FORM. 05 N PIC S9(4) OCCURS 2.
      05 MINUS PIC S9(3)V9. 01 SHOWN PIC -999.9.`;
    const code = `MOVE MINUS TO SHOWN DISPLAY SHOWN
      IF MINUS NUMERIC AND MINUS < 0 AND MINUS = -12.1
      AND N(1) = 120 AND N(2) > N(1) DISPLAY TEXT-FORM END-IF
      COMPUTE SHOWN = N(1) + N(2) + MINUS DISPLAY SHOWN`;
    expect(await logOf(program('TRIAL', { data, code }))).toEqual(['-012.1', '012{012A012J', ' 228.9']);
  });
});

describeCobol('OS/VS COBOL', () => {
  it('has EXAMINE, EXHIBIT, the date and time registers, and COPY into a named record', async () => {
    const data = `01 SUMS COPY TOTALS.
      01 TODAY PIC X(8). 01 NOW PIC 9(6). 01 N PIC 9.`;
    const shown = '\nMOVE TALLY TO N DISPLAY N AMOUNT(1)';
    const code = `EXAMINE AMOUNT OF SUMS (1) TALLYING ALL 0 ${shown}
      EXAMINE AMOUNT(1) TALLYING LEADING ZERO REPLACING BY '*'
      ${shown}
      EXAMINE AMOUNT(1) TALLYING UNTIL FIRST '5' REPLACING BY '-'
      ${shown}
      EXAMINE AMOUNT(1) REPLACING FIRST 0 BY 9 ${shown}
      EXHIBIT NAMED N
      MOVE CURRENT-DATE TO TODAY MOVE TIME-OF-DAY TO NOW
      DISPLAY TODAY ' ' NOW`;
    const totals = cards("01 TOTALS.\n05 AMOUNT PIC X(6) OCCURS 2 VALUE '001500'.");
    const log = await logOf(program('TRIAL', { data, code }), { 'totals.cpy': totals });
    expect(log).toEqual(['4001500', '2**1500', '3---500', '3---590', 'N = 3', '03/15/26 093000']);
  });

  it('leaves those words to a program that uses them as names', async () => {
    const data = "01 CURRENT-DATE PIC X(4) VALUE 'MINE'. 01 EXHIBIT PIC X(4).";
    const code = `MOVE CURRENT-DATE TO EXHIBIT PERFORM EXAMINE GOBACK.
      EXAMINE. INSPECT EXHIBIT REPLACING ALL 'M' BY 'W'
      DISPLAY EXHIBIT`;
    expect(await logOf(program('TRIAL', { data, code }))).toEqual(['WINE']);
  });
});
