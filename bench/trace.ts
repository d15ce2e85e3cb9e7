import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import { packagePath } from '../src/base/files/package-folder.ts';
import { MEGABYTE } from '../src/base/limits/index.ts';
import { MESSAGE_PATH } from '../src/dc/events/index.ts';
import { Terminal } from '../src/dc/terminal/terminal.ts';
import { TraceRecorder } from '../src/dialogs/trace/recorder.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import { type Benchmark, rateOf } from './benchmark.ts';

/** Each shows the course list again, which takes about 220 calls. */
const KEYS = 20;
/** The ways to be compared take turns, so that other work on the machine disturbs them alike. */
const TURNS = 10;
const GUARD_TESTS = 10_000_000;

type Press = (count: number) => Promise<void>;

async function onCourseList(system: System): Promise<{ terminal: Terminal; press: Press }> {
  const device = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;
  const terminal = await Terminal.connect(system, { device });
  const press: Press = async (count) => {
    for (let key = 0; key < count; key++) {
      terminal.perform({ name: 'enter' });
      await system.whenQuiet();
    }
    if (!terminal.screen.text.includes('Course list')) throw new Error(terminal.screen.text);
  };
  terminal.perform({ name: 'type', text: 'EDULIST' });
  await press(KEYS * TURNS);
  return { terminal, press };
}

/** All that an idle trace does is find, at each place that could report or hold, that nobody wants it to. */
async function guardRate({ tm, scheduler: { stepper } }: System): Promise<number> {
  return rateOf(GUARD_TESTS, () => {
    for (let i = 0; i < GUARD_TESTS; i++) {
      if (tm.events.isWanted('call') || stepper.isInUse) throw new Error('Something is listening.');
    }
  });
}

async function eventsForOneKey({ tm }: System, press: Press): Promise<number> {
  let events = 0;
  const stop = tm.events.listen([...MESSAGE_PATH, 'key', 'lock'], () => events++);
  await press(1);
  stop();
  return events;
}

async function heapAfter(work: Promise<void>): Promise<number> {
  await work;
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MEGABYTE;
}

export const trace: Benchmark = {
  name: 'trace',
  async round(folder) {
    const installation = install([packagePath('samples', 'education')]);
    const owner = { pid: process.pid, command: 'bench' };
    const system = await System.start({ installation, dataFolder: join(folder, 'data'), owner, durable: false });
    const { terminal, press } = await onCourseList(system);
    const record = (): TraceRecorder =>
      new TraceRecorder(system, { includes: () => true, screenOf: () => terminal.screen });
    const millisecondsEach = async (): Promise<number> => 1000 / (await rateOf(KEYS, () => press(KEYS)));
    let [off, on] = [0, 0];
    for (let turn = 0; turn < TURNS; turn++) {
      off += (await millisecondsEach()) / TURNS;
      const recorder = record();
      on += (await millisecondsEach()) / TURNS;
      recorder.close();
    }
    const idle = (1000 * (await eventsForOneKey(system, press))) / (await guardRate(system));
    record();
    const [early, late] = [await heapAfter(press(50)), await heapAfter(press(500))];
    await system.stop();
    const ofList = { baseline: 'the list with nobody listening', baselineValue: off, unit: 'ms' };
    return [
      { figure: "The idle trace's tests for one course list", value: idle, ...ofList, target: { atMost: 0.01 } },
      { figure: 'A course list while recording', value: on, ...ofList, target: { atMost: 1.5 } },
      {
        figure: 'Memory after 550 recorded lists',
        value: late,
        baseline: 'after 50',
        baselineValue: early,
        unit: 'MB',
        target: { atMost: 1.1 },
      },
    ];
  },
};
