// The ways round a limit, and what would otherwise grow without end.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../src/base/codec/code-page.ts';
import { compileSources } from '../../src/base/gen/compile-sources.ts';
import { MAX_LTERMS } from '../../src/base/limits/index.ts';
import { findAll } from '../../src/clients/driver/conditions.ts';
import { Variables } from '../../src/clients/flow/flow-run.ts';
import { readTable } from '../../src/clients/flow/language/read-flow.ts';
import { Terminal } from '../../src/dc/terminal/terminal.ts';
import { parseJob } from '../../src/operations/jcl/job-text.ts';
import { saveOldData } from '../../src/operations/utilities/unload.ts';
import { pruneCache } from '../../src/programs/cobol/build/build-cache.ts';
import { CompilationUnit } from '../../src/programs/cobol/build/unit.ts';
import { CobolLibrary } from '../../src/programs/cobol/source/library.ts';
import { parseScript } from '../../src/programs/ddlt0/parse-script.ts';
import { readManifest } from '../../src/system/application/manifest.ts';
import { ORDERS, SHOP, Site } from '../operations/utilities/site.ts';
import { cards, filesIn, program } from '../programs/cobol/support.ts';
import { DEVICE, startSystem, temporaryFolder } from '../support/system.ts';

const DBD = ' DBD NAME=D,ACCESS=HDAM,RMNAME=(R,1,10)\n SEGM NAME=S,BYTES=20,PARENT=0\n';
const numbered = (count: number, entry: (n: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => entry(n)));
const faultsIn = (files) => compileSources([temporaryFolder(files)]).diagnostics.map(({ message }) => message);

describe('source', () => {
  const wideLoop = `${DBD}&C SETC (2000)'A,'\n.L FIELD NAME=(&C.A)\n AGO .L\n`;

  it('counts operands, and stops when many files together pass the limit', () => {
    const faults = faultsIn(numbered(20, (n) => [`f${n}`, wideLoop]));
    expect(faults).toEqual([
      ...Array(3).fill('The expansion of this file exceeds the limit of 500,000 operands.'),
      expect.stringMatching(/^All the source together exceeds the limit of 1,500,000 operands/),
    ]);
  });

  it('tells once of members that run away, and compiles the other files', () => {
    const members = numbered(5, (n) => [`m${n}`, n < 4 ? ` COPY M${n + 1}\n` : wideLoop]);
    const { dbds, diagnostics } = compileSources([temporaryFolder({ ...members, sound: `${DBD} DBDGEN\n` })]);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toHaveLength(1);
    expect([...dbds.keys()]).toEqual(['D']);
  });

  it('refuses too many lines, and passes over large data in silence', () => {
    const faults = faultsIn({ long: DBD + '\n'.repeat(199_999), data: '0001 SMITH\n'.repeat(300_000) });
    expect(faults).toEqual([expect.stringMatching(/long: it has more than the limit of 200,000 lines/)]);
  });

  it('counts the turns of each DO', () => {
    const message = `M MSG TYPE=OUTPUT,SOR=F\n DO 99\n${' MFLD LTH=1\n'.repeat(5100)} ENDDO\n MSGEND\n`;
    expect(faultsIn({ message })).toEqual([expect.stringContaining('past the limit of 500,000 statements')]);
  });

  it.each([
    ['50 nested copybooks', 51, 1],
    ['2,000 COPY statements', 12, 2],
  ])('bounds COBOL to %s', (limit, depth, fanOut) => {
    const books = numbered(depth, (n) => [`c${n}.cpy`, cards(`COPY C${n + 1}.\n`.repeat(fanOut))]);
    const main = program('P', { data: 'COPY C0.', code: '' });
    const folder = temporaryFolder({ ...books, [`c${depth}.cpy`]: cards('01 A PIC X.'), 'p.cbl': main });
    expect(() => new CompilationUnit(join(folder, 'p.cbl'), new CobolLibrary(filesIn([folder])))).toThrow(
      `passes the limit of ${limit}`,
    );
  });

  it('does not wait for a pipe named imslab.json', () => {
    const folder = temporaryFolder();
    execFileSync('mkfifo', [join(folder, 'imslab.json')]);
    expect(() => readManifest(folder)).toThrow('it is a pipe');
  });
});

describe('flows, scripts and jobs', () => {
  const tableOf = (text: string) => readTable(join(temporaryFolder({ table: text }), 'table'));
  const faultsOf = (text: string) => parseScript('f', { text, encoding: 'utf-8' }, DEFAULT_CODE_PAGE).diagnostics;

  it('bounds a table and a variable', () => {
    expect(tableOf(`a\n${'1\n'.repeat(10_000)}`)).toHaveLength(10_000);
    expect(() => tableOf(`a\n${'1\n'.repeat(10_001)}`)).toThrow('10,000 rows at most');
    expect(() => tableOf(`${'a,'.repeat(101)}\n1,2\n`)).toThrow('100 columns at most');
    expect(() => new Variables({}).set('v', 'x'.repeat(10_001))).toThrow('10,000 characters at most');
  });

  it('interrupts a pattern that backtracks without end', () => {
    expect(() => findAll('a'.repeat(80), /^(.*.*)*#$/)).toThrow('took more than 2 seconds');
    expect(findAll('a1', /\d/)).toEqual([{ index: 1, length: 1, captured: '1' }]);
  });

  it("bounds a script's DATA statements and faults", () => {
    const insert = (count: number) => `L        ISRT  S\n${'L        DATA  A\n'.repeat(count)}`;
    expect(faultsOf(insert(100))).toEqual([]);
    expect(faultsOf(insert(200))).toMatchObject([{ at: { line: 102 } }]);
    expect(faultsOf('X\n'.repeat(5000))).toHaveLength(1001);
  });

  it('bounds a statement of a job, over its continuations', () => {
    const lines = ['//J JOB', '//S EXEC LOAD,', ...Array(3000).fill('// A=1,')];
    expect(() => parseJob(lines, 'f')).toThrow(/^f:\d+: A statement can have 10,000 characters at most/);
  });

  it('refuses a CSV row of nothing but delimiters', async () => {
    const site = await Site.open(SHOP);
    const loading = site.load('SHOP', `ORDERNO\nA\n${','.repeat(2 ** 20 + 1)}\n`);
    await expect(loading).rejects.toThrow(/:3: this row is longer than the limit of 1 MB/);
  });
});

describe('what is kept', () => {
  it('is the last 10 unloads of a database', async () => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', ORDERS);
    for (let count = 0; count < 12; count++) await saveOldData(site, 'SHOP', () => {});
    const expected = Array.from({ length: 10 }, (_, n) => `SHOP.${n + 3}.unload`);
    expect(readdirSync(join(site.store.folder, 'replaced')).sort()).toEqual(expected.sort());
  });

  it('is the 500 COBOL programs last used, and all that were used today', () => {
    const build = (n: number) => `0123456789abcdef/${n}.so`;
    const root = temporaryFolder();
    for (const folder of ['0123456789abcdef', 'start']) mkdirSync(join(root, folder));
    for (const file of [...Array(504).keys()].map(build).concat('start/entry')) writeFileSync(join(root, file), '');
    for (const old of [build(0), build(1), 'start/entry']) utimesSync(join(root, old), 1, 1);
    pruneCache(root);
    expect(readdirSync(join(root, '0123456789abcdef'))).toHaveLength(502);
    expect([build(0), 'start/entry'].map((file) => existsSync(join(root, file)))).toEqual([false, true]);
  });

  it('is not the idle LTERMs of past terminals, once there is no room', async () => {
    const test = await startSystem({}, {});
    const { resources } = test.system;
    const connect = () => Terminal.connect(test.system, { device: DEVICE, remoteAddress: '127.0.0.1' });
    for (let n = 0; resources.lterms.size < MAX_LTERMS; n++) resources.ltermNamed(`OLD${n}`).statuses.add('STOPPED');
    await expect(connect()).rejects.toThrow('All 10000 LTERMs');
    await test.command('/START LTERM OLD1 OLD2');
    await test.command('/BROADCAST LTERM OLD2 . HELLO');
    await connect();
    expect(['OLD1', 'OLD2', 'TCP00001'].map((name) => resources.lterms.has(name))).toEqual([false, true, true]);
  });
});
