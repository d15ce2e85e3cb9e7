import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import type { Benchmark, Sample } from './benchmark.ts';
import { calls, scale } from './calls.ts';
import { cobol } from './cobol.ts';
import { flows } from './flows.ts';
import { inquiries } from './inquiries.ts';
import { keystrokes } from './keystrokes.ts';
import { load } from './load.ts';
import { recovery } from './recovery.ts';
import { release } from './release.ts';
import { resultsOf, tableOf } from './report.ts';
import { scaling } from './scaling.ts';
import { shop } from './shop.ts';
import { soak } from './soak.ts';
import { start } from './start.ts';
import { terminals } from './terminals.ts';
import { trace } from './trace.ts';
import { twins } from './twins.ts';
import { updates } from './updates.ts';

const BENCHMARKS: readonly Benchmark[] = [
  start,
  keystrokes,
  updates,
  inquiries,
  terminals,
  calls,
  release,
  scale,
  twins,
  load,
  recovery,
  flows,
  cobol,
  trace,
  scaling,
  shop,
  soak,
];
const DEFAULT_ROUNDS = 5;

function roundsOf(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1.');
}

async function measure(benchmark: Benchmark): Promise<Sample[]> {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-bench-'));
  try {
    return await benchmark.round(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const command = new Command('node bench/run.js')
  .addArgument(
    new Argument('[name...]', 'what to run (default: all but soak)').choices(BENCHMARKS.map(({ name }) => name)),
  )
  .option('--json', 'print the results as JSON')
  .option(
    '--rounds <count>',
    `how often to measure each figure (default: ${DEFAULT_ROUNDS}, or fewer for a long one)`,
    roundsOf,
  )
  .parse();
const { json, rounds } = command.opts<{ json?: boolean; rounds?: number }>();
const isChosen = ({ name, onlyByName }: Benchmark): boolean =>
  command.args.length === 0 ? !onlyByName : command.args.includes(name);

const samples: Sample[] = [];
for (const benchmark of BENCHMARKS.filter(isChosen)) {
  const last = rounds ?? benchmark.rounds ?? DEFAULT_ROUNDS;
  for (let round = 1; round <= last; round++) {
    console.error(`${benchmark.name}: round ${round} of ${last}`);
    samples.push(...(await measure(benchmark)));
  }
}

const results = resultsOf(samples);
const machine = `${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}, load average ${loadavg()[0]}`;
if (json) console.log(JSON.stringify({ machine, results }, undefined, 2));
else console.log(`${tableOf(results)}\n\nMedians of each figure's rounds, on ${machine}.`);
