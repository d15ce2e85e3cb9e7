import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../src/base/errors/index.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { Clerk } from './clerk.ts';
import { overTn3270, type Server, tellerServer, withServer } from './network.ts';

const TERMINALS = 1000;
const MINUTE = 60;
/** In these seconds V8 compiles the code, under the full load. */
const WARMING = 10;
const SECONDS = WARMING + MINUTE;
const LIMIT = { baseline: 'the limit', target: { atMost: 1 } };

/** For each second, the times of the right replies to its inputs. */
type Times = readonly number[][];

/** A time counts from when the input was due, so a hold-up hides nothing. */
async function work(clerk: Clerk, index: number, start: number, times: Times): Promise<void> {
  for (let second = 0; second < SECONDS; second++) {
    const due = start + 1000 * (second + index / TERMINALS);
    await sleep(Math.max(0, due - performance.now()));
    await clerk.transact('POST', second * TERMINALS + index);
    times[second]?.push(performance.now() - due);
  }
}

async function timesOf(clerks: readonly Clerk[]): Promise<Times> {
  const start = performance.now();
  const times = Array.from({ length: SECONDS }, (): number[] => []);
  const report = (error: unknown): void => console.error(messageOf(error));
  const finished = Promise.all(clerks.map((clerk, index) => work(clerk, index, start, times).catch(report)));
  await Promise.race([finished, sleep(2000 * SECONDS, undefined, { ref: false })]);
  return times;
}

/** A reply that never came counts as the slowest. */
function slowest(figure: string, minute: Times): Sample {
  const sorted = minute.flat().sort((a, b) => a - b);
  const value = sorted[Math.ceil(0.99 * MINUTE * TERMINALS) - 1] ?? Number.POSITIVE_INFINITY;
  return { figure, value, ...LIMIT, baselineValue: 100, unit: 'ms' };
}

function peakMegabytes({ pid }: Server): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

async function measure(server: Server): Promise<Sample[]> {
  const clerks = await Promise.all(Array.from({ length: TERMINALS }, () => Clerk.atTeller(overTn3270(server))));
  // The first transaction loads the database and compiles the program.
  await clerks[0]?.transact('POST', 0);
  const times = await timesOf(clerks);
  const name = '1,000 terminals';
  return [
    {
      figure: `${name}: right replies`,
      value: times.flat().length,
      baseline: 'those due',
      baselineValue: SECONDS * TERMINALS,
      unit: 'replies',
      target: { atLeast: 1 },
    },
    slowest(`${name}: 99% within, from cold`, times.slice(0, MINUTE)),
    slowest(`${name}: 99% within, after ${WARMING} s`, times.slice(WARMING)),
    { figure: `${name}: peak memory`, value: peakMegabytes(server), ...LIMIT, baselineValue: 500, unit: 'MB' },
  ];
}

export const terminals: Benchmark = {
  name: 'terminals',
  rounds: 3,
  round: (folder) => withServer(tellerServer(folder), measure),
};
