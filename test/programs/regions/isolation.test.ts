import { expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { gate } from '../../support/system.ts';
import { Account, add, BATCH, eachMessage, RESPONSE, startBank, TELLER } from './bank.ts';

/** Starts a BMP that does `hold` and then waits, and a terminal that enters `input` meanwhile. */
async function whileHeld(hold, input, { holder = 'A', reader = 'A' } = {}) {
  const [held, finish] = [gate(), gate()];
  const run = async (context) => {
    await hold(context);
    held.open();
    await finish.opened;
    await context.io.rolb();
  };
  const bank = await startBank({
    DEPOSIT: TELLER.DEPOSIT,
    BALANCE: { procopt: reader, run: TELLER.BALANCE },
    HOLDER: { ...BATCH, procopt: holder, run },
  });
  bank.scheduler.startBatch('BMP', { program: bank.resources.programs.get('HOLDER') });
  await held.opened;
  const terminal = await bank.terminal();
  terminal.send(input);
  await expect.poll(() => !terminal.isLocked || terminal.terminal.lock.explanation.includes('waits for')).toBe(true);
  const during = terminal.terminal.lock?.explanation ?? terminal.text;
  finish.open();
  await bank.quiet();
  return { during, after: terminal.text };
}

const change = (context) => add(context, 'A', 50);

it('makes a reader wait for an uncommitted change, and says for whom', async () => {
  const { during, after } = await whileHeld(change, 'BALANCE A');
  expect(during).toBe('BALANCE waits for record A of BANK, held by HOLDER in region 5');
  expect(after).toContain('A HAS 100.');
});

it('lets work on another record pass', async () => {
  expect((await whileHeld(change, 'DEPOSIT B 1')).during).toContain('NEW BALANCE 101.');
});

it('shows PROCOPT=GO the uncommitted change', async () => {
  expect((await whileHeld(change, 'BALANCE A', { reader: 'GO' })).during).toContain('A HAS 150.');
});

it('keeps everyone out of a database under PROCOPT=E', async () => {
  expect((await whileHeld(change, 'BALANCE B', { holder: 'AE' })).during).toContain('waits for database BANK');
});

it('keeps a record reserved with the Q code from change, but not from readers', async () => {
  const reserve = ({ db }) => db().gu(Account.where('ID', '=', 'A').codes('QA'));
  expect((await whileHeld(reserve, 'DEPOSIT A 1')).during).toContain('waits for record A');
  expect((await whileHeld(reserve, 'BALANCE A')).during).toContain('A HAS 100.');
});

/** `MOVE from to amount`, where the first two to run each hold one account before either asks for the other. */
function transfers(first = async (_context) => {}) {
  const bothHold = gate();
  let holding = 0;
  const run = eachMessage(async (context, [from, to, amount]) => {
    await first(context);
    await add(context, from, -amount);
    if (++holding === 2) bothHold.open();
    await bothHold.opened;
    const { status } = await context.db().call('GHU', undefined, Account.where('ID', '=', to));
    if (status !== '  ') return void context.print(status);
    await add(context, to, Number(amount));
    return 'MOVED';
  });
  return startBank({ ...TELLER, MOVE: { transact: `${RESPONSE},PARLIM=0`, run } });
}

async function move(bank, inputs) {
  const terminals = await Promise.all(inputs.map(() => bank.terminal()));
  for (const [i, terminal] of terminals.entries()) terminal.send(`MOVE ${inputs[i]}`);
  await bank.quiet();
  for (const terminal of terminals) expect(terminal.text).toContain('MOVED');
  const balances = [];
  for (const id of 'ABC') balances.push(Number(/HAS (-?\d+)/.exec(await terminals[0].enter(`BALANCE ${id}`))[1]));
  return balances;
}

it('ends a deadlock by running the victim again, and reports it', async () => {
  const bank = await transfers();
  expect(await move(bank, ['A B 10', 'B A 3'])).toEqual([93, 107, 100]);
  expect(bank.console).toContain('DEADLOCK ANALYSIS REPORT');
  expect(bank.console).toContain('MOVE in region 1 waits for record B of BANK (exclusive)');
  expect(bank.console).toContain('MOVE in region 2 waits for record A of BANK (exclusive)');
  expect(bank.console).not.toContain('DFS554A');
});

it('adds up after 60 transfers in every order', async () => {
  const pairs = ['A B', 'B A', 'B C', 'C B', 'C A', 'A C'];
  const inputs = Array.from({ length: 60 }, (_, i) => `${pairs[i % 6]} ${i + 1}`);
  const expected = { A: 100, B: 100, C: 100 };
  for (const [from, to, amount] of inputs.map((input) => input.split(' '))) {
    expected[from] -= Number(amount);
    expected[to] += Number(amount);
  }
  expect(await move(await transfers(), inputs)).toEqual(Object.values(expected));
});

it('gives the victim BC after INIT STATUS GROUPB, and its message back', async () => {
  const bank = await transfers(({ io }) => io.call('INIT', withLlzz(EBCDIC.encode('STATUS GROUPB'))));
  expect(await move(bank, ['A B 10', 'B A 3'])).toEqual([93, 107, 100]);
  expect(bank.control.jobLog.recent).toContain('MOVE: BC');
});
