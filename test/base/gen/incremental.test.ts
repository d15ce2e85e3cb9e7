// Whatever is done to the files, a compilation that reuses earlier work must equal one that starts from nothing.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { runAtOnce, runInSlices } from '../../../src/base/events/task.ts';
import { Cache } from '../../../src/base/files/cache.ts';
import { SourceFiles } from '../../../src/base/files/source-files.ts';
import { compileDeck } from '../../../src/base/gen/compile-deck.ts';
import { compileFiles, compileSources } from '../../../src/base/gen/compile-sources.ts';
import { linkPsb } from '../../../src/base/gen/psb/link-psb.ts';
import { temporaryFolder } from '../../support/system.ts';

vi.mock('../../../src/base/gen/compile-deck.ts', { spy: true });
vi.mock('../../../src/base/gen/psb/link-psb.ts', { spy: true });
// Limits that a few short files can pass together.
vi.mock('../../../src/base/limits/index.ts', async (original) => {
  const limits = await original();
  const EXPANSION_LIMITS = { ...limits.EXPANSION_LIMITS, statements: { file: 2000, all: 3000 } };
  return { ...limits, EXPANSION_LIMITS, MAX_MFS_STATEMENTS: 1000 };
});

const cards = (...lines) => `${lines.map((line) => line.replace(/^(?:([\w.&]+): )?/, '$1 ')).join('\n')}\n`;
const dbd = (name, ...body) => cards(`DBD NAME=${name},ACCESS=HDAM,RMNAME=R`, ...body, 'DBDGEN');
const root = (key) => ['SEGM NAME=ROOT,BYTES=20', `FIELD NAME=(KEY,SEQ,U),BYTES=${key},START=1`];
const pcb = (name) => [`PCB TYPE=DB,DBDNAME=${name},KEYLEN=6`, 'SENSEG NAME=ROOT'];
const psb = (name, ...body) => cards(...body, `PSBGEN PSBNAME=${name}`);
const dedb = (name, area) =>
  cards(
    `DBD NAME=${name},ACCESS=DEDB,RMNAME=R`,
    `AREA DD1=${area},SIZE=512,UOW=(2,1),ROOT=(2,1)`,
    ...root(4),
    'DBDGEN',
  );
const format = (name, field) =>
  cards(`${name}: FMT`, 'DEV TYPE=(3270,2)', 'DIV TYPE=INOUT', 'DPAGE', `${field}: DFLD POS=(2,2),LTH=4`, 'FMTEND');
const message = (name, operands, ...body) => cards(`${name}: MSG ${operands}`, 'SEG', ...body, 'MSGEND');
const loops = (name) =>
  message(name, 'TYPE=OUTPUT,SOR=FORM1', ...Array(6).fill(['DO 99', 'MFLD LTH=1', 'ENDDO']).flat());
const screen = (name, field, used) =>
  format(name, field) + message('MODTWO', `TYPE=OUTPUT,SOR=${name}`, `MFLD ${used},LTH=4`);
const repeated = (count) =>
  cards('DATABASE DBD=DB1', '&N: SETA 0', '.AGAIN: NAME TERM', '&N: SETA &N+1', `AIF (&N LT ${count}).AGAIN`);

/** For each file, what it may hold. The first versions make a valid application. */
const VERSIONS = {
  'app/db1': [dbd('DB1', ...root(4)), dbd('DB1', ...root(8)), dbd('DB1', ...root(0)), dbd('DB1', 'COPY SEGS')],
  'app/db2': [dbd('DB2', 'COPY SEGS'), dbd('DB1', ...root(4)), `* moved\n${dbd('DB2', 'COPY SEGS')}`, 'no source'],
  'app/segs': [
    cards(...root(4)),
    cards(...root(8)),
    cards(...root(4), 'SEGM NAME=KID,PARENT=ROOT,BYTES=2'),
    cards('COPY SEGS'),
  ],
  'app/logical': [
    cards('DBD NAME=LOG,ACCESS=LOGICAL', 'SEGM NAME=ROOT,SOURCE=((ROOT,,DB1))', 'DBDGEN'),
    dedb('LOG', 'A1'),
  ],
  'app/fast': [dedb('FAST', 'A1'), dedb('FAST', 'A2')],
  'app/lib/mypcb': [
    cards('MACRO', 'MYPCB &D', ...pcb('&D'), 'MEND'),
    cards('MACRO', 'MYPCB &D', ...pcb('LOG'), 'MEND'),
  ],
  'app/lib/segs.cpy': ['       01 SEGS PIC X.\n', cards(...root(5))],
  'app/psb1': [psb('PSB1', ...pcb('DB1')), psb('PSB1', ...pcb('LOG')), psb('PSB1', ...pcb('DB9'), 'SENSEG BAD=1')],
  'app/psb2': [psb('PSB2', 'MYPCB DB2'), psb('PSB2', 'MYPCB DB2', 'SENSEG NAME=KID'), psb('PSB1', 'MYPCB DB1')],
  'app/form': [format('FORM1', 'NAME'), format('FORM1', 'NAMES'), format('FORM2', 'NAME'), format('FORM1', '1X')],
  'app/mod': [message('MODONE', 'TYPE=OUTPUT,SOR=FORM1,NXT=MIDONE', 'MFLD NAME,LTH=4'), loops('MODONE')],
  'app/mid': [
    ...['MIDONE', 'MIDONF', 'MODONE'].map((name) => message(name, 'TYPE=INPUT,SOR=FORM1', 'MFLD NAME,LTH=4')),
    loops('MIDONE'),
  ],
  'app/screen': [
    screen('FORM3', 'A', 'A'),
    screen('FORM3', 'B', 'B'),
    screen('FORM3', 'A', 'B'),
    screen('FORM1', 'A', 'A'),
  ],
  'app/user': ['', message('MODSIX', 'TYPE=OUTPUT,SOR=FORM3', 'MFLD A,LTH=4')],
  'app/stage1': [
    cards('APPLCTN PSB=PSB1', 'TRANSACT CODE=T1'),
    cards('APPLCTN PSB=PSB2', 'TRANSACT CODE=T2'),
    repeated(1600),
  ],
  'app/again': [repeated(1), repeated(1600), repeated(2100)],
  'app/create1': ['CREATE PGM NAME(PSB2)\nCREATE TRAN NAME(T2) SET(PGM(PSB2),CLASS(2))\n', 'CREATE DB NAME(DB2)\n'],
  'app/create2': ['CREATE TRAN NAME(T3) LIKE(RSC(T2))\n', 'CREATE TRAN NAME(T1) SET(PGM(PSB9))\n'],
  'over/db1': ['', dbd('DB1', ...root(6)), psb('PSB1', ...pcb('DB2'))],
};
const NAMES = Object.keys(VERSIONS);

function site() {
  const folder = temporaryFolder({ maker: 'code' });
  const path = (name) => join(folder, name);
  const write = (name, text) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
    utimesSync(path(name), 1000, 1000);
  };
  for (const [name, [first]] of Object.entries(VERSIONS)) write(name, first);
  const task = (files, inBackground = false) =>
    compileFiles(files, [path('app')], { overrides: path('over'), inBackground });
  /** As a command does it. */
  const start = () => {
    const files = new SourceFiles(new Cache(path('cache'), path('maker')));
    const definitions = runAtOnce(task(files));
    files.save();
    return { files, definitions };
  };
  return { path, write, task, start, fresh: () => compileSources([path('app')], path('over')) };
}

const contentOf = ({ dbds, psbs, mfs, ...rest }) => ({
  ...rest,
  definitions: [dbds, psbs, mfs.formats, mfs.messages, mfs.tables].map((map) => [...map]),
});

/** Lets the stamps of new files count. */
const settle = () => sleep(25);

const name = fc.constantFrom(...NAMES);
const edit = fc.oneof(
  { weight: 6, arbitrary: fc.record({ write: name, version: fc.nat(3) }) },
  fc.record({ remove: name }),
  fc.record({ rename: name, to: fc.constantFrom('app/aaa', 'app/lib/segs', 'app/mypcb', 'over/x', ...NAMES) }),
  fc.record({ touch: name }),
);

/** An earlier file takes a later one past each limit and back, and then a hint loses the name that it suggests. */
const RARE_EDITS = [
  { write: 'app/stage1', version: 2 },
  { write: 'app/again', version: 1 },
  { write: 'app/again', version: 0 },
  { write: 'app/mod', version: 1 },
  { write: 'app/mid', version: 3 },
  { write: 'app/mid', version: 1 },
  { write: 'app/form', version: 2 },
  { remove: 'app/form' },
];

/** A file of MFS that stands alone is edited, gains a warning and loses it, and is edited once another refers to it. */
const SCREEN_EDITS = [
  ...[0, 1, 2, 0].map((version) => ({ write: 'app/screen', version })),
  { write: 'app/user', version: 1 },
  ...[0, 1, 3].map((version) => ({ write: 'app/screen', version })),
];

/** One PSB is edited, gains an error and loses it, and is edited once another has its name. */
const PSB_EDITS = [
  ...[0, 1, 2, 0].map((version) => ({ write: 'app/psb1', version })),
  { write: 'app/psb2', version: 2 },
  ...[1, 0].map((version) => ({ write: 'app/psb1', version })),
];

/** A DBD makes its PSB faulty and sound again, is faulty itself, and is edited once an override hides its PSB. */
const DBD_EDITS = [
  ...[0, 1, 0, 3, 2, 0].map((version) => ({ write: 'app/db1', version })),
  { write: 'over/db1', version: 2 },
  ...[1, 0].map((version) => ({ write: 'app/db1', version })),
];

/** Returns the paths that a watcher would report. */
function apply(change, { path, write }) {
  const target = change.write ?? change.remove ?? change.rename ?? change.touch;
  if (change.write) write(target, VERSIONS[target][change.version % VERSIONS[target].length]);
  else if (!existsSync(path(target))) return [];
  else if (change.remove) rmSync(path(target));
  else if (change.rename) renameSync(path(target), path(change.to));
  else write(target, readFileSync(path(target)));
  return [target, change.to ?? target].map(path);
}

describe('after random edits', () => {
  const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 8, maxLength: 8 });

  it('a new start and a running system both have what a fresh compilation has', { timeout: 120_000 }, async () => {
    const property = fc.asyncProperty(rounds, async (steps) => {
      const here = site();
      await settle();
      here.start();
      let { files } = here.start();
      for (const [step, changes] of steps.entries()) {
        const changed = new Set(changes.flatMap((change) => apply(change, here)));
        if (step % 4 !== 3) await settle();
        const expected = contentOf(here.fresh());
        files = files.after(changed);
        expect(contentOf(runAtOnce(here.task(files)))).toEqual(expected);
        // The first of these starts from the rows, and the second from the whole result.
        expect(contentOf(here.start().definitions)).toEqual(expected);
        expect(contentOf(here.start().definitions)).toEqual(expected);
      }
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 15),
      numRuns: Number(process.env.RUNS ?? 18),
      endOnFailure: true,
      examples: [RARE_EDITS, SCREEN_EDITS, PSB_EDITS, DBD_EDITS].map((edits) => [edits.map((change) => [change])]),
    });
  });
});

describe('what is compiled again', () => {
  let here: ReturnType<typeof site>;
  const compiledFiles = () => compileDeck.mock.calls.map(([{ file }]) => file.slice(here.path('app/').length));
  const linkedPsbs = () => linkPsb.mock.calls.map(([{ name }]) => name);
  const restart = async () => {
    await settle();
    vi.clearAllMocks();
    return here.start().definitions;
  };
  beforeEach(async () => {
    here = site();
    expect((await restart()).diagnostics).toEqual([]);
  });

  it('is nothing after a checkout that keeps the content', async () => {
    for (const touch of NAMES) apply({ touch }, here);
    await restart();
    expect([compiledFiles(), linkedPsbs()]).toEqual([[], []]);
  });

  it('is a DBD whose edit keeps its size and date, and only its PSBs are linked', async () => {
    apply({ write: 'app/db1', version: 1 }, here);
    const { diagnostics } = await restart();
    expect([compiledFiles(), linkedPsbs()]).toEqual([['db1'], ['PSB1']]);
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining('KEYLEN=6 is too short') }]);
  });

  it('is the users of a macro', async () => {
    apply({ write: 'app/lib/mypcb', version: 1 }, here);
    expect((await restart()).psbs.get('PSB2').pcbs[0].dbd).toBe('LOG');
    expect(compiledFiles()).toEqual(['lib/mypcb', 'psb2']);
  });

  it.each([
    ['a new build', () => here.write('maker', 'other code')],
    ['damage to the cache', () => readdirSync(here.path('cache')).map((entry) => here.write(`cache/${entry}`, 'x'))],
  ])('is everything after %s', async (_, change) => {
    const expected = contentOf(here.fresh());
    change();
    expect(contentOf(await restart())).toEqual(expected);
    expect(compiledFiles()).toEqual(expect.arrayContaining(['db1', 'psb2', 'form', 'stage1']));
  });
});

it('compiles large files on another thread, to the same result', async () => {
  const here = site();
  here.write('app/again', repeated(1500));
  here.write('app/form', `${'* A long comment.\n'.repeat(5000)}${format('FORM1', 'NAMES')}`);
  here.write('app/create2', `${'* A long comment.\n'.repeat(1000)}CREATE TRAN NAME(T3) LIKE(RSC(T2))\n`);
  const expected = contentOf(here.fresh());
  vi.clearAllMocks();
  expect(contentOf(await runInSlices(here.task(new SourceFiles(), true)))).toEqual(expected);
  const finished = compileDeck.mock.results.filter(({ type, value }) => type === 'return' && !value.isOverLimit);
  expect(finished.map(({ value }) => value.id).filter((id) => /(?:again|form)$/.test(id))).toEqual([]);
});
