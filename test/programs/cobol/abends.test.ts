import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { BuildCache } from '../../../src/programs/cobol/build/build-cache.ts';
import { deck } from '../../support/system.ts';
import { CACHE_FOLDER, describeCobol, lineOf, program, startShop } from './support.ts';

/** The living processes below `pid`. */
function descendantsOf(pid) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,comm='], { encoding: 'utf8' });
  const rows = table
    .trim()
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  const below = (parent) => rows.filter((row) => row[1] === parent).flatMap((row) => [row, ...below(row[0])]);
  return below(String(pid)).flatMap(([id, , state, name]) => (/region$/.test(name) && state[0] !== 'Z' ? id : []));
}

const isRunning = (pid) =>
  execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' }).match(new RegExp(`^ *${pid} +[^Z ]`, 'm')) !==
  null;

const FAULTS = program('FAULTS', {
  data: `01 WHICH PIC X(8). 01 SEG PIC X(10) VALUE 'C009NEW'.
    01 SSA PIC X(9) VALUE 'CUST'. 01 FAKE PIC X(40).
    01 RAW PIC X(3). 01 PACKED REDEFINES RAW PIC S9(5) COMP-3.
    01 SIGNED-RAW REDEFINES RAW PIC S999.
    01 ZONED REDEFINES RAW PIC 999. 01 N PIC 999 VALUE 0.
    01 HALF PIC S9(4) COMP VALUE 77. 01 FULL PIC S9(9) COMP.`,
  linkage: `01 IO-PCB PIC X. 01 DB-PCB. 05 PIC X(10). 05 DB-STATUS PIC XX.
    01 NOT-PASSED PIC X(4).`,
  code: `ACCEPT WHICH
    CALL 'CBLTDLI' USING 'ISRT' DB-PCB SEG SSA DISPLAY '<' DB-STATUS
    EVALUATE WHICH
    WHEN 'PACKED' ADD 1 TO PACKED
    WHEN 'SIGN' ADD SIGNED-RAW TO N
    WHEN 'LETTERS' MOVE 'ABC' TO RAW ADD ZONED TO N
    WHEN 'DIVIDE' COMPUTE N = 1 / N
    WHEN 'ADDRESS' MOVE WHICH TO NOT-PASSED
    WHEN 'ILBO' CALL 'ILBOABN0' USING HALF
    WHEN 'CEE' MOVE 3999 TO FULL CALL 'CEE3ABD' USING FULL FULL
    WHEN 'NOSUCH' CALL WHICH
    WHEN 'PCB' CALL 'CBLTDLI' USING 'GU  ' FAKE SEG
    WHEN 'LOOP' DISPLAY 'LOOPING' PERFORM UNTIL N = 1
    CONTINUE END-PERFORM
    WHEN OTHER MOVE ZONED TO N ADD ZONED 5 GIVING N
    DIVIDE 0 INTO N ON SIZE ERROR DISPLAY N END-DIVIDE
    CALL WHICH ON EXCEPTION DISPLAY 'NONE' END-CALL
    MOVE 8 TO RETURN-CODE
    END-EVALUATE`,
});

describeCobol('the end of a COBOL program', () => {
  it('is an abend with the source line and a backout, for each kind of fault', async () => {
    const { run, write } = await startShop({ 'FAULTS.cbl': FAULTS });
    const faults = {
      PACKED: ['S0C7', "PACKED holds X'202020'"],
      SIGN: ['S0C7', "SIGNED-RAW holds X'202020'"],
      LETTERS: ['S0C7', "ZONED holds X'414243'"],
      DIVIDE: ['S0CB', 'the divisor is zero'],
      ADDRESS: ['S0C4', 'storage that is not its own'],
      ILBO: ['U0077', 'ILBOABN0'],
      CEE: ['U3999', 'CEE3ABD'],
      NOSUCH: ['S806', "CALL 'NOSUCH'"],
      PCB: ['U0476', 'GU call'],
    };
    for (const [which, [code, reason]] of Object.entries(faults)) {
      write('sysin', which);
      const { abend, log } = await run('FAULTS', { dd: { SYSIN: 'sysin' } });
      expect(abend).toContain(`${code} FAULTS.cbl:${lineOf(FAULTS, `WHEN '${which}'`)}: `);
      expect(abend).toContain(reason);
      expect(log).toEqual(['<']);
    }
    write('sysin', 'HARMLESS');
    const harmless = () => run('FAULTS', { dd: { SYSIN: 'sysin' } });
    expect(await harmless()).toEqual({ abend: undefined, log: ['<', '005', 'NONE'], returnCode: 8 });
    expect((await harmless()).log[0]).toBe('<II');
  });

  it('comes when the operator cancels a loop, and leaves no process', async () => {
    const { test, run } = await startShop({ 'FAULTS.cbl': FAULTS, sysin: 'LOOP' });
    const running = run('FAULTS', { dd: { SYSIN: 'sysin' } });
    await vi.waitFor(() => expect(test.control.jobLog.recent).toContain('FAULTS: LOOPING'), 30_000);
    const processes = descendantsOf(process.pid);
    expect(processes).toHaveLength(2);
    test.scheduler.stopRegion(test.scheduler.schedulings[0].region, true);
    expect((await running).abend).toMatch(/^U0474/);
    await vi.waitFor(() => expect(processes.filter(isRunning)).toEqual([]), 30_000);
  });

  it('comes at PROCLIM for a message that loops', async () => {
    const code = "CALL 'CBLTDLI' USING 'GU  ' IO-PCB MSG.\nAGAIN. GO TO AGAIN.";
    const { test } = await startShop({
      'stage1.gen': deck('APPLCTN PSB=SPIN', 'TRANSACT CODE=SPIN,PROCLIM=(5,1)'),
      'SPIN.cbl': program('SPIN', { data: '01 MSG PIC X(80).', code }),
    });
    expect(await (await test.terminal()).enter('SPIN')).toMatch(/DFS555I.*U0240/);
  });

  it('keeps its region for the next scheduling, and replaces one that was killed', async () => {
    const { run, runtime } = await startShop({ 'FAULTS.cbl': FAULTS });
    await run('FAULTS');
    const [region] = descendantsOf(process.pid);
    await run('FAULTS');
    expect(descendantsOf(process.pid)[0]).toBe(region);
    process.kill(Number(region), 'SIGKILL');
    await vi.waitFor(() => expect(() => process.kill(Number(region), 0)).toThrow(), 30_000);
    expect((await run('FAULTS')).returnCode).toBe(8);
    await runtime.close();
    expect(descendantsOf(process.pid)).toEqual([]);
  });

  it('comes with that of the system, even when the system is killed', async () => {
    const region = await new BuildCache(CACHE_FOLDER, packagePath('cobol')).region();
    const script = `require('node:child_process')
      .spawn(process.argv[1], { detached: true, stdio: ['pipe', 'ignore', 'ignore', 'pipe'] })
      .stdio[3].once('data', () => console.log('up'))`;
    const system = spawn(process.execPath, ['-e', script, region]);
    onTestFinished(() => void system.kill('SIGKILL'));
    await once(system.stdout, 'data');
    const processes = descendantsOf(system.pid);
    expect(processes).toHaveLength(2);
    system.kill('SIGKILL');
    await vi.waitFor(() => expect(processes.filter(isRunning)).toEqual([]), 30_000);
  });
});
