import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { UserError } from '../../../src/base/errors/index.ts';
import { compileSources } from '../../../src/base/gen/compile-sources.ts';
import { runCommandLine } from '../../../src/cli/program.ts';
import { faultsOf } from '../cards/deck.ts';

const dbd = (name, bytes = 9) => ` DBD NAME=${name},ACCESS=HSAM\n SEGM NAME=R,BYTES=${bytes}\n DBDGEN\n END\n`;
const COBOL = '       IDENTIFICATION DIVISION.\n       COPY FIELDS.\n       MOVE A TO MSG.\n';

const root = mkdtempSync(join(tmpdir(), 'imslab-source-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, 'app-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function compile(files) {
  const definitions = compileSources([folderOf(files)]);
  return { ...definitions, names: [...definitions.dbds.keys()].sort(), faults: faultsOf(definitions.diagnostics) };
}

describe('compileSources', () => {
  it('finds source by content, and nothing else', () => {
    const { names, faults } = compile({
      'a.txt': `${dbd('A')}${dbd('B')}These are my notes, and they aren't source.\n`,
      'deep/job.jcl': `//J JOB\n//SYSIN DD *\n DELETE A.B CLUSTER\n/*\n//C.SYSIN DD *\n${dbd('C')}/*\n`,
      binary: DEFAULT_CODE_PAGE.encode(dbd('D').replace(/(.*)\n/g, (_, line) => line.padEnd(80))),
      update: `./ ADD NAME=E\n COPY PART\n./ ADD NAME=PART\n${dbd('E')}./ ENDUP\n`,
      README: `Like this:\n\`\`\`\n${dbd('NO')}\`\`\`\n`,
      'test.ts': `const text = \`\n${dbd('NO')}\`;\n`,
      '.hidden/a': dbd('NO'),
      'node_modules/a': dbd('NO'),
      'a.cbl': COBOL,
      'a.asm': "PROG CSECT\n PRINT NOGEN\nR1 EQU 1\n LA R1,=F'1'\n END\n",
      'script.dli': 'S 1 1 1 1 1    A\nL        GU    R\n',
      image: Buffer.from([0, 1, 2, 255, 0, 0]),
    });
    expect([names, faults]).toEqual([['A', 'B', 'C', 'D', 'E'], []]);
  });

  it('compiles members and library macros only where they are used', () => {
    const { names, faults, files } = compile({
      'london.dbd': "&CITY SETC 'L'\n COPY STOCK\n",
      'tokyo.dbd': ' STOCKDB T\n',
      'copy/stock.inc': dbd('STOCK&CITY'),
      'copy/stockdb.mac': ' MACRO\n STOCKDB &CITY\n COPY STOCK\n MEND\n',
      'stock.cpy': '       01 STOCK PIC X.\n',
    });
    expect([names, faults]).toEqual([['STOCKL', 'STOCKT'], []]);
    expect(files.map((file) => basename(file)).sort()).toEqual(['london.dbd', 'stock.inc', 'stockdb.mac', 'tokyo.dbd']);
  });

  it('reports members that copy each other', () => {
    expect(compile({ a: `${dbd('A')} COPY B\n`, b: ' COPY A\n' }).faults).toEqual([expect.stringMatching(/nested/)]);
  });

  it('keeps the sound definitions of a faulty file', () => {
    const { names, faults } = compile({ a: dbd('A') + dbd('B', '(1') + dbd('C') });
    expect([names, faults]).toEqual([['A', 'C'], [expect.stringMatching(/^6:20 error/)]]);
  });

  it('uses a name that is defined twice only if the two agree', () => {
    expect(compile({ a: dbd('A'), b: dbd('A') })).toMatchObject({
      names: ['A'],
      diagnostics: [{ severity: 'warning' }],
    });
    expect(compile({ a: dbd('A') + dbd('A', 8) })).toMatchObject({ names: [], diagnostics: [{ severity: 'error' }] });
  });

  it('warns of variants in different files, and uses none', () => {
    const { names, faults } = compile({ a: dbd('A'), b: dbd('A', 8) });
    expect([names, faults]).toEqual([[], [expect.stringMatching(/warning: .* neither is used/)]]);
  });

  it.each([
    ['fields', ' DBD NAME=B,ACCESS=HISAM\n SEGM NAME=R,BYTES=4\n COPY GONE\n DBDGEN\n'],
    ['end', ' DBD NAME=B,ACCESS=HISAM\n COPY GONE\n END\n'],
    ['symbols', ' COPY GONE\n DBD NAME=B,ACCESS=HSAM\n SEGM NAME=R,BYTES=&SIZE\n DBDGEN\n'],
    ['segments', ' PCB TYPE=DB,DBDNAME=A,KEYLEN=9\n COPY GONE\n PSBGEN PSBNAME=B\n'],
  ])('only warns of a definition whose %s a missing COPY member holds, and leaves it out', (_, text) => {
    const { names, psbs, faults } = compile({ a: dbd('A'), b: text });
    expect([names, psbs.size]).toEqual([['A'], 0]);
    expect(faults[0]).toMatch(/warning: The COPY member GONE is not found/);
    expect(faults.filter((fault) => fault.includes('error:'))).toEqual([]);
  });

  it('reads a file once, however many ways lead to it', () => {
    const folder = folderOf({ a: dbd('A') });
    symlinkSync(folder, join(folder, 'loop'), 'junction');
    expect(compileSources([folder, join(folder, 'a')])).toMatchObject({ files: [join(folder, 'a')], diagnostics: [] });
  });

  it('hands MFS to its compiler', () => {
    const format = "F FMT\n DEV TYPE=(3270,2)\n DIV TYPE=INOUT\n DFLD 'A',POS=(1,2)\n FMTEND\n END\n";
    expect([...compile({ format }).mfs.formats.values()]).toMatchObject([{ name: 'F' }]);
  });
});

describe('imslab check', () => {
  async function check(...paths) {
    const run = { stdout: '', stderr: '', exit: 0 };
    const stream = (name) => ({ write: (text) => Object.assign(run, { [name]: run[name] + text }) });
    const fail = (exit) => Object.assign(run, { exit });
    await runCommandLine(['check', ...paths], { stdout: stream('stdout'), stderr: stream('stderr'), fail });
    return run;
  }

  it('passes sound source', async () => {
    const stdout = 'Checked 1 file: no errors, no warnings. Compiled 1 DBD.\n';
    expect(await check(folderOf({ a: dbd('A') }))).toEqual({ stdout, stderr: '', exit: 0 });
  });

  it('prints every fault with its line and a caret', async () => {
    const folder = folderOf({ a: dbd('A', 'X'), b: dbd('B', 0) });
    const { stdout, stderr, exit } = await check(folder);
    const fault = (file, value) =>
      `${join(folder, file)}:2:20: error: BYTES must be a number from 1 to 32767, not ${value}.\n` +
      `   SEGM NAME=R,BYTES=${value}\n${'^'.padStart(22)}\n`;
    expect([stderr, stdout, exit]).toEqual([
      fault('a', 'X') + fault('b', 0),
      'Checked 2 files: 2 errors, no warnings.\n',
      1,
    ]);
  });

  it('fails where there is no source, and says why', async () => {
    const folder = folderOf({ 'a.cbl': COBOL });
    expect(await check(folder)).toMatchObject({ exit: 1, stderr: expect.stringMatching(/There is no DBD/) });
    expect(await check(join(folder, 'a.cbl'))).toMatchObject({ exit: 1, stderr: expect.stringMatching(/is COBOL/) });
    await expect(check(join(folder, 'none'))).rejects.toThrow(UserError);
  });
});
