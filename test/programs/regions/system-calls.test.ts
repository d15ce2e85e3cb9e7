import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { Account, add, BATCH, balanceOf, eachMessage, RESPONSE, runBmp, startBank, TELLER } from './bank.ts';

const area = (text) => withLlzz(EBCDIC.encode(text));

/** Enters TRY, whose program is `step`. Gives the bank, the screen, and then the balance of account A. */
async function tryOut(step, transact = RESPONSE) {
  const bank = await startBank({ ...TELLER, TRY: { transact, run: eachMessage(step) } });
  const screen = await (await bank.terminal('DESK')).enter('TRY');
  const balance = Number(/HAS (\d+)/.exec(await (await bank.terminal()).enter('BALANCE A'))?.[1]);
  return { bank, screen, balance };
}

describe('backing out', () => {
  it('ROLB undoes changes and output, and the program carries on', async () => {
    const { screen, balance } = await tryOut(async (context) => {
      await add(context, 'A', 1);
      await context.io.isrt('UNDONE');
      await context.io.rolb();
      return `KEPT ${await add(context, 'A', 20)}`;
    });
    expect([screen.includes('KEPT 120'), screen.includes('UNDONE'), balance]).toEqual([true, false, 120]);
  });

  it('ROLB with an I/O area gives the message again', async () => {
    const { screen } = await tryOut(async ({ io }) => `AGAIN: ${EBCDIC.decode((await io.call('ROLB', '')).data, 4)}`);
    expect(screen).toContain('AGAIN: TRY');
  });

  it('ROLL ends the program with U0778 and stops nothing', async () => {
    const { bank, screen, balance } = await tryOut(async (context) => {
      await add(context, 'A', 1);
      await context.io.call('ROLL');
    });
    expect([screen.includes('U0778'), balance]).toEqual([true, 100]);
    expect(bank.resources.transactions.get('TRY').statuses.size).toBe(0);
  });

  it('ROLS returns to a SETS point, gives its data back and cancels later points', async () => {
    const { screen, balance } = await tryOut(async (context) => {
      const { io } = context;
      await add(context, 'A', 1);
      await io.isrt('BEFORE');
      await io.call('SETS', area('SAVED'), 'ONE ');
      await add(context, 'A', 10);
      await io.isrt('BETWEEN');
      await io.call('SETS', area(''), 'TWO ');
      const { data } = await io.call('ROLS', '', 'ONE ');
      return `${EBCDIC.decode(data, 4)} ${(await io.call('ROLS', '', 'TWO ')).status}`;
    });
    expect(screen).toMatch(/BEFORE\n +SAVED RA/);
    expect(balance).toBe(101);
  });

  it('SETS keeps nine points', async () => {
    const statuses = [];
    await tryOut(async ({ io }) => {
      for (let i = 0; i < 10; i++) statuses.push((await io.call('SETS', area(''), `PT${i} `)).status);
    });
    expect(statuses).toEqual([...Array(9).fill('  '), 'SB']);
  });

  it('ROLS without a token suspends the message', async () => {
    const { bank } = await tryOut(({ io }) => io.call('ROLS'));
    expect(bank.resources.transactions.get('TRY').suspended.length).toBe(1);
  });
});

describe('a batch program', () => {
  it.each([['SYNC'], ['CHKP', 'CHKP0001']])('keeps what it did before %s, and loses its position', async (...call) => {
    const run = async (context) => {
      await add(context, 'A', 1);
      await context.io.call(...call);
      context.print((await context.db().gn(Account)).ID);
      await add(context, 'A', 10);
      context.abend(9);
    };
    const bank = await startBank({ ...TELLER, JOB: { ...BATCH, run } });
    expect((await runBmp(bank, 'JOB')).code).toBe('U0009');
    expect(bank.control.jobLog.recent).toEqual(['JOB: A']);
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 101.');
  });

  it('restarts through XRST with its areas and position, also after a crash', async () => {
    const run = async (context) => {
      const { io, db, parameter, print } = context;
      const { data, areas } = await io.call('XRST', '        ');
      print(`${EBCDIC.decode(data)}|${areas ? EBCDIC.decode(areas[0]) : ''}`);
      for (let account = await db().ghn(Account); account; account = await db().ghn(Account)) {
        await db().repl(Account.of({ ...account, BALANCE: account.BALANCE + 1 }));
        if (account.ID === parameter) context.abend(9);
        await io.call('CHKP', `AFTER ${account.ID} `, `DONE ${account.ID}`);
        await db().gu(Account.where('ID', '=', account.ID));
      }
      for (const id of 'ABC') print(String(await balanceOf(context, id)));
    };
    const bank = await startBank({ JOB: { ...BATCH, run } });
    await runBmp(bank, 'JOB', { parameter: 'C' });
    await bank.restart('crash');
    await bank.command('/START PROGRAM JOB');
    expect((await runBmp(bank, 'JOB', { checkpointId: 'AFTER A' })).message).toContain('Its last is AFTER B');
    await bank.command('/START PROGRAM JOB');
    expect(await runBmp(bank, 'JOB', { checkpointId: 'LAST' })).toBeUndefined();
    expect(bank.control.jobLog.recent).toEqual(['JOB: AFTER B |DONE B', 'JOB: 101', 'JOB: 101', 'JOB: 101']);
  });
});

it('INQY describes the environment and a destination', async () => {
  const areas = [];
  await tryOut(async ({ io, alternate }) => {
    areas.push((await io.call('INQY', '', 'ENVIRON')).data, (await alternate('FIXED').call('INQY', '')).data);
  });
  expect(EBCDIC.decode(areas[0], 12, 28)).toBe('DB/DC   MPP     ');
  expect(EBCDIC.decode(areas[0], 32, 64)).toBe('TRY     TRY     TRY     DESK    ');
  expect(EBCDIC.decode(areas[1])).toBe('TERMINALLOCAL   STARTED INACTIVE');
});

it('LOG writes a record with a code from A0 up', async () => {
  const record = (code) => withLlzz(Buffer.of(code, 1, 2));
  const { bank, screen } = await tryOut(
    async ({ io }) => `<${(await io.call('LOG', record(0xa5))).status}/${(await io.call('LOG', record(0x9f))).status}>`,
  );
  expect(screen).toContain('<  /GL>');
  const records = [...bank.control.store.log.read()].flatMap((frame) => frame.records ?? []);
  expect(records).toContainEqual({ code: 0xa5, body: Buffer.of(1, 2) });
});

describe.each([
  ['CMD', 'GCMD'],
  ['ICMD', 'RCMD'],
])('%s and %s', (issue, next) => {
  const AOI = `${RESPONSE},AOI=YES`;

  it('issue a command and read its reply', async () => {
    const replies = [];
    await tryOut(async ({ io }) => {
      replies.push(await io.call(issue, area('/DIS DB BANK')));
      while (replies.at(-1).data) replies.push(await io.call(next));
    }, AOI);
    expect([replies[0].status, replies[1].status, replies.at(-1).status]).toEqual(['CC', '  ', 'QD']);
    expect(EBCDIC.decode(replies[1].data, 4)).toMatch(/BANK +DL\/I/);
  });

  it.each([
    ['  ', '/PSTOP TRAN DEPOSIT', AOI],
    ['CA', '/FROB', AOI],
    ['CB', '/CHECKPOINT FREEZE', AOI],
    ['CD', '/PSTOP TRAN DEPOSIT', RESPONSE],
  ])('give "%s" for %s', async (status, command, transact) => {
    const { bank, screen } = await tryOut(
      async ({ io }) => `<${(await io.call(issue, area(command))).status}>`,
      transact,
    );
    expect(screen).toContain(`<${status}>`);
    expect(bank.resources.transactions.get('DEPOSIT').statuses.has('PSTOPPED')).toBe(status === '  ');
  });
});
