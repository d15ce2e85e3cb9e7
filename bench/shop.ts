// A large shop beside the starter application: a warm start, one saved file, and the pauses of the system's thread.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cache } from '../src/base/files/cache.ts';
import { install } from '../src/system/application/installation.ts';
import { writeTemplate } from '../src/system/application/template.ts';
import { LiveChange } from '../src/system/lifecycle/live-change.ts';
import { System } from '../src/system/lifecycle/system.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { IMSLAB } from './network.ts';
import { Pty } from './pty.ts';
import { median } from './report.ts';

const DBDS = 500;
const PSBS = 2000;
const FORMATS = 2000;
const PROGRAMS = 300;
/** The first start keeps the compiled source, and the second the compiled code. */
const WARMING_STARTS = 2;
const REPEATS = 7;

/** Each changes what its file defines. Saving it again undoes that. */
const EDITS = {
  PSB: ['partpgm.psb', 'PROCOPT=GR,', 'PROCOPT=GRI,'],
  DBD: ['partdb.dbd', 'NAME=PARTNAME,', 'NAME=PARTTEXT,'],
  format: ['part.mfs', 'STOCK ROOM', 'STORE ROOM'],
  program: ['partpgm.ts', 'Booked.', 'Entered.'],
} as const;
const MACRO_EDIT = ['psb/partpcb.mac', 'PROCOPT=GR,', 'PROCOPT=GRI,'] as const;

const MACRO = `         MACRO
         PARTPCB &DBD
PARTS    PCB   TYPE=DB,DBDNAME=&DBD,PROCOPT=GR,KEYLEN=6
         SENSEG NAME=PART,PARENT=0
         MEND
`;

/** The starter, with thousands of files like its own. Every further PSB calls one macro. */
export function writeShop(folder: string): void {
  writeTemplate('typescript', folder);
  const starter = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const [dbd = '', format = '', program = ''] = ['partdb.dbd', 'part.mfs', 'partpgm.ts'].map(starter);
  const numbers = (count: number): string[] => Array.from({ length: count }, (_, i) => String(i).padStart(4, '0'));
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  for (const part of ['dbd', 'psb', 'mfs', 'programs']) mkdirSync(join(folder, part));
  const databases = numbers(DBDS).map((n) => `DB${n}`);
  for (const name of databases) write(`dbd/${name}.dbd`, dbd.replaceAll('PARTDB', name));
  write(MACRO_EDIT[0], MACRO);
  for (const [i, n] of numbers(PSBS).entries()) {
    write(`psb/P${n}.psb`, ` PARTPCB ${databases[i % DBDS]}\n PSBGEN PSBNAME=P${n},LANG=ASSEM\n END\n`);
  }
  for (const n of numbers(FORMATS)) write(`mfs/F${n}.mfs`, format.replace(/PART([FIO])\b/g, `$1${n}`));
  for (const n of numbers(PROGRAMS)) write(`programs/p${n}.ts`, program.replace('./layouts', '../layouts'));
  const stage1 = [
    ...databases.map((name) => ` DATABASE DBD=${name},ACCESS=UP\n`),
    ...numbers(PSBS).map((n) => ` APPLCTN PSB=P${n},PGMTYPE=TP\n TRANSACT CODE=T${n},MSGTYPE=(SNGLSEG,RESPONSE,1)\n`),
  ];
  write('stage1.asm', starter('stage1.asm') + stage1.join(''));
}

async function timeToMenu(folder: string): Promise<number> {
  const start = performance.now();
  const imslab = new Pty(process.execPath, [IMSLAB], folder);
  try {
    await imslab.timeTo('Look a part up');
    return performance.now() - start;
  } finally {
    await imslab.close();
  }
}

async function timeOfCommand(folder: string): Promise<number> {
  const start = performance.now();
  execFileSync(process.execPath, [IMSLAB, 'cmd', '/DISPLAY TRAN PART'], { cwd: folder, env: { HOME: folder } });
  return performance.now() - start;
}

/** The medians for each folder. They take turns, so that other work on the machine disturbs them alike. */
async function warmTimes(folders: readonly string[], time: (folder: string) => Promise<number>): Promise<number[]> {
  const times = folders.map((): number[] => []);
  for (let i = 0; i < WARMING_STARTS + REPEATS; i++) {
    for (const [index, folder] of folders.entries()) times[index]?.push(await time(folder));
  }
  return times.map((each) => median(each.slice(WARMING_STARTS)));
}

interface SaveCost {
  readonly elapsed: number;
  /** Of this process. */
  readonly cpu: number;
  readonly longestPause: number;
}

/** Saves a file, and waits until the change is in use. */
async function save(
  system: System,
  folder: string,
  [name, from, to]: readonly [string, string, string],
): Promise<SaveCost> {
  const text = readFileSync(join(folder, name), 'utf8');
  const before = system.installation;
  const pauses = monitorEventLoopDelay({ resolution: 5 });
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  pauses.enable();
  writeFileSync(join(folder, name), text.includes(from) ? text.replace(from, to) : text.replace(to, from));
  while (system.installation === before) await sleep(5);
  const [elapsed, { user, system: kernel }] = [performance.now() - start, process.cpuUsage(cpuBefore)];
  await sleep(10);
  pauses.disable();
  return { elapsed, cpu: (user + kernel) / 1000, longestPause: pauses.max / 1e6 };
}

/** Runs `use` on a system that has started warm, and has compiled its programs. */
async function withSystem<T>(folder: string, use: (system: System) => Promise<T>): Promise<T> {
  const cacheOf = (): Cache => new Cache(join(folder, '.cache', 'bench'), IMSLAB);
  install([folder], { cache: cacheOf() });
  const installation = install([folder], { cache: cacheOf() });
  const owner = { pid: process.pid, command: 'bench' };
  const system = await System.start({ installation, dataFolder: join(folder, '.imslab'), owner });
  const liveChange = new LiveChange(system);
  try {
    await sleep(500);
    await system.compilePrograms();
    return await use(system);
  } finally {
    liveChange.close();
    await system.stop();
  }
}

/** The medians for each of `EDITS`. */
async function saveCosts(system: System, folder: string): Promise<Omit<SaveCost, 'longestPause'>[]> {
  const medians = [];
  for (const edit of Object.values(EDITS)) {
    const costs: SaveCost[] = [];
    for (let i = 0; i < REPEATS; i++) costs.push(await save(system, folder, edit));
    medians.push({ elapsed: median(costs.map(({ elapsed }) => elapsed)), cpu: median(costs.map(({ cpu }) => cpu)) });
  }
  return medians;
}

function beside(
  figure: string,
  [baselineValue = 0, value = 0]: readonly (number | undefined)[],
  atMost: number,
): Sample {
  return {
    figure: `Large shop: ${figure}`,
    value,
    baseline: 'The starter',
    baselineValue,
    unit: 'ms',
    target: { atMost },
  };
}

export const shop: Benchmark = {
  name: 'shop',
  rounds: 1,
  async round(folder) {
    const folders = [join(folder, 'starter'), join(folder, 'shop')] as const;
    writeTemplate('typescript', folders[0]);
    writeShop(folders[1]);
    const starts = [
      beside('warm imslab cmd', await warmTimes(folders, timeOfCommand), 3),
      beside('start to first screen, warm', await warmTimes(folders, timeToMenu), 3),
    ];
    const small = await withSystem(folders[0], (system) => saveCosts(system, folders[0]));
    const [large, macro] = await withSystem(folders[1], async (system) => {
      return [await saveCosts(system, folders[1]), await save(system, folders[1], MACRO_EDIT)] as const;
    });
    const saves = Object.keys(EDITS).flatMap((kind, i) => [
      beside(`saved ${kind} in use`, [small[i]?.elapsed, large[i]?.elapsed], 2),
      beside(`saved ${kind}, CPU`, [small[i]?.cpu, large[i]?.cpu], 2),
    ]);
    const pause = beside('longest pause, macro of 2,000 PSBs saved', [macro.elapsed, macro.longestPause], 0.05);
    return [...starts, ...saves, { ...pause, baseline: 'The whole change' }];
  },
};
