import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { describeCobol, lineOf, program, startShop } from './support.ts';

const SELECTS = `ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
  SELECT IN-FILE ASSIGN TO UT-S-SOURCE FILE STATUS IS IN-STATUS.
  SELECT OUT-FILE ASSIGN TO TARGET.`;

const copier = (name, mode, fd = '') =>
  program(name, {
    files: `${SELECTS}\nDATA DIVISION. FILE SECTION.
      FD IN-FILE ${fd}.\n01 IN-RECORD PIC X(6).
      FD OUT-FILE ${fd}.\n01 OUT-RECORD PIC X(6).`,
    data: '01 IN-STATUS PIC XX. 01 N PIC 9(4) COMP.',
    code: `OPEN INPUT IN-FILE
      IF IN-STATUS NOT = '00' DISPLAY IN-STATUS GOBACK END-IF
      OPEN ${mode} OUT-FILE READ IN-FILE
      PERFORM UNTIL IN-STATUS NOT = '00'
      WRITE OUT-RECORD FROM IN-RECORD READ IN-FILE END-PERFORM
      CLOSE IN-FILE`,
  });

describeCobol('files by DD name', () => {
  it('are read as fixed records, or as text however it was saved', async () => {
    const { run, write, folder } = await startShop({ 'COPIER.cbl': copier('COPIER', 'OUTPUT') });
    const text = 'ONE\nZWÖLF\n';
    const forms = [
      Buffer.from('ONE   ZWÖLF ', 'latin1'),
      text,
      text.trimEnd(),
      `\ufeff${text.replaceAll('\n', '  \r\n')}\x1a`,
      Buffer.from(text, 'latin1'),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
    ];
    for (const form of forms) {
      write('in.dat', form);
      await run('COPIER', { dd: { SOURCE: 'in.dat', TARGET: 'out.dat' } });
      expect(readFileSync(join(folder, 'out.dat'), 'latin1')).toBe('ONE   ZWÖLF ');
    }
    await run('COPIER', { dd: { SOURCE: 'out.dat', TARGET: 'out.txt' } });
    expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe(text);
    write('in.dat', 'ONE');
    await run('COPIER', { dd: { SOURCE: 'in.dat', TARGET: 'out.dat' } });
    expect(readFileSync(join(folder, 'out.dat'), 'latin1')).toBe('ONE   ');
  });

  it('may be indexed, if a program made them so', async () => {
    const keyed = (name, code) =>
      program(name, {
        files: `ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
          SELECT RATES ASSIGN RATES ORGANIZATION INDEXED ACCESS RANDOM
          RECORD KEY RATE-KEY FILE STATUS FS. DATA DIVISION. FILE SECTION.
          FD RATES. 01 RATE. 05 RATE-KEY PIC XX. 05 PIC X.`,
        data: '01 FS PIC XX.',
        code,
      });
    const { run } = await startShop({
      'MAKE.cbl': keyed('MAKE', "OPEN OUTPUT RATES WRITE RATE FROM 'US1' WRITE RATE FROM 'EU2'"),
      'FIND.cbl': keyed('FIND', "OPEN INPUT RATES DISPLAY FS MOVE 'EU' TO RATE\nREAD RATES DISPLAY RATE"),
      'flat.dat': 'EU2\nUS1\n',
    });
    await run('MAKE', { dd: { RATES: 'rates' } });
    expect((await run('FIND', { dd: { RATES: 'rates' } })).log).toEqual(['00', 'EU2']);
    const { log } = await run('FIND', { dd: { RATES: 'flat.dat' } });
    expect(log).toEqual([expect.stringContaining('flat.dat is text, and not an indexed'), '39', 'EU']);
  });

  it('keep variable-length records behind descriptor words, and are extended in the form that they have', async () => {
    const { run, folder } = await startShop({
      'VARY.cbl': copier('VARY', 'EXTEND', 'RECORD VARYING 1 TO 6 DEPENDING ON N'),
      'in.dat': Buffer.concat(['AB', 'CDEF'].map((text) => withLlzz(Buffer.from(text)))),
      'out.dat': withLlzz(Buffer.from('X')),
      notes: 'É\r\nY',
    });
    await run('VARY', { dd: { SOURCE: 'in.dat', TARGET: 'out.dat' } });
    expect(readFileSync(join(folder, 'out.dat'), 'latin1')).toBe('\0\x05\0\0X\0\x06\0\0AB\0\x08\0\0CDEF');
    await run('VARY', { dd: { SOURCE: 'in.dat', TARGET: 'notes' } });
    expect(readFileSync(join(folder, 'notes'), 'utf8')).toBe('É\nY\nAB\nCDEF\n');
  });

  it('give a file status and a reason when OPEN fails, or an abend if the program takes no status', async () => {
    const source = copier('COPIER', 'OUTPUT');
    const { run } = await startShop({ 'COPIER.cbl': source, 'long.txt': 'ONE\nSEVENTY\n', 'in.txt': 'ONE\n' });
    const logFor = async (dd) => (await run('COPIER', { dd })).log;
    expect(await logFor({})).toEqual([expect.stringContaining('--dd SOURCE=FILE'), '35']);
    expect(await logFor({ SOURCE: 'none' })).toEqual([expect.stringContaining('there is no such file'), '35']);
    expect(await logFor({ SOURCE: 'long.txt' })).toEqual([expect.stringContaining('long.txt: record 2 '), '39']);
    const { abend, log } = await run('COPIER', { dd: { SOURCE: 'in.txt' } });
    expect(abend).toContain(`U4038 COPIER.cbl:${lineOf(source, 'OPEN OUTPUT')}: `);
    expect(abend).toContain('status = 35');
    expect(log).toEqual([expect.stringContaining('--dd TARGET=FILE')]);
  });

  it('hold the lines of a report up to an abend', async () => {
    const { run, folder } = await startShop({
      'REPORT.cbl': program('REPORT1', {
        files: `${SELECTS}\nDATA DIVISION. FILE SECTION.
          FD IN-FILE. 01 IN-RECORD PIC X.
          FD OUT-FILE. 01 PRINT-LINE PIC X(133).`,
        data: '01 IN-STATUS PIC XX. 01 ABEND-CODE PIC 99 COMP VALUE 12.',
        code: `OPEN OUTPUT OUT-FILE WRITE PRINT-LINE FROM 'HEADING'
          WRITE PRINT-LINE FROM 'DETAIL' AFTER ADVANCING 1
          CALL 'ILBOABN0' USING ABEND-CODE`,
      }),
    });
    expect((await run('REPORT', { dd: { TARGET: 'out.lst' } })).abend).toMatch(/^U0012/);
    expect(readFileSync(join(folder, 'out.lst'), 'utf8')).toMatch(/^HEADING\n+DETAIL/);
  });

  it('are sorted, and updated in place', async () => {
    const { run, folder } = await startShop({
      'SORTER.cbl': program('SORTER', {
        files: `${SELECTS}\nSELECT WORK ASSIGN TO SORTWK01.\nDATA DIVISION. FILE SECTION.
          FD IN-FILE. 01 IN-RECORD PIC X(6).
          FD OUT-FILE. 01 OUT-RECORD PIC X(6).
          SD WORK. 01 WORK-RECORD PIC X(6).`,
        data: '01 IN-STATUS PIC XX.',
        code: `SORT WORK ASCENDING WORK-RECORD USING IN-FILE GIVING OUT-FILE
          OPEN I-O OUT-FILE READ OUT-FILE
          MOVE '*' TO OUT-RECORD(6:) REWRITE OUT-RECORD CLOSE OUT-FILE`,
      }),
      'in.txt': 'PEAR\nAPPLE\n',
    });
    expect((await run('SORTER', { dd: { SOURCE: 'in.txt', TARGET: 'out.txt' } })).abend).toBeUndefined();
    expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe('APPLE*\nPEAR\n');
  });
});
