import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { isCobolFile, programDefect } from '../../../src/programs/languages/languages.ts';
import { byProgramName } from '../../../src/programs/languages/program-files.ts';
import { temporaryFolder } from '../../support/system.ts';
import { cards, describeCobol, filesIn, lineOf, program, psb, startShop } from './support.ts';

const HELLO = program('HELLO', { code: "DISPLAY 'HELLO'" });
const PLI = ' /* A report */\n REPORT: PROC(PCB) OPTIONS(MAIN);\n   DCL PCB POINTER;\n END REPORT;\n';

describe('finding programs', () => {
  it("goes by the file's name and then the PROGRAM-ID, whatever the extension or the encoding", () => {
    const records = HELLO.replace('HELLO', 'BINARY1')
      .split('\n')
      .map((line) => line.padEnd(80));
    const folder = temporaryFolder({
      'greet.txt': HELLO,
      'hello.CBL': HELLO.replace('HELLO', 'OTHER'),
      member: DEFAULT_CODE_PAGE.encode(records.join('')),
      'layout.cbl': cards('01 LAYOUT PIC X.'),
      'notes.md': HELLO,
      'report.pli': PLI,
    });
    const found = [...byProgramName(filesIn([folder]).programs)].map(([name, { file }]) => [
      name,
      relative(folder, file),
    ]);
    expect(Object.fromEntries(found)).toEqual({
      GREET: 'greet.txt',
      HELLO: 'hello.CBL',
      OTHER: 'hello.CBL',
      MEMBER: 'member',
      BINARY1: 'member',
      REPORT: 'report.pli',
    });
    expect(['member', 'report.pli'].map((file) => isCobolFile(join(folder, file)))).toEqual([true, false]);
  });

  it('names what is unsupported, with its file and line, and is not misled by comments or literals', () => {
    const code = "DISPLAY 'EXEC CICS'\nEXEC\nSQL COMMIT END-EXEC";
    const source = `      * EXEC CICS was here\n${program('DB2', { code })}`;
    const folder = temporaryFolder({ 'db2.cbl': source, 'report.pli': PLI, 'tran.ts': '' });
    const [db2, pli, script] = ['db2.cbl', 'report.pli', 'tran.ts'].map((file) => join(folder, file));
    expect(programDefect(db2)).toContain(`${db2}:${lineOf(source, 'SQL COMMIT') - 1}: EXEC SQL is not supported`);
    expect(programDefect(pli)).toContain(`${pli}:2: PL/I is not supported`);
    expect(programDefect(script)).toBeUndefined();
  });
});

describeCobol('COBOL source', () => {
  it('compiles as it came off the mainframe', async () => {
    const numbered = (lines) => lines.map((line, i) => `${String(i).padStart(6, '0')}${line.padEnd(66)}PAY00010`);
    const source = [
      '//COMPILE EXEC IGYWCL',
      '//COBOL.SYSIN DD *',
      ' CBL APOST,NODYNAM',
      ...numbered([
        ' ID DIVISION.',
        ' PROGRAM-ID. pay#1.',
        " AUTHOR. O'NEILL.",
        ' REMARKS. IT CAN COPY RECORDS, AND HAS NO',
        '     EXEC SQL.',
        ' DATA DIVISION.',
        ' WORKING-STORAGE SECTION.',
        '     EJECT',
        ' 01  COLOR. COPY REC$1 OF PAYLIB REPLACING ==:P:== BY ==WS==.',
        '     ++INCLUDE PAN',
        " 01  N PIC S9(4) COMP-5 VALUE 16706. 01 LONG PIC X(20) VALUE 'AB",
        "-    'CD'.",
        ' LINKAGE SECTION.',
        ' 01  IO-PCB PIC X. 01 DB-PCB PIC X(4).',
        ' PROCEDURE DIVISION.',
        "     DISPLAY 'NOT ENTERED HERE'.",
        " MAIN. ENTRY 'DLITCBL' USING IO-PCB, DB-PCB.",
        "D    DISPLAY 'DEBUGGING'.",
        '     SERVICE RELOAD DB-PCB.',
        '     MOVE N TO PAN-NUMBER.',
      ]),
      '\t   display ws-name db-pcb long(1:6) pan-bytes. goback.',
      '/*',
      '\x1a',
    ];
    const { run } = await startShop({
      "a b'$(touch x)`;/payroll.jcl": Buffer.from(source.join('\r\n'), 'latin1'),
      'PAYROLL.psb': psb('PAYROLL'),
      'books/rec$1': Buffer.from(`\ufeff${cards("05 :P:-NAME PIC X(6) VALUE 'MÜLLER'.")}`, 'utf16le'),
      'books/Pan.CPY': cards('01 PAN-BYTES. 05 PAN-NUMBER PIC S9(4) COMP-5.'),
    });
    expect(await run('PAYROLL')).toMatchObject({ abend: undefined, log: ['MÜLLERSHOPAB  CDAB'] });
    expect(existsSync('x')).toBe(false);
  });

  it('may nest programs, name them in lower case, and ask for its debugging lines', async () => {
    const source = cards(`id division. program-id. outer.
      environment division. configuration section.
      source-computer. ibm-370 with debugging mode.
      procedure division. call 'Inner'. goback.
      id division. program-id. inner. procedure division.
      display 'DEBUGGING'.
      end program inner.
      end program outer.`).replace(' display', 'Ddisplay');
    const { run } = await startShop({ 'OUTER.cbl': source });
    expect((await run('OUTER')).log).toEqual(['DEBUGGING']);
  });

  it('may use as names the words that only GnuCOBOL reserves, with no false errors for them', async () => {
    const data = "01 COLOR PIC X(5) VALUE ' RED'. 01 SCREEN PIC X.";
    const { run, runtime, folder } = await startShop({
      'WORDS.cbl': program('WORDS1', { data, code: 'DISPLAY FUNCTION TRIM(COLOR)' }),
      'SLIP.cbl': program('SLIP', { data, code: 'DISPLAY FUNCTION TRIM(COLOR) COLOUR1' }),
    });
    expect((await run('WORDS')).log).toEqual(['RED']);
    const { faults } = await runtime.stage([join(folder, 'SLIP.cbl')]);
    expect(faults).toEqual([expect.stringContaining("'COLOUR1' is not defined")]);
  });

  it('compiles in free format', async () => {
    const display = `display "${'x'.repeat(90)}".`;
    const free = `identification division. *> free\nprogram-id. free.\nprocedure division.\n${display}`;
    const { run } = await startShop({ 'FREE.cbl': free });
    expect((await run('FREE')).log).toEqual(['x'.repeat(90)]);
  });

  it("has its errors shown at the user's file and line", async () => {
    const typo = program('TYPO', { data: 'COPY GOOD.', code: 'MOVE 1 TO NOWHERE' });
    const lost = program('LOST', { data: 'COPY MISSING.', code: '' });
    const { run, runtime, folder } = await startShop({
      'TYPO.cbl': typo,
      'LOST.cbl': lost,
      'INNER.cbl': program('INNER', { data: 'COPY BAD.', code: '' }),
      'SQL.cbl': program('SQL', { data: 'COPY DCLGEN.', code: '' }),
      'RING.cbl': program('RING', { data: 'COPY RING1.', code: '' }),
      'CALLER.cbl': program('CALLER', { code: "CALL 'TYPO'" }),
      'good.cpy': cards('01 GOOD PIC X.'),
      'bad.cpy': `      * One\n\n${cards('01 BAD PIC Q(.')}`,
      'dclgen.cpy': cards('EXEC SQL INCLUDE SQLCA END-EXEC.'),
      'ring1.cpy': cards('COPY RING1.'),
    });
    const typoFault = `TYPO.cbl:${lineOf(typo, 'NOWHERE')}: 'NOWHERE' is not defined`;
    expect((await run('TYPO')).abend).toBe(`S806 ${typoFault}`);
    expect((await run('LOST')).abend).toContain(`S806 LOST.cbl:${lineOf(lost, 'MISSING')}: COPY MISSING`);
    expect((await run('INNER')).abend).toContain('S806 bad.cpy:3: ');
    expect((await run('SQL')).abend).toContain('S806 dclgen.cpy:1: EXEC SQL is not supported');
    expect((await run('RING')).abend).toContain('S806 ring1.cpy:1: COPY RING1 leads back to itself');
    expect((await runtime.stage([join(folder, 'CALLER.cbl')])).faults).toEqual([join(folder, typoFault)]);
  });

  it('is compiled again when a copybook changes, and stays as it was if that fails', async () => {
    const word = (text) => cards(`01 WORD PIC X(3) VALUE ${text}.`);
    const { run, write } = await startShop({
      'SAY.cbl': program('SAY', { data: 'COPY WORD.', code: 'DISPLAY WORD' }),
      'word.cpy': word("'ONE'"),
    });
    expect((await run('SAY')).log).toEqual(['ONE']);
    write('word.cpy', word("'TWO'"));
    expect((await run('SAY')).log).toEqual(['TWO']);
    write('word.cpy', word('VALUE'));
    const { log } = await run('SAY');
    expect([log[0], log.at(-1)]).toEqual([expect.stringContaining('word.cpy:1: '), 'TWO']);
  });

  it('calls subprograms by literal and variable, and keeps their storage until CANCEL or rescheduling', async () => {
    const counter = program('COUNTER', {
      data: '01 N PIC 9 VALUE 0.',
      linkage: '',
      using: '',
      code: "ADD 1 TO N DISPLAY N GOBACK.\nENTRY 'STOPPER'. DISPLAY 'STOP' N STOP RUN.",
    });
    const { run } = await startShop({
      'MAIN.cbl': program('MAIN', {
        data: "01 NAME PIC X(8) VALUE 'COUNTER'.",
        code: `CALL 'COUNTER' CALL NAME CANCEL NAME CALL 'counter'
          CALL 'STOPPER' DISPLAY 'NOT REACHED'`,
      }),
      'deep/down/tally.cob': counter,
    });
    expect((await run('MAIN')).log).toEqual(['1', '2', '1', 'STOP1']);
    expect((await run('MAIN')).log).toEqual(['1', '2', '1', 'STOP1']);
  });
});
