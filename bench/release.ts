// A user's application on today's code, against the first release. That release ran the programs under its own
// programs/ folder on the system's thread with no guard, and all others in workers.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { burstRate, Clerk } from './clerk.ts';
import { clerksOn } from './inquiries.ts';
import { LEDGER } from './ledger.ts';
import { makeLedger, scatteredKeys } from './ledger-system.ts';
import { IMSLAB, imslabServe, overTn3270, type Server, withServer } from './network.ts';
import { writeTeller } from './teller.ts';

const RELEASE = 'c4ab7bb';
const SEGMENTS = 100_000;
const KEYS = 10_000;
const BURSTS = 12;
const BURST_MS = 200;
const JOBS = 5;
const NEEDS_OWN_PROCESS = "\nimport 'node:crypto';\n";
/** At the top level of a program, this makes its first run trip the guard. */
const TRIPS_GUARD = '\nfor (const end = performance.now() + 1000; performance.now() < end; );\n';

const FIGURES = {
  updates: ['Update transactions, 50 connections', 'a second'],
  inquiries: ['Inquiry transactions, 50 connections', 'a second'],
  gu: ['Keyed root GU in a batch job', 'calls/s'],
  gn: ['GN sweep in a batch job', 'calls/s'],
} as const;

/** Today's, and the release's. */
type Pair<T> = [T, T];
type Rates = Record<keyof typeof FIGURES, Pair<number>>;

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

/** The mean rates of two sides that take short turns, so that both meet the same load on the machine. */
async function inTurns<T>(sides: Pair<T>, turns: number, rateOf: (side: T) => Promise<number>): Promise<Pair<number>> {
  const rates: Pair<number> = [0, 0];
  for (let turn = 0; turn < turns; turn++) {
    for (const side of turn % 2 ? ([1, 0] as const) : ([0, 1] as const)) {
      rates[side] += (await rateOf(sides[side])) / turns;
    }
  }
  return rates;
}

function transactionRates([ours, theirs]: Pair<Setting>): Promise<Pick<Rates, 'updates' | 'inquiries'>> {
  const programs = ['post.ts', 'show.ts'];
  return withTellerServer(ours, programs, (first) =>
    withTellerServer(theirs, programs, async (second) => {
      const sides: Pair<Clerk[]> = [await clerksOn(first), await clerksOn(second)];
      const ratesOf = async (code: 'POST' | 'SHOW'): Promise<Pair<number>> => {
        const burst = (clerks: Clerk[]) => burstRate(clerks, (clerk, serial) => clerk.transact(code, serial), BURST_MS);
        await inTurns(sides, BURSTS / 2, burst);
        return inTurns(sides, BURSTS, burst);
      };
      return { updates: await ratesOf('POST'), inquiries: await ratesOf('SHOW') };
    }),
  );
}

/** The jobs take turns too. Each gives both rates. */
function callRates(settings: Pair<Setting>, ledger: string, jobs: number): Pick<Rates, 'gu' | 'gn'> {
  const rates: Pick<Rates, 'gu' | 'gn'> = { gu: [0, 0], gn: [0, 0] };
  const parameter = `RATES ${SEGMENTS} ${scatteredKeys(KEYS, SEGMENTS).join('')}`;
  for (const { folder, code = '' } of settings) {
    cpSync(ledger, join(folder, 'ledger'), { recursive: true });
    appendFileSync(join(folder, 'ledger', 'ledger.ts'), code);
  }
  for (let job = 0; job < jobs; job++) {
    for (const side of [0, 1] as const) {
      const { imslab, folder } = settings[side];
      const args = [imslab, 'run', LEDGER, '--app', join(folder, 'ledger'), '--parm', parameter];
      const { gu, gn } = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
      rates.gu[side] += gu / jobs;
      rates.gn[side] += gn / jobs;
    }
  }
  return rates;
}

async function compare(settings: Pair<Setting>, ledger: string, jobs: number): Promise<Rates> {
  return { ...(await transactionRates(settings)), ...callRates(settings, ledger, jobs) };
}

function samplesOf(rates: Rates, suffix: string, baseline: string): Sample[] {
  return (Object.keys(FIGURES) as (keyof Rates)[]).map((name) => ({
    figure: FIGURES[name][0] + suffix,
    value: rates[name][0],
    baseline,
    baselineValue: rates[name][1],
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
    const onThread = await compare([at(IMSLAB, 'thread'), at(released, `${RELEASE}/programs`)], ledger, JOBS);
    const apart = await compare([at(IMSLAB, 'process', NEEDS_OWN_PROCESS), at(released, 'worker')], ledger, 1);
    return [
      ...samplesOf(onThread, '', `${RELEASE}, the system's thread`),
      ...samplesOf(apart, ', own process', `${RELEASE}, a worker`),
      await withTellerServer(at(IMSLAB, 'trip', TRIPS_GUARD), ['post.ts'], longestPause),
    ];
  },
};
