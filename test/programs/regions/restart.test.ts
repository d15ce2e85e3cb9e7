import { describe, expect, it } from 'vitest';
import { gate } from '../../support/system.ts';
import { add, eachMessage, NONRESPONSE, RESPONSE, startBank, TELLER } from './bank.ts';

const DURABLE = { durable: true };
const PAY = { transact: NONRESPONSE, run: TELLER.DEPOSIT };
const balance = async (bank) => /A HAS (\d+)/.exec(await (await bank.terminal()).enter('BALANCE A'))[1];

describe.each([
  ['stop', 'WARM'],
  ['crash', 'EMERGENCY'],
])('after a %s', (how, kind) => {
  it('what was acknowledged is there once', async () => {
    const bank = await startBank(TELLER, DURABLE);
    expect(bank.console).toContain('DFS994I COLD START COMPLETED');
    await (await bank.terminal('DESK')).enter('DEPOSIT A 5');
    await bank.restart(how);
    expect(bank.console).toContain(`DFS994I ${kind} START COMPLETED`);
    expect(await balance(bank)).toBe('105');
  });

  it('queued input and statuses are back, and the reply waits for its terminal', async () => {
    const bank = await startBank({ ...TELLER, PAY }, DURABLE);
    await bank.command('/PSTOP TRAN PAY');
    await (await bank.terminal('DESK')).enter('PAY A 5');
    await bank.restart(how);
    expect(await balance(bank)).toBe('100');
    await bank.command('/START TRAN PAY');
    await bank.restart(how);
    const terminal = await bank.terminal('DESK');
    expect(terminal.text).toContain('Output is waiting');
    expect(await terminal.press('pa', 2)).toContain('NEW BALANCE 105.');
  });

  it('a suspended message is still suspended, and its database stopped', async () => {
    const bank = await startBank(TELLER, DURABLE);
    await bank.command('/DBR DB BANK');
    await (await bank.terminal('DESK')).enter('DEPOSIT A 5');
    await bank.control.store.flush();
    await bank.restart(how);
    expect(bank.resources.transactions.get('DEPOSIT').suspended.length).toBe(1);
    await bank.command('/START DB BANK');
    expect(await balance(bank)).toBe('105');
  });

  it('a message that was resumed is no longer suspended', async () => {
    const bank = await startBank(TELLER, DURABLE);
    await bank.command('/DBR DB BANK');
    await (await bank.terminal('DESK')).enter('DEPOSIT A 5');
    await bank.command('/STOP PROGRAM DEPOSIT');
    await bank.command('/START DB BANK');
    await bank.control.store.flush();
    await bank.restart(how);
    expect(bank.resources.transactions.get('DEPOSIT').suspended.length).toBe(0);
    await bank.command('/START PROGRAM DEPOSIT');
    expect(await balance(bank)).toBe('105');
  });

  it('a non-recoverable inquiry is gone', async () => {
    const bank = await startBank({ ASK: { transact: `${RESPONSE},INQUIRY=(YES,NORECOV)`, run: TELLER.BALANCE } });
    await bank.command('/PSTOP TRAN ASK');
    await (await bank.terminal()).enter('ASK A');
    await bank.restart(how);
    expect(bank.resources.transactions.get('ASK').queue.length).toBe(0);
  });
});

it('a message in process at a checkpoint and a crash is backed out and runs again, once', async () => {
  const changed = gate();
  let runs = 0;
  const run = eachMessage(async (context) => {
    await add(context, 'A', 5);
    changed.open();
    if (++runs === 1) await gate().opened;
  });
  const bank = await startBank({ ...TELLER, SLOW: { transact: NONRESPONSE, run } }, DURABLE);
  (await bank.terminal()).send('SLOW');
  await changed.opened;
  bank.control.store.checkpoint();
  await bank.restart('crash');
  expect([runs, await balance(bank)]).toEqual([2, '105']);
});
