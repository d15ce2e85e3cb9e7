import { join } from 'node:path';
import type { DatabasePcb } from '../src/db/dli/pcb.ts';
import { STATUS_OK } from '../src/db/dli/status-codes.ts';
import { loadDatabases } from '../src/operations/databases/loading.ts';
import { type Benchmark, rateOf } from './benchmark.ts';
import { catalog, keyOf, LEDGER, psb, withLedger, writeLedger } from './ledger.ts';

const FEW = 10;
const MANY = 100_000;
const CALLS = 20_000;
/** A prime, so that the calls jump about among the twins. */
const STRIDE = 7919;

const bytes = (text: string): Buffer => catalog.codePage.encode(text);
const ACCOUNT = bytes(`ACCOUNT (NUMBER  = ${keyOf(0)})`);
const ENTRY = bytes('ENTRY    ');

async function call(pcb: DatabasePcb, func: string, area: Buffer | undefined, ssa: Buffer): Promise<void> {
  const { status } = await pcb.call(func, area, [ACCOUNT, ssa]);
  if (status !== STATUS_OK) throw new Error(`${func} gave status ${status}.`);
}

/** Each insert is undone, so that the number of twins stays the same. */
function ratesAmong(twins: number, folder: string): Promise<{ GU: number; ISRT: number }> {
  return withLedger(folder, `data${twins}`, async (opened) => {
    await loadDatabases(opened, new Map([[LEDGER, [writeLedger(join(folder, `${twins}.jsonl`), 1, twins)]]]));
    const unit = opened.store.begin({ program: LEDGER, batch: true });
    const pcb = psb && catalog.plan(psb).schedule(unit).pcbs[0];
    if (!pcb) throw new Error('The PSB did not compile.');
    const keys = Array.from({ length: CALLS }, (_, i) => 2 * ((i * STRIDE) % twins));
    const ssas = keys.map((key) => bytes(`ENTRY   (SERIAL  = ${keyOf(key)})`));
    const areas = keys.map((key) => bytes(keyOf(key + 1)));
    const get = async (): Promise<void> => {
      for (const ssa of ssas) await call(pcb, 'GU', undefined, ssa);
    };
    const insert = async (): Promise<void> => {
      for (const area of areas) {
        await call(pcb, 'ISRT', area, ENTRY);
        unit.rollBackTo(0);
      }
    };
    await get();
    await insert();
    const rates = { GU: await rateOf(CALLS, get), ISRT: await rateOf(CALLS, insert) };
    unit.end();
    return rates;
  });
}

/** A call that scanned twins would be thousands of times slower among many. */
export const twins: Benchmark = {
  name: 'twins',
  async round(folder) {
    const few = await ratesAmong(FEW, folder);
    const many = await ratesAmong(MANY, folder);
    return (['GU', 'ISRT'] as const).map((func) => ({
      figure: `Keyed ${func} among 100,000 twins`,
      value: many[func],
      baseline: 'among 10',
      baselineValue: few[func],
      unit: 'calls/s',
      target: { atLeast: 0.5 },
    }));
  },
};
