import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import type { Driver } from '../src/clients/driver/driver.ts';
import { localDriver } from '../src/clients/driver/driver.ts';
import type { LocalSystemOptions } from '../src/clients/driver/local-system.ts';
import { FlowRun } from '../src/clients/flow/flow-run.ts';
import { parseFlow } from '../src/clients/flow/language/read-flow.ts';
import { Runtimes } from '../src/programs/languages/runtimes.ts';
import { install } from '../src/system/application/installation.ts';
import { type Benchmark, rateOf, type Sample } from './benchmark.ts';
import { type ScriptLine, withServedS3270 } from './served-s3270.ts';

const APPLICATION = packagePath('samples', 'education');
const LAPS = 100;
const STARTS = 20;

/** A step of a flow, and what an s3270 script does for it. */
type Pair = readonly [step: string, ...script: ScriptLine];

const expectation = (text: string): Pair => [`expect "${text}"`, 'Ascii()', text];
const OPENING: readonly Pair[] = [
  ['type "Education"', 'String("Education")'],
  ['enter', 'Enter()'],
];
/** It ends on the screen on which it starts. */
const LAP: readonly Pair[] = [
  ['fill "Course" "MATH"', 'Home() EraseEOF() String("MATH")'],
  ['enter', 'Enter()'],
  expectation('Course detail'),
  expectation('BAKER'),
  ['pf 3', 'PF(3)'],
  expectation('Course list'),
];
const TIMED = Array.from({ length: LAPS }, () => LAP).flat();

const stepsOf = (pairs: readonly Pair[]): string[] => pairs.map(([step]) => step);
const READY = ['expect "Education"', 'expect segment EDUDB COURSE="MATH"'];
const FIRST_REPLY = stepsOf([...OPENING, expectation('Course list')]);

/** Both ways run the laps once to warm up, and once to be timed. */
async function warmRate(perform: (pairs: readonly Pair[]) => Promise<void>): Promise<number> {
  await perform([...OPENING, ...TIMED]);
  return rateOf(TIMED.length, () => perform(TIMED));
}

async function runSteps(driver: Driver, steps: readonly string[]): Promise<void> {
  const failure = await new FlowRun(driver, parseFlow(steps.join('\n'), 'lap').steps).finish();
  if (failure) throw new Error(failure.reason);
}

async function flowRate(blueprint: LocalSystemOptions): Promise<number> {
  const driver = await localDriver(blueprint);
  return warmRate((pairs) => runSteps(driver, stepsOf(pairs))).finally(() => driver.stop());
}

function s3270Rate(folder: string): Promise<number> {
  return withServedS3270(APPLICATION, join(folder, 'data'), (run) =>
    warmRate(async (pairs) => {
      for (const [, ...line] of pairs) await run(line);
    }),
  );
}

async function millisecondsEach(work: () => unknown): Promise<number> {
  const repeated = async (): Promise<void> => {
    for (let count = 0; count < STARTS; count++) await work();
  };
  return 1000 / (await rateOf(STARTS, repeated));
}

/** The time of a whole flow, from the start of its system to the removal of its data, after as many to warm up. */
async function freshSystem(blueprint: LocalSystemOptions, until: string, steps: readonly string[]): Promise<Sample> {
  const flow = async (): Promise<void> => {
    const driver = await localDriver(blueprint);
    await runSteps(driver, steps).finally(() => driver.stop());
  };
  await millisecondsEach(flow);
  return {
    figure: `A fresh system for a flow, ${until}`,
    value: await millisecondsEach(flow),
    baseline: 'node -e 0',
    baselineValue: await millisecondsEach(() => execFileSync(process.execPath, ['-e', '0'], { env: {} })),
    unit: 'ms',
    target: { atMost: 0.25 },
  };
}

export const flows: Benchmark = {
  name: 'flows',
  async round(folder) {
    const installation = install([APPLICATION]);
    const blueprint = { installation, runtime: new Runtimes(installation.applications) };
    const value = await flowRate(blueprint);
    const baselineValue = await s3270Rate(folder);
    const baseline = 's3270 against imslab serve';
    const samples = [
      { figure: 'Flow steps', value, baseline, baselineValue, unit: 'steps/s', target: { atLeast: 10 } },
      await freshSystem(blueprint, 'with its menu and its database loaded', READY),
      await freshSystem(blueprint, 'with its first transaction too', FIRST_REPLY),
    ];
    await blueprint.runtime.close();
    return samples;
  },
};
