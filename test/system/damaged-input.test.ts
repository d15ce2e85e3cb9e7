// Every reader of users' text, on damaged copies of sound input: each gives a result, or a fault that a user can mend.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Diagnostics, formatDiagnostic } from '../../src/base/cards/diagnostic.ts';
import { DEFAULT_CODE_PAGE } from '../../src/base/codec/code-page.ts';
import { UserError } from '../../src/base/errors/index.ts';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { compileTexts } from '../../src/base/gen/compile-sources.ts';
import { parseFlow, readTable } from '../../src/clients/flow/language/read-flow.ts';
import { parsePanel } from '../../src/dialogs/panels/panel-reader.ts';
import { trailerLine } from '../../src/operations/databases/unload-format.ts';
import { parseJob } from '../../src/operations/jcl/job-text.ts';
import { checkJob } from '../../src/operations/jcl/run-job.ts';
import { CompilationUnit } from '../../src/programs/cobol/build/unit.ts';
import { CobolLibrary } from '../../src/programs/cobol/source/library.ts';
import { parseScript } from '../../src/programs/ddlt0/parse-script.ts';
import { readApplication } from '../../src/system/application/application.ts';
import { ORDERS, SHOP, Site } from '../operations/utilities/site.ts';
import { program } from '../programs/cobol/support.ts';
import { damaged } from '../support/mutations.ts';
import { TEST_TIME, temporaryFolder } from '../support/system.ts';

const shipped = (folder: string, name: RegExp) =>
  readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => name.test(file))
    .sort()
    .map((file) => readFileSync(packagePath(folder, file), 'utf8'));

const forDamaged = (texts: string[], check: (text: string) => unknown) =>
  fc.assert(
    fc.asyncProperty(damaged(texts), async (text) => void (await check(text))),
    { seed: 3270, numRuns: 150 },
  );

function expectPlaced(diagnostics, text: string) {
  for (const diagnostic of diagnostics) {
    expect(formatDiagnostic(diagnostic)).toMatch(/^f:[1-9]\d*:[1-9]\d*: (error|warning): \S/);
    expect(diagnostic.at.line).toBeLessThanOrEqual(text.split(/[\r\n]/).length);
    expect(diagnostic.message).not.toMatch(/undefined|NaN|\[object|native code/);
  }
}

async function expectResultOrRefusal(read: () => unknown) {
  try {
    expect(await read()).toBeDefined();
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    expect(thrown.message).not.toMatch(/undefined|NaN|\[object|native code/);
  }
}

/** Writes each text to the same file, and gives its path. */
function scratchFile(name: string) {
  const file = join(temporaryFolder(), name);
  return (text: string) => {
    writeFileSync(file, text);
    return file;
  };
}

const MACROS = `         MACRO
&NAME    FIELDS &COUNT,&SIZE=2
         LCLA  &I
         ACTR  20
.NEXT    AIF   (&I GE &COUNT).DONE
&I       SETA  &I+1
&AT      SETA  (&I-1)*&SIZE+1
&STEM    SETC  '&NAME'(1,3).'&I'
         FIELD NAME=&STEM,BYTES=&SIZE,START=&AT
         AGO   .NEXT
.DONE    MNOTE *,'MADE &COUNT'
         MEND
WIDTH    EQU   20
         DBD   NAME=D,ACCESS=HDAM,RMNAME=(R,1,10)
         SEGM  NAME=S,BYTES=WIDTH,PARENT=0
PART     FIELDS 3,SIZE=4
         DBDGEN
         END`;

it.each([
  ['macros', [MACROS]],
  ['DBDs, PSBs and stage 1', shipped('samples', /\.(dbd|psb|gen)$/)],
  ['MFS', shipped('mfs', /\.mfs$/)],
])('%s', (_, texts) =>
  forDamaged(texts, (text) => expectPlaced(compileTexts([{ file: 'f', text }]).diagnostics, text)),
);

it('flows', () =>
  forDamaged(shipped('samples', /\.flow$/), (text) => {
    const { steps, faults } = parseFlow(text, 'f');
    expect(steps.length + faults.length).toBeGreaterThan(0);
    expectPlaced(faults, text);
  }));

it("flows' tables", () => {
  const write = scratchFile('table.csv');
  const tables = ['Course,Title\nMATH,"Sums, ""hard"""\nART,Paint\n', 'sep=;\nA title;\na;b\n1,5;2\n'];
  return forDamaged(tables, (text) => expectResultOrRefusal(() => readTable(write(text))));
});

it('panels', () =>
  forDamaged(shipped('screens', /\.panel$/), (text) => {
    const diagnostics = new Diagnostics();
    expect(parsePanel('p', { file: 'f', text }, diagnostics).name).toBe('p');
    expectPlaced(diagnostics.all, text);
  }));

const SCRIPT = `S 1 1 1 1 1    EDUDB
L   0002 STAK
${'L        ISRT  COURSE  (CRSCODE = MATH    )'.padEnd(71)}X
               STUDENT
L  V0020 DATA  ADA
E   02    STUDENT  0008MATH
E        DATA  ADA
L        END
WTO DONE`;

it('DFSDDLT0 scripts', () =>
  forDamaged([SCRIPT], (text) => {
    const { statements, diagnostics } = parseScript('f', { text, encoding: 'utf-8' }, DEFAULT_CODE_PAGE);
    expect(statements.length + diagnostics.length).toBeGreaterThan(0);
    expectPlaced(diagnostics, text);
  }));

const JOB = `//REORG    JOB
//UNLOAD   EXEC UNLOAD,DBD=EDUDB,DSN='EDUDB.UNLOAD'
//RELOAD   EXEC PROC=RELOAD,DBD=EDUDB,  a remark
//             DSN=EDUDB.UNLOAD
//COPY     EXEC IMGCOPY,DBD=(EDUDB,EDUIX)`;

it('jobs', () =>
  forDamaged([JOB], (text) =>
    expectResultOrRefusal(() => {
      const job = parseJob(text.split('\n'), 'f');
      checkJob(job, TEST_TIME);
      return job;
    }),
  ));

it('COBOL with EXEC DLI', () => {
  const write = scratchFile('p.cbl');
  const code = `EXEC DLI GET UNIQUE USING PCB(2) KEYFEEDBACK(A)
    FEEDBACKLEN(LENGTH OF A) SEGMENT(CUST) INTO(A) SEGLENGTH(9)
    WHERE(CUSTNO >= 'C002' AND NAME = A) FIELDLENGTH(4,9) END-EXEC
    EXEC DLI ISRT SEGMENT((A)) FROM(A(1:4)) LAST END-EXEC
    EXEC DLI CHKP ID('FIRST') END-EXEC`;
  return forDamaged([program('P', { data: '01 A PIC X(9).', code })], (text) =>
    expectResultOrRefusal(() => new CompilationUnit(write(text), new CobolLibrary({ files: [], programs: [] })).files),
  );
});

it('imslab.json', () => {
  const write = scratchFile('imslab.json');
  const manifest = {
    title: 'Shop',
    codePage: '037',
    programs: { P: 'p.ts' },
    transactions: { T: { program: 'P', spa: 80, response: true } },
    load: { D: ['a.csv'] },
    menu: [{ label: 'Parts', enter: 'T' }],
  };
  return forDamaged([JSON.stringify(manifest)], (text) =>
    expectResultOrRefusal(() => readApplication(join(write(text), '..'))),
  );
});

it('unloads, even under a right checksum', async () => {
  const site = await Site.open(SHOP);
  await site.load('SHOP', ORDERS);
  const body = (await site.unload('SHOP')).replace(/\n.*\n$/, '');
  const load = (text: string) => {
    const lines = text.split('\n').filter(Boolean);
    const content = `${lines.join('\n')}\n`;
    const trailer = trailerLine(lines.length - 1, createHash('sha256').update(content).digest('hex'));
    return site.load('SHOP', content + trailer, { replace: true }).then(() => true);
  };
  await expect(load(body.replaceAll('"parent"', '"x"'))).rejects.toThrow('was the root and is now under ORDER');
  await forDamaged([body], async (text) => {
    await expectResultOrRefusal(() => load(text));
    expect(await site.faults('SHOP')).toEqual([]);
  });
});
