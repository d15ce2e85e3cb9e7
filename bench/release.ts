// A user's application on today's code, against the first release. That release ran the programs under its own
// programs/ folder on the system's thread with no guard, and all others in workers.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { busyRate, Clerk } from './clerk.ts';
import { clerksOn } from './inquiries.ts';
import { LEDGER } from './ledger.ts';
import { makeLedger, scatteredKeys } from './ledger-system.ts';
import { IMSLAB, imslabServe, overTn3270, type Server, withServer } from './network.ts';
import { writeTeller } from './teller.ts';

const RELEASE = 'c4ab7bb';
const SEGMENTS = 100_000;
const KEYS = 10_000;
const NEEDS_OWN_PROCESS = "\nimport 'node:crypto';\n";
/** At the top level of a program, this makes its first run trip the guard. */
const TRIPS_GUARD = '\nfor (const end = performance.now() + 1000; performance.now() < end; );\n';

const FIGURES = {
  updates: ['Update transactions, 50 connections', 'a second'],
  inquiries: ['Inquiry transactions, 50 connections', 'a second'],
  gu: ['Keyed root GU in a batch job', 'calls/s'],
  gn: ['GN sweep in a batch job', 'calls/s'],
} as const;

type Rates = Record<keyof typeof FIGURES, number>;

/** A command, and where and how it is to find the applications. */
interface Setting {
  readonly imslab: string;
  readonly folder: string;
  /** Added to each program. */
  readonly code?: string;
}

/** Gives the path of its command. It uses today's packages, so only imslab's own code differs. */
function buildRelease(folder: string): string {
  const archive = execFileSync('git', ['archive', RELEASE], { cwd: packagePath(), maxBuffer: 2 ** 28 });
  mkdirSync(folder);
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'));
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: folder });
  return join(folder, 'dist', 'imslab.js');
}

function withTellerServer<T>(setting: Setting, programs: string[], use: (server: Server) => Promise<T>): Promise<T> {
  const application = writeTeller(setting.folder);
  for (const program of programs) appendFileSync(join(application, program), setting.code ?? '');
  return withServer(imslabServe(application, join(setting.folder, 'data'), setting.imslab), use);
}

function transactionRates(setting: Setting): Promise<Pick<Rates, 'updates' | 'inquiries'>> {
  return withTellerServer(setting, ['post.ts', 'show.ts'], async (server) => {
    const clerks = await clerksOn(server);
    return {
      updates: await busyRate(clerks, (clerk, serial) => clerk.transact('POST', serial)),
      inquiries: await busyRate(clerks, (clerk, serial) => clerk.transact('SHOW', serial)),
    };
  });
}

function callRates({ imslab, folder, code = '' }: Setting, ledger: string): Pick<Rates, 'gu' | 'gn'> {
  const application = join(folder, 'ledger');
  cpSync(ledger, application, { recursive: true });
  appendFileSync(join(application, 'ledger.ts'), code);
  const parameter = `RATES ${SEGMENTS} ${scatteredKeys(KEYS, SEGMENTS).join('')}`;
  const args = [imslab, 'run', LEDGER, '--app', application, '--parm', parameter];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

let round = 0;

/** The two take turns, and each goes first in every other round. */
async function compare(ours: Setting, theirs: Setting, ledger: string): Promise<[Rates, Rates]> {
  const [first, second] = round % 2 === 0 ? [ours, theirs] : [theirs, ours];
  const transactions = [await transactionRates(first), await transactionRates(second)] as const;
  const rates: [Rates, Rates] = [
    { ...transactions[0], ...callRates(first, ledger) },
    { ...transactions[1], ...callRates(second, ledger) },
  ];
  return first === ours ? rates : [rates[1], rates[0]];
}

function samplesOf([ours, theirs]: [Rates, Rates], suffix: string, baseline: string): Sample[] {
  return (Object.keys(FIGURES) as (keyof Rates)[]).map((name) => ({
    figure: FIGURES[name][0] + suffix,
    value: ours[name],
    baseline,
    baselineValue: theirs[name],
    unit: FIGURES[name][1],
    target: { atLeast: 0.9 },
  }));
}

/** The longest that one terminal waits for a reply, while another's program trips the guard and runs again. */
async function longestPause(server: Server): Promise<Sample> {
  const [tripping, other] = [await Clerk.atTeller(overTn3270(server)), await Clerk.atTeller(overTn3270(server))];
  await other.transact('SHOW', 1);
  let [value, isDone] = [0, false];
  const done = tripping.transact('POST', 0).finally(() => (isDone = true));
  while (!isDone) {
    const start = performance.now();
    await other.transact('SHOW', 1);
    value = Math.max(value, performance.now() - start);
  }
  await done;
  const figure = "Another terminal's longest wait when the guard trips";
  return { figure, value, baseline: 'the limit', baselineValue: 300, unit: 'ms', target: { atMost: 1 } };
}

export const release: Benchmark = {
  name: 'release',
  async round(folder) {
    const [released, ledger] = [buildRelease(join(folder, RELEASE)), join(folder, 'ledger')];
    const at = (imslab: string, path: string, code = ''): Setting => ({ imslab, folder: join(folder, path), code });
    await makeLedger(ledger, SEGMENTS);
    round++;
    const onThread = await compare(at(IMSLAB, 'thread'), at(released, `${RELEASE}/programs`), ledger);
    const apart = await compare(at(IMSLAB, 'process', NEEDS_OWN_PROCESS), at(released, 'worker'), ledger);
    return [
      ...samplesOf(onThread, '', `${RELEASE}, the system's thread`),
      ...samplesOf(apart, ', own process', `${RELEASE}, a worker`),
      await withTellerServer(at(IMSLAB, 'trip', TRIPS_GUARD), ['post.ts'], longestPause),
    ];
  },
};
