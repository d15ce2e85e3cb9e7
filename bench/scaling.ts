// Whether CPU time grows in step with the input: each item should cost no more among many than among a tenth as many.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import { compileTexts } from '../src/base/gen/compile-sources.ts';
import { parseFlow, readTable } from '../src/clients/flow/language/read-flow.ts';
import { Terminal } from '../src/dc/terminal/terminal.ts';
import { parseScript } from '../src/programs/ddlt0/parse-script.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import type { Benchmark, Sample } from './benchmark.ts';

/** `folder` is empty. */
type Work = (count: number, folder: string) => unknown;

const FACTOR = 10;
const DEVICE = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;

const each = (count: number, text: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => `${text(n)}\n`).join('');
const dbd = (name: string, fields: number): string =>
  ` DBD NAME=${name},ACCESS=HDAM,RMNAME=(R,1,10)\n SEGM NAME=S,BYTES=${fields},PARENT=0\n` +
  `${each(fields, (n) => ` FIELD NAME=F${n},BYTES=1,START=${n + 1}`)} DBDGEN\n END`;
const psb = (n: number): string =>
  ` PCB TYPE=DB,DBDNAME=D,PROCOPT=A,KEYLEN=8\n SENSEG NAME=S,PARENT=0\n PSBGEN PSBNAME=P${n},LANG=COBOL\n END`;
const format = (n: number): string =>
  `F${n} FMT\n DEV TYPE=(3270,2),FEAT=IGNORE\n DIV TYPE=INOUT\n DO 20\nA DFLD POS=(2,2),LTH=9\n ENDDO\n FMTEND`;
const message = (n: number, source: string): string =>
  `M${n} MSG TYPE=OUTPUT,SOR=(${source}${n},IGNORE)\n SEG\n DO 20\n MFLD A,LTH=9\n ENDDO\n MSGEND`;
const transaction = (n: number): string => ` APPLCTN PSB=P${n}\n TRANSACT CODE=T${n},MSGTYPE=(SNGLSEG,NONRESPONSE,1)`;

function compile(...texts: string[]): void {
  const { diagnostics } = compileTexts(texts.map((text, n) => ({ file: `f${n}`, text })));
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(error.message);
}

/** T0 is never scheduled, so its input stays queued. */
async function withSystem(folder: string, transactions: number, use: (system: System) => unknown): Promise<void> {
  writeFileSync(join(folder, 'stage1'), each(transactions, transaction));
  writeFileSync(join(folder, 'psbs'), `${dbd('D', 1)}\n${each(transactions, psb)}`);
  writeFileSync(join(folder, 'p0.ts'), '');
  const owner = { pid: process.pid, command: 'bench' };
  const installation = install([folder]);
  const system = await System.start({ installation, dataFolder: join(folder, '.data'), owner, durable: false });
  await command(system, '/PSTOP TRAN T0');
  await use(system);
  await system.stop();
}

const command = (system: System, text: string): Promise<unknown> =>
  system.operator.enter([text], { lterm: system.resources.master });

async function queue(system: System, count: number): Promise<void> {
  const terminal = await Terminal.connect(system, { device: DEVICE });
  for (let n = 0; n < count; n++) {
    for (const action of [{ name: 'clear' }, { name: 'type', text: 'T0 X' }, { name: 'enter' }] as const) {
      terminal.perform(action);
    }
    await system.whenQuiet();
  }
  const queued = system.resources.transactions.get('T0')?.queue.length;
  if (queued !== count) throw new Error(`${queued} of ${count} messages were queued.`);
}

async function comeAndGo(system: System, count: number): Promise<void> {
  const connect = () => Terminal.connect(system, { device: DEVICE, remoteAddress: '127.0.0.1' });
  const terminals: Terminal[] = [];
  await queue(system, count);
  for (let n = 0; n < count; n++) terminals.push(await connect());
  await command(system, '/DISPLAY NODE ALL');
  for (const terminal of terminals) terminal.disconnect();
  await system.whenQuiet();
}

function table(count: number, folder: string): void {
  writeFileSync(join(folder, 'table'), `course,title\n${each(count, (n) => `C${n},"Title ${n}"`)}`);
  readTable(join(folder, 'table'));
}

function script(count: number): void {
  const text = each(count / 2, () => 'L        GU    COURSE  (CRSCODE = MATH    )\nE   01    COURSE   0008MATH');
  parseScript('f', { text, encoding: 'utf-8' }, DEFAULT_CODE_PAGE);
}

/** Each count is about a hundred times what an application usually has. */
const CASES: readonly (readonly [items: string, count: number, work: Work])[] = [
  ['statements', 50_000, (count) => compile(each(count / 20, (n) => dbd(`D${n}`, 16)))],
  ['fields of a segment', 5000, (count) => compile(dbd('D', count))],
  ['formats', 2000, (count) => compile(each(count, (n) => `${format(n)}\n${message(n, 'F')}`))],
  ['messages that lack their format', 2000, (count) => compile(each(count, (n) => `${format(n)}\n${message(n, 'G')}`))],
  ['PSBs, a file each', 5000, (count) => compile(dbd('D', 1), ...Array.from({ length: count }, (_, n) => psb(n)))],
  ['transactions', 5000, (count, folder) => withSystem(folder, count, (it) => command(it, '/DISPLAY TRAN ALL'))],
  ['queued messages', 10_000, (count, folder) => withSystem(folder, 1, (system) => queue(system, count))],
  ['terminals and messages', 4000, (count, folder) => withSystem(folder, 1, (system) => comeAndGo(system, count))],
  ['flow steps', 50_000, (count) => parseFlow('fill "Course" "MATH"\n'.repeat(count), 'f')],
  ['table rows', 10_000, table],
  ['script cards', 50_000, script],
];

export const scaling: Benchmark = {
  name: 'scaling',
  rounds: 1,
  async round(root) {
    let runs = 0;
    const microsecondsEach = async (work: Work, count: number): Promise<number> => {
      const folder = join(root, String(++runs));
      mkdirSync(folder);
      const before = process.cpuUsage();
      await work(count, folder);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / count;
    };
    const samples: Sample[] = [];
    for (const [items, count, work] of CASES) {
      await microsecondsEach(work, count / FACTOR);
      samples.push({
        baseline: `each of ${(count / FACTOR).toLocaleString('en')}`,
        baselineValue: await microsecondsEach(work, count / FACTOR),
        figure: `CPU time for each of ${count.toLocaleString('en')} ${items}`,
        value: await microsecondsEach(work, count),
        unit: 'µs',
        target: { atMost: 2 },
      });
    }
    return samples;
  },
};
