import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { gate } from '../../support/system.ts';
import { Account, add, balanceOf, eachMessage, NONRESPONSE, RESPONSE, startBank, TELLER } from './bank.ts';

const FAIL = eachMessage(async (context) => {
  await add(context, 'A', 50);
  await context.io.isrt('NEVER SHOWN');
  throw new Error('Out of luck\x1b[2J');
});

describe('a program that throws', () => {
  it('is backed out and reported, and its terminal is freed', async () => {
    const bank = await startBank({ ...TELLER, FAIL });
    const terminal = await bank.terminal('DESK');
    const screen = await terminal.enter('FAIL NOW');
    expect(screen).toMatch(/DFS555I TRAN FAIL ABEND S000,U4038; MSG IN PROCESS:\n +FAIL NOW/);
    expect(screen).toContain('Out of luck [2J');
    expect(terminal.isLocked).toBe(false);
    expect(bank.console).toContain('DFS554A MPP01 00001 REGION FAIL(1) FAIL 000,4038 PSB SMB LTERM: DESK');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
  });

  it('stays stopped, with its transaction, until both are started', async () => {
    const bank = await startBank({ FAIL });
    const terminal = await bank.terminal();
    await terminal.enter('FAIL');
    expect(await terminal.enter('FAIL')).toContain('DFS065 09:30:00 TRAN/LTERM STOPPED');
    await bank.command('/START TRAN FAIL');
    expect(await terminal.enter('FAIL')).toContain('it waits for /START PROGRAM FAIL');
    await bank.command('/START PROGRAM FAIL');
    expect(terminal.text).toContain('DFS555I');
  });

  it('loses only the message in process under MODE=MULT, and the earlier ones run again', async () => {
    const run = eachMessage((context, [amount]) => (amount === 'X' ? context.abend(1) : add(context, 'A', +amount)));
    const bank = await startBank({ ...TELLER, MANY: { transact: 'MSGTYPE=(SNGLSEG,NONRESPONSE,1),MODE=MULT', run } });
    const terminal = await bank.terminal();
    await bank.command('/PSTOP TRAN MANY');
    for (const amount of ['1', 'X', '4']) await terminal.enter(`MANY ${amount}`);
    await bank.command('/START TRAN MANY');
    const other = await bank.terminal();
    expect(await other.enter('BALANCE A')).toContain('A HAS 100.');
    await bank.command('/START TRAN MANY');
    await bank.command('/START PROGRAM MANY');
    expect(await other.enter('BALANCE A')).toContain('A HAS 105.');
  });
});

it.each([
  ['U0462', 'returns without a GU', async () => {}],
  ['U0261', 'forgets an await', eachMessage(({ db }) => Promise.all([db().gu(Account), db().gu(Account)]))],
  ['U0042', 'asks for an abend', eachMessage(({ abend }) => abend(42))],
  [
    'U0240',
    'loops past PROCLIM',
    eachMessage(async ({ db }) => {
      for (;;) await db().gu(Account);
    }),
  ],
])('gives %s to a program that %s', async (code, _name, run) => {
  const bank = await startBank({ BAD: { transact: `${RESPONSE},PROCLIM=(5,1)`, run } });
  expect(await (await bank.terminal()).enter('BAD')).toContain(`ABEND S000,${code}`);
});

describe('a stopped database', () => {
  it('suspends the message with U3303, and /START completes it', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await bank.command('/DBR DB BANK');
    expect(await terminal.enter('DEPOSIT A 5')).toContain('DEPOSIT is suspended: database BANK is stopped');
    expect(terminal.isLocked).toBe(true);
    expect(bank.console).toContain('DFS3303I PSB DEPOSIT PCB BANK DBD BANK STOPPED JOBNAME MPP01 RGN 1');
    await bank.command('/START DB BANK');
    expect([terminal.text.includes('NEW BALANCE 105.'), terminal.isLocked]).toEqual([true, false]);
  });

  it('that is started between the failed call and its abend leaves nothing suspended', async () => {
    const bank = await startBank(TELLER);
    const { resources, console } = bank.control;
    const terminal = await bank.terminal();
    await terminal.enter('BALANCE A');
    await bank.command('/STOP DB BANK');
    console.listen(() => resources.change(resources.databases.get('BANK'), { clear: ['STOPPED'] }));
    expect(await terminal.enter('DEPOSIT A 5')).toContain('NEW BALANCE 105.');
  });

  it('does not hinder a program that never calls it', async () => {
    const bank = await startBank(TELLER);
    await bank.command('/DBR DB NOTES');
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 100.');
  });

  it('makes the transaction USTOPPED after more than ten abends, and loses no input', async () => {
    const bank = await startBank({ ...TELLER, PAY: { transact: NONRESPONSE, run: TELLER.DEPOSIT } });
    const { statuses, suspended, queue } = bank.resources.transactions.get('PAY');
    const terminal = await bank.terminal();
    await bank.command('/DBR DB BANK');
    for (let i = 0; i < 10; i++) await terminal.enter('PAY A 1');
    expect([...statuses]).toEqual([]);
    for (let i = 0; i < 3; i++) await terminal.enter('PAY A 1');
    expect([[...statuses], suspended.length, queue.length]).toEqual([['USTOPPED'], 11, 2]);
    await bank.command('/START DB BANK');
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 113.');
  });

  it('makes a serial transaction USTOPPED at once, with its message still first', async () => {
    const bank = await startBank({ PAY: { transact: `${NONRESPONSE},SERIAL=YES`, run: TELLER.DEPOSIT } });
    const { statuses, suspended, queue } = bank.resources.transactions.get('PAY');
    await bank.command('/DBR DB BANK');
    await (await bank.terminal()).enter('PAY A 1');
    expect([[...statuses], suspended.length, queue.length]).toEqual([['USTOPPED'], 0, 1]);
  });

  it('gives BA after INIT STATUS GROUPA, and NA or NU after DBQUERY', async () => {
    const bank = await startBank({
      CAREFUL: eachMessage(async ({ io, db }) => {
        await io.call('INIT', withLlzz(EBCDIC.encode('STATUS GROUPA')));
        await io.call('INIT', withLlzz(EBCDIC.encode('DBQUERY')));
        const queried = [db('BANK').status, db('NOTES').status];
        return [...queried, (await db('BANK').call('GU')).status, (await db('NOTES').call('GU')).status].join('/');
      }),
    });
    await bank.command('/STOP DB BANK');
    await bank.command('/DBDUMP DB NOTES');
    expect(await (await bank.terminal()).enter('CAREFUL')).toContain('NA/NU/BA/GE');
  });

  it('is closed only when the work in flight has committed', async () => {
    const [changed, finish] = [gate(), gate()];
    const bank = await startBank({
      SLOW: eachMessage(async (context) => {
        await add(context, 'A', 1);
        changed.open();
        await finish.opened;
        return `STILL READS ${await balanceOf(context, 'A')}`;
      }),
    });
    const terminal = await bank.terminal();
    terminal.send('SLOW');
    await changed.opened;
    await bank.system.operator.enter(['/DBR DB BANK'], { lterm: bank.resources.master });
    expect(bank.control.store.databases.isOpen('BANK')).toBe(true);
    finish.open();
    await bank.quiet();
    expect(terminal.text).toContain('STILL READS 101');
    expect(bank.control.store.databases.isOpen('BANK')).toBe(false);
  });
});
