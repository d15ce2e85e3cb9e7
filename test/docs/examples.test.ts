// Runs the fenced examples of the README and the manual, each page's in order and in one folder, as a reader would.
// The fence's language chooses how: see RUNNERS. A block with title="FILE" is saved, for the commands after it to use.
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readPanel } from '../../src/dialogs/panels/panel-reader.ts';
import { readLesson } from '../../src/dialogs/tutor/lesson/lesson.ts';
import { readManifest } from '../../src/system/application/manifest.ts';
import { describeCobol } from '../programs/cobol/support.ts';
import { describeWith } from '../support/s3270.ts';
import { temporaryFolder } from '../support/system.ts';
import { examplesOf, PAGES, textOf } from './pages.ts';
import { Shell } from './shell.ts';
import { unknownPartsOf } from './usage.ts';

/** By the start of the example's name. */
const NOT_RUN = {
  'README.md: npm start': 'it is what runs these tests',
  'docs/performance.md: npm run bench': 'benchmarks take many minutes',
  'docs/driver.md: import { startSystem }':
    'it is test/clients/flow/example.test.ts, as test/clients/flow/manual.test.ts checks',
  'docs/samples.md: COURSE': 'a diagram',
  'docs/samples.md: CUSTDB': 'a diagram',
  'docs/trace.md: ●': 'part of a screen, which test/clients/full-screen/trace.test.ts drives',
};

/** The pages whose examples run a program that a machine may lack. */
const NEEDS = {
  'docs/cobol.md': describeCobol,
  'docs/recovery.md': describeCobol,
  'docs/samples.md': describeCobol,
  'docs/security.md': (title, tests) => describeWith('openssl', title, tests),
  'docs/tn3270.md': (title, tests) => describeWith('openssl', title, () => describeWith('c3270', title, tests)),
};

/** Makes a whole of an example that is only a part, or that needs something done first. */
const COMPLETED = {
  'docs/ddlt0.md: L ISRT': (cards) => `${cards}E   02    STUDENT\n`,
  'docs/dli.md: COURSE': (ssa) => `L        GU    ${ssa}E   01    COURSE   0008CHEM\n`,
  'docs/fast-path.md: DBD': (areas) => `${areas}${ROOT_SEGMENT}${DBDGEN}`,
  'docs/fast-path.md: const sell': (calls) => `
    import type { DatabasePcb, IoPcb } from 'imslab';
    import { STOCK } from '${resolve('programs/stock/segments.ts')}';
    export async function deal(db: DatabasePcb, io: IoPcb) { ${calls} }`,
  'docs/flows.md: expect segment': (steps) => `clear\ntype "EDUSHOW NOSUCH"\nenter\n${steps}`,
  'docs/recovery.md: /DBR': (commands) =>
    `clock "2026-03-15 09:30"\ncopy EDUDB\nadvance 1 minute\n${commands}clear\n` +
    'type "EDUSHOW MATH"\nenter\nexpect "JAMES"',
  'docs/security.md: imslab user': (lines) =>
    `openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem\n${lines}`,
  'docs/source.md: SEGM': (segm) => `${SCHOOL_DBD}${segm}${DBDGEN}`,
};

const ROOT_SEGMENT = `\
         SEGM  NAME=CLASS,PARENT=0,BYTES=8
         FIELD NAME=(CLASSNO,SEQ,U),START=3,BYTES=4
`;
const DBDGEN = '         DBDGEN\n';
const SCHOOL_DBD = `         DBD   NAME=SCHOOLDB,ACCESS=HISAM\n${ROOT_SEGMENT}`;

const RUNNERS = {
  sh: runCommands,
  console: runSession,
  /** A synopsis, with names in capitals that stand for arguments. */
  usage: async (text) => {
    for (const line of linesOf(text)) expect(await unknownPartsOf(line)).toEqual([]);
  },
  flow: (text, shell) => runOnFile('imslab test', text, shell),
  /** Master terminal commands, on the samples. */
  ims: (text, shell) => RUNNERS.flow(text.replace(/^\/.*/gm, 'command "$&"'), shell),
  /** DBD, PSB, MFS or stage 1 source. */
  asm: (text, shell) => runOnFile('imslab check', text, shell),
  ddlt0: (text, shell) => runOnFile('imslab ddlt0 --psb EDUALL', text, shell),
  jcl: (text, shell) => runOnFile('imslab job', text, shell),
  ts: checkTypes,
  json: (text) => expect(readManifest(temporaryFolder({ 'imslab.json': text }))).toEqual(JSON.parse(text)),
  lesson: (text) => expect(readLesson('example', { file: 'example', text }).faults).toEqual([]),
  panel: (text) => expect(() => readPanel([temporaryFolder({ 'example.panel': text })], 'example')).not.toThrow(),
};

const linesOf = (text) => text.replaceAll('\\\n', '').trimEnd().split('\n');
const withoutTimes = (text) => text.replace(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+/g, 'TIME');

async function runCommands(text, shell) {
  for (const line of linesOf(text)) await shell.enter(line);
}

/** Each command follows a `$`. Below it stands what it prints, with `...` for lines that are left out. */
async function runSession(text, shell) {
  for (const part of text.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = linesOf(part);
    if (shown.length === 0) shown.push('...');
    const lines = shown.map((line) => (line === '...' ? '(?:.*\n)*' : `${literally(withoutTimes(line))} *\n`));
    expect(withoutTimes(await shell.enter(command))).toMatch(new RegExp(`^${lines.join('')}$`));
  }
}

const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function runOnFile(command, text, shell) {
  shell.write('example', text);
  return shell.enter(`${command} example`);
}

function checkTypes(text, shell) {
  const compilerOptions = { module: 'preserve', typeRoots: [resolve('node_modules/@types')] };
  shell.write('example.ts', text);
  const settings = { extends: resolve('tsconfig.json'), compilerOptions, include: ['example.ts'] };
  shell.write('tsconfig.json', JSON.stringify(settings));
  return shell.enter(`"${resolve('node_modules/.bin/tsc')}" && rm example.ts tsconfig.json`);
}

const entryFor = (table, { name }) => Object.entries(table).find(([start]) => name.startsWith(start))?.[1];
const examplesToRun = (page) => examplesOf(page).filter((example) => !entryFor(NOT_RUN, example));

async function run(example, shell) {
  const { language, file, text } = example;
  if (!file || language === 'ts') await RUNNERS[language](entryFor(COMPLETED, example)?.(text) ?? text, shell);
  if (file) shell.write(file, text);
  await shell.endRunning();
}

async function runPage(page) {
  const shell = new Shell();
  for (const example of examplesToRun(page)) {
    await run(example, shell).catch((error) => {
      throw Object.assign(error, { message: `${example.name}\n${error.message}` });
    });
  }
}

for (const page of PAGES.filter((page) => examplesToRun(page).length > 0)) {
  (NEEDS[page] ?? describe)(`the examples of ${page}`, () => it('work', () => runPage(page)));
}

it.each(PAGES)('every example of %s is run, or listed with a reason', (page) => {
  const examples = examplesToRun(page);
  const lastCommands = examples.findLastIndex(({ language }) => ['sh', 'console'].includes(language));
  const idle = examples.filter(({ file, language }, index) => (file ? index > lastCommands : !RUNNERS[language]));
  expect(idle.map(({ name }) => name)).toEqual([]);
  expect(textOf(page).match(/^ *(?:```|~~~)/gm) ?? []).toHaveLength(2 * examplesOf(page).length);
});

it('every listed example exists', () => {
  const names = PAGES.flatMap(examplesOf).map(({ name }) => name);
  const listed = Object.keys({ ...NOT_RUN, ...COMPLETED });
  expect(listed.filter((start) => !names.some((name) => name.startsWith(start)))).toEqual([]);
});
