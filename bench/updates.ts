import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import type { System } from '../src/system/lifecycle/system.ts';
import { type Benchmark, rateOf, type Sample } from './benchmark.ts';
import { busyRate, Clerk, type Dial } from './clerk.ts';
import { withTeller } from './teller.ts';

const APPENDS = 2000;
/** About what a transaction adds to the log. */
const APPEND_BYTES = 1100;
const CASES = [
  { terminals: 1, name: 'one terminal', atLeast: 0.7 },
  { terminals: 50, name: '50 terminals', atLeast: 10 },
];

async function appendRate(path: string): Promise<number> {
  const file = openSync(path, 'w');
  const record = Buffer.alloc(APPEND_BYTES, 1);
  return rateOf(APPENDS, () => {
    for (let i = 0; i < APPENDS; i++) {
      writeSync(file, record);
      fdatasyncSync(file);
    }
  }).finally(() => closeSync(file));
}

function local(system: System): Dial {
  const device = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;
  return async (receive, fail) => {
    const host = await system.attach({ device }, { receive, disconnected: (reason) => fail(new Error(reason)) });
    return (record) => host.receive(record);
  };
}

async function postRate(system: System, terminals: number): Promise<number> {
  const clerks = await Promise.all(Array.from({ length: terminals }, () => Clerk.atTeller(local(system))));
  return busyRate(clerks, (clerk, serial) => clerk.transact('POST', serial));
}

export const updates: Benchmark = {
  name: 'updates',
  async round(folder) {
    const samples: Sample[] = [];
    for (const { terminals, name, atLeast } of CASES) {
      samples.push({
        figure: `Durable updates, ${name}`,
        value: await withTeller(join(folder, `${samples.length}`), (system) => postRate(system, terminals)),
        baseline: 'append with fdatasync',
        baselineValue: await appendRate(join(folder, 'appended')),
        unit: 'a second',
        target: { atLeast },
      });
    }
    return samples;
  },
};
