import { char, type DatabasePcb, defineProgram, type ProgramContext, segment } from 'imslab';

const KEY_LENGTH = 8;
const ACCOUNT = segment('ACCOUNT', { NUMBER: char(KEY_LENGTH), OWNER: char(30) });

async function getEach({ db, io }: ProgramContext, keys: string, callsPerSync: number): Promise<void> {
  const ledger = db();
  let calls = 0;
  for (let at = 0; at < keys.length; at += KEY_LENGTH) {
    const key = keys.slice(at, at + KEY_LENGTH);
    if (!(await ledger.gu(ACCOUNT.where('NUMBER', '=', key)))) throw new Error(`There is no account ${key}`);
    if (++calls % callsPerSync === 0) await io.call('SYNC');
  }
}

async function sweep(ledger: DatabasePcb, expected: number): Promise<void> {
  let count = 0;
  while (await ledger.gn()) count++;
  if (count !== expected) throw new Error(`The sweep found ${count} segments, not ${expected}`);
}

/** Calls a second, at the second of two tries. */
async function rateOf(calls: number, work: () => Promise<void>): Promise<number> {
  await work();
  const start = performance.now();
  await work();
  return (calls * 1000) / (performance.now() - start);
}

/** For a job that is measured from outside its process. */
async function printRates(context: ProgramContext, segments: number, keys: string): Promise<void> {
  const repeats = Math.ceil(segments / (keys.length / KEY_LENGTH));
  const gets = (repeats * keys.length) / KEY_LENGTH;
  const gn = await rateOf(segments, () => sweep(context.db(), segments));
  const gu = await rateOf(gets, () => getEach(context, keys.repeat(repeats), Number.POSITIVE_INFINITY));
  context.print(JSON.stringify({ gu, gn }));
}

/**
 * The parameter is `GU`, account numbers end to end and the calls for each sync point; or `GN` and the segments; or
 * `RATES`, the segments and account numbers.
 */
export default defineProgram((context) => {
  const [func, operand = '', more = ''] = context.parameter.split(' ');
  if (func === 'RATES') return printRates(context, Number(operand), more);
  return func === 'GU' ? getEach(context, operand, Number(more)) : sweep(context.db(), Number(operand));
});
