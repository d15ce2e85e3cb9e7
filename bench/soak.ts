import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import { packagePath } from '../src/base/files/package-folder.ts';
import { MEGABYTE } from '../src/base/limits/index.ts';
import { Terminal } from '../src/dc/terminal/terminal.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import type { Benchmark, Sample } from './benchmark.ts';
import { heapInUse } from './heap.ts';

const MINUTES = 10;
const OFFICES = ['L', 'N', 'T'];
/** Deals a second in each office. A deal is three transactions. */
const RATE = 100;
/** By the end of this minute all the code has been compiled, and the job log is full. */
const SETTLED = 2;

interface Reading {
  readonly heap: number;
  readonly resident: number;
  readonly log: number;
  readonly deals: number;
}

async function command({ resources, operator }: System, text: string): Promise<void> {
  const { accepted, lines } = await operator.enter([text], { lterm: resources.master });
  if (!accepted) throw new Error(`${text}: ${lines.join(' ')}`);
}

async function runBatch({ resources, scheduler }: System, name: string): Promise<void> {
  const program = resources.programs.get(name);
  const abend = program ? await scheduler.startBatch('BMP', { program }).ended : new Error(`There is no ${name}.`);
  if (abend) throw abend;
}

async function openMarket(system: System, office: string): Promise<void> {
  const terminal = await Terminal.connect(system, {
    device: { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE },
  });
  terminal.perform({ name: 'type', text: `OPEN${office}` });
  terminal.perform({ name: 'enter' });
  while (terminal.lock?.reason === 'waiting') await system.whenQuiet();
  if (!terminal.screen.text.includes('market is open.')) throw new Error(terminal.screen.text);
  terminal.disconnect();
}

/** A minute's trading, and the close that clears away its deals. */
async function tradingDay(system: System): Promise<void> {
  await sleep(60_000);
  for (const office of OFFICES) {
    await runBatch(system, `CLOSE${office}`);
    await openMarket(system, office);
  }
}

function readingOf({ control, resources }: System): Reading {
  const { online, archive } = control.store.log.status();
  const notices = OFFICES.map((office) => resources.transactions.get(`CPRC${office}`));
  return {
    heap: heapInUse(),
    resident: process.memoryUsage.rss() / MEGABYTE,
    log: online.reduce((sum, { bytes }) => sum + bytes, archive.bytes) / MEGABYTE,
    deals: notices.reduce((sum, notice) => sum + (notice ? notice.enqueued - notice.queue.length : 0), 0),
  };
}

function samplesOf({ control: { store } }: System, readings: readonly Reading[], seconds: number): Sample[] {
  const later = readings.slice(SETTLED - 1);
  const flat = (name: string, part: 'heap' | 'resident'): Sample => ({
    figure: `Soak: most ${name}`,
    value: Math.max(...later.map((reading) => reading[part])),
    baseline: `after minute ${SETTLED}`,
    baselineValue: later[0]?.[part] ?? 0,
    unit: 'MB',
    target: { atMost: 1.2 },
  });
  return [
    flat('heap', 'heap'),
    flat('resident memory', 'resident'),
    {
      figure: `Soak: most log kept, of ${Math.round(store.log.end / MEGABYTE)} MB written`,
      value: Math.max(...readings.map(({ log }) => log)),
      baseline: "the archive's limit and two log files",
      baselineValue: (store.limits.archiveBytes + 2 * store.limits.logFileBytes) / MEGABYTE,
      unit: 'MB',
      target: { atMost: 1 },
    },
    {
      figure: 'Soak: deals that moved a price',
      value: readings.at(-1)?.deals ?? 0,
      baseline: 'those due, of which some sales are refused',
      baselineValue: OFFICES.length * RATE * seconds,
      unit: 'deals',
      target: { atLeast: 0.9 },
    },
  ];
}

export const soak: Benchmark = {
  name: 'soak',
  rounds: 1,
  onlyByName: true,
  async round(folder) {
    const installation = install([packagePath('samples', 'stock')]);
    const owner = { pid: process.pid, command: 'bench' };
    const system = await System.start({ installation, dataFolder: join(folder, 'data'), owner });
    const [readings, start] = [[] as Reading[], performance.now()];
    try {
      for (const office of OFFICES) await command(system, `/START REGION TRADER${office} PARM=RATE=${RATE}`);
      for (let minute = 1; minute <= MINUTES; minute++) {
        await tradingDay(system);
        readings.push(readingOf(system));
        console.error(`soak: minute ${minute}: ${JSON.stringify(readings.at(-1))}`);
      }
      return samplesOf(system, readings, (performance.now() - start) / 1000);
    } finally {
      await system.stop();
    }
  },
};
