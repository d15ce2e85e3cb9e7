// The test bank, with programs that are real files.
import { basename, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { TypeScriptRuntime } from '../../../src/programs/typescript/typescript-runtime.ts';
import { temporaryFolder } from '../../support/system.ts';
import { BATCH, RESPONSE, startBank } from '../regions/bank.ts';

const MEGABYTE = 2 ** 20;
/** Low, so that the tests are quick. */
export const LIMITS = {
  holdMs: 60,
  runBytes: 32 * MEGABYTE,
  committedHoldMs: 400,
  committedBytes: 96 * MEGABYTE,
  heapBytes: 96 * MEGABYTE,
  processBytes: 256 * MEGABYTE,
};

const HEAD = `import { char, packed, segment } from 'imslab';
const Account = segment('ACCOUNT', { ID: char(4), BALANCE: packed(9) });
const add = async (pcb, ID, n) =>
  pcb.repl(Account.of({ ID, BALANCE: (await pcb.ghu(Account.where('ID', '=', ID))).BALANCE + n }));`;

export const TOP_LINE = 5;
export const BODY_LINE = 8;

/** For each message it adds 1 to account A, runs `body` and replies DONE. */
export const messageProgram = (body: string, top = '') => `${HEAD}
${top}
export default async ({ io, db, print, abend }) => {
for await (const message of io.messages()) { await add(db(), 'A', 1);
${body}
await io.isrt('DONE'); } };`;

/** It adds 1 to account A and runs `body`. */
export const batchProgram = (body: string, top = '') => `${HEAD}
${top}
export default async ({ io, db, print, abend }) => {
await add(db(), 'A', 1);
${body}
};`;

const BALANCE = `${HEAD}
export default async ({ io, db }) => { for await (const message of io.messages()) {
await io.isrt('BALANCE IS ' + (await db().gu(Account.where('ID', '=', message.text.at(-1)))).BALANCE); } };`;

/** TRY runs `source`, and `BALANCE id` shows an account. */
export async function startWith(source: string, { seconds = 60, isBatch = false, limits = {}, files = {} } = {}) {
  const folder = temporaryFolder({ 'TRY.ts': source, 'BALANCE.ts': BALANCE, ...files });
  const typescript = new TypeScriptRuntime(undefined, { ...LIMITS, ...limits });
  onTestFinished(() => typescript.close());
  const runtime = { run: (file, port, signal) => typescript.run(join(folder, basename(file)), port, signal) };
  const TRY = isBatch ? BATCH : { transact: `${RESPONSE},PROCLIM=(100,${seconds})` };
  const bank = await startBank({ TRY, BALANCE: {} }, { runtime });
  const other = await bank.terminal();
  /** It does not wait for the system to be quiet. */
  const balanceOf = async (id: string) => {
    other.send(`BALANCE ${id}`);
    while (!other.text.includes('BALANCE IS')) await new Promise((resolve) => setTimeout(resolve, 5));
    return Number(/BALANCE IS (\d+)/.exec(other.text)[1]);
  };
  return { bank, terminal: await bank.terminal(), balanceOf, folder, typescript };
}

export const MOVED = 'will run in a process of its own';
