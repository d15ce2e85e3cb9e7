import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it, onTestFinished } from 'vitest';
import { runAtOnce } from '../../../src/base/events/task.ts';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { SourceFiles } from '../../../src/base/files/source-files.ts';
import { CobolRuntime } from '../../../src/programs/cobol/cobol-runtime.ts';
import { hasCobc } from '../../../src/programs/cobol/language.ts';
import { applicationFiles } from '../../../src/programs/languages/program-files.ts';
import { deck, startOn, temporaryFolder } from '../../support/system.ts';

/** `describe` for tests that need GnuCOBOL. Without it they are skipped, with a line that says so, except in CI. */
export function describeCobol(title: string, tests: () => void) {
  if (hasCobc()) {
    describe(title, tests);
  } else if (process.env.CI) {
    it(title, () => Promise.reject(new Error('GnuCOBOL is not installed, and CI must not skip its tests.')));
  } else {
    process.stderr.write(`Skipped "${title}": GnuCOBOL is not installed.\n`);
    describe.skip(title, tests);
  }
}

/** Fixed-format source from lines that start in area A. A line that would pass column 72 is a mistake in the test. */
export function cards(text: string) {
  const lines = text.split('\n').map((line) => `       ${line.trim()}`);
  const long = lines.find((line) => line.length > 72);
  if (long) throw new Error(`Too long for a card: ${long}`);
  return `${lines.filter((line) => line.trim()).join('\n')}\n`;
}

const MASKS = `
  01 IO-PCB. 05 IO-LTERM PIC X(8). 05 PIC XX. 05 IO-STATUS PIC XX.
  01 DB-PCB. 05 PIC X(10). 05 DB-STATUS PIC XX.`;

/** A program that is passed the I/O PCB and the database PCB. */
export function program(name: string, { files = '', data = '', linkage = MASKS, using = 'IO-PCB DB-PCB', code }) {
  return cards(`IDENTIFICATION DIVISION.
    PROGRAM-ID. ${name}.
    ${files || 'DATA DIVISION.'}
    WORKING-STORAGE SECTION.
    ${data}
    LINKAGE SECTION.
    ${linkage}
    PROCEDURE DIVISION ${using && `USING ${using}`}.
    ${code}
    GOBACK.`);
}

/** The line of `source` that holds `text`, from 1. */
export const lineOf = (source: string, text: string) => source.split('\n').findIndex((line) => line.includes(text)) + 1;

export const SHOP_PCB = [
  'PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=AP,KEYLEN=6,PCBNAME=SHOPPCB',
  'SENSEG NAME=CUST,PARENT=0',
  'SENSEG NAME=ORDER,PARENT=CUST',
];

export const psb = (name: string, pcbs = SHOP_PCB, options = ',CMPAT=YES') =>
  deck(...pcbs, `PSBGEN PSBNAME=${name},LANG=COBOL${options}`, 'END');

const SHOP = {
  'shop.dbd': deck(
    'DBD NAME=SHOP,ACCESS=HISAM',
    'DATASET DD1=SHOP',
    'SEGM NAME=CUST,PARENT=0,BYTES=10',
    'FIELD NAME=(CUSTNO,SEQ,U),START=1,BYTES=4',
    'FIELD NAME=NAME,START=5,BYTES=6',
    'SEGM NAME=ORDER,PARENT=CUST,BYTES=6',
    'FIELD NAME=(ORDERNO,SEQ,U),START=1,BYTES=2',
    'FIELD NAME=ITEM,START=3,BYTES=4',
    'DBDGEN',
  ),
  'shop.jsonl': [
    '{"CUST":{"CUSTNO":"C001","NAME":"ALDER","ORDER":[{"ORDERNO":"01","ITEM":"BOLT"},{"ORDERNO":"02","ITEM":"NUTS"}]}}',
    '{"CUST":{"CUSTNO":"C002","NAME":"BIRCH"}}',
  ].join('\n'),
  'imslab.json': '{ "load": { "SHOP": "shop.jsonl" } }',
};

/** It outlasts the test, as a user's does, so the region is built once for all. */
export const CACHE_FOLDER = packagePath('node_modules', '.cache', 'imslab-cobol');

export const filesIn = (folders: string[]) => runAtOnce(applicationFiles(new SourceFiles(), folders));

export function cobolRuntime(folders: string[]) {
  const runtime = new CobolRuntime({
    cacheFolder: CACHE_FOLDER,
    regionSource: packagePath('cobol'),
    filesOf: async () => filesIn(folders),
  });
  onTestFinished(() => runtime.close());
  return runtime;
}

/** A system with the SHOP database and these files. Each program in a .cbl file that has no PSB gets one. */
export async function startShop(files: Record<string, string | Buffer>) {
  const folder = temporaryFolder();
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  const names = Object.keys(files).flatMap((file) => /^(\w+)\.cbl$/.exec(file)?.[1] ?? []);
  const psbs = Object.fromEntries(names.map((name) => [`${name}.psb`, psb(name)]));
  for (const [name, content] of Object.entries({ ...SHOP, ...psbs, ...files })) write(name, content);
  const runtime = cobolRuntime([folder]);
  const test = await startOn([folder], { runtime });
  return { test, folder, write, runtime, run: (name, job = {}) => runBatch(test, name, folder, job) };
}

/** Runs a batch program, with DD files in `folder`. Paths in what it gives are relative to that. */
export async function runBatch(test, name, folder, { dd = {}, type = 'BMP', ...job }) {
  const { resources, scheduler } = test;
  const { jobLog } = test.control;
  const program = resources.programs.get(name);
  resources.change(program, { clear: ['STOPPED'] });
  const relative = (text) => text.replaceAll(`${folder}/`, '');
  const before = jobLog.recent.length;
  let returnCode: number | undefined;
  const abend = await scheduler.startBatch(type, {
    program,
    fileOf: (ddName) => dd[ddName] && join(folder, dd[ddName]),
    onReturnCode: (code) => {
      returnCode = code;
    },
    ...job,
  }).ended;
  const log = jobLog.recent.slice(before).map((line) => relative(line.slice(`${name}: `.length)));
  return { abend: abend && relative(`${abend.code} ${abend.message}`), log, returnCode };
}
