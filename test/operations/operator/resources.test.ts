import { describe, expect, it } from 'vitest';
import { add, BATCH, eachMessage, NONRESPONSE, RESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';
import { gate } from '../../support/system.ts';
import { connect } from './terminals.ts';

describe('statuses', () => {
  it.each([
    ['/PSTOP TRAN BALANCE', '/START TRAN BALANCE'],
    ['/LOCK TRAN BALANCE', '/UNLOCK TRAN BALANCE'],
    ['/STOP PROGRAM BALANCE', '/START PROGRAM BALANCE'],
    ['/LOCK PROGRAM BALANCE', '/UNLOCK PROGRAM BALANCE'],
    ['/STOP CLASS 1', '/START CLASS ALL'],
    ['/STOP DB BANK', '/START DB BANK'],
    ['/LOCK DB BANK', '/UNLOCK DB BANK'],
    ['/ASSIGN TRAN BALANCE TO CLASS 7', '/ASSIGN CLASS 7 1 TO REGION 2'],
    ['/ASSIGN TRAN BALANCE CLASS 7', '/START REGION CLASS 7'],
    ['/ASSIGN NPRI 0 TO TRAN BALANCE', '/ASSIGN CPRI 5 TO TRAN BALANCE'],
    ['/ASSIGN NPRI 0 TO TRAN BALANCE', '/ASSIGN LCT 1 TO TRAN BALANCE'],
  ])('%s holds input, even over a crash, until %s', async (hold, free) => {
    const bank = await startBank(TELLER, { durable: true });
    await bank.command(hold);
    await bank.restart('crash');
    const terminal = await bank.terminal();
    expect(await terminal.enter('BALANCE A')).not.toContain('A HAS');
    await bank.command(free);
    expect(terminal.text).toContain('A HAS 100.');
  });

  it.each(['/STOP TRAN BALANCE', '/PURGE TRAN BALANCE', '/STOP LTERM TERM1'])('%s refuses input', async (command) => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await bank.command(command);
    expect(await terminal.enter('BALANCE A')).toContain('DFS065');
  });

  it('/START TRAN clears USTOPPED, and tries the message again', async () => {
    const bank = await startBank({
      BALANCE: { run: TELLER.BALANCE, transact: `${RESPONSE},SERIAL=YES`, applctn: 'PGMTYPE=TP' },
    });
    await bank.command('/STOP DB BANK');
    await (await bank.terminal()).enter('BALANCE A');
    expect(await bank.command('/DIS TRAN BALANCE')).toContain('USTOPPED');
    await bank.command('/START TRAN BALANCE');
    expect(bank.console.match(/DFS3303I/g)).toHaveLength(2);
    expect(await bank.command('/ASSIGN PARLIM 1 TO TRAN BALANCE')).toContain('EXCEPT TRAN BALANCE');
  });

  it('shows what /ASSIGN and /CHANGE have set', async () => {
    const bank = await startBank(TELLER);
    const settings = ['LCT 11', 'PLCT 12', 'NPRI 3', 'LPRI 4', 'SEGSZ 15', 'SEGNO 16', 'PARLIM 17'];
    for (const setting of settings) await bank.command(`/ASS ${setting} TO TRAN DEPOSIT`);
    await bank.command('/CHA TRAN DEPOSIT MAXRGN 2');
    await bank.restart();
    const [, row, details] = (await bank.command('/DIS TRAN DEPOSIT')).split('\n');
    expect(row.trim().split(/ +/).join(' ')).toBe('DEPOSIT 1 0 0 11 12 3 3 4 15 16 17 0');
    expect(details).toContain('MAXRGN: 2');
  });

  it('/STOP NODE disconnects a terminal and keeps it out', async () => {
    const bank = await startBank(TELLER);
    await bank.terminal('DESK');
    await bank.command('/STOP NODE DESK');
    expect(await bank.command('/DIS NODE DESK')).toMatch(/DESK.* STOPPED\n/);
    await expect(bank.terminal('DESK')).rejects.toThrow('stopped node DESK');
    await bank.command('/START NODE DESK');
    await bank.terminal('DESK');
    expect(await bank.command('/DIS NODE DESK')).toMatch(/DESK.* CON\n/);
  });
});

describe('messages', () => {
  it('/DEQUEUE discards the input of a stopped transaction only', async () => {
    const bank = await startBank({ ...TELLER, DEPOSIT: { run: TELLER.DEPOSIT, transact: NONRESPONSE } });
    const terminal = await bank.terminal();
    expect(await bank.command('/DEQ TRAN DEPOSIT PURGE')).toContain('EXCEPT TRAN DEPOSIT');
    await bank.command('/PSTOP TRAN DEPOSIT');
    for (const amount of [1, 20]) await terminal.enter(`DEPOSIT A ${amount}`);
    await bank.command('/DEQ TRAN DEPOSIT PURGE1');
    await bank.command('/START TRAN DEPOSIT');
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 120.');
  });

  it('/BROADCAST waits on a stopped LTERM, where /DEQUEUE can discard it', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await terminal.press('clear');
    await bank.command('/PSTOP LTERM TERM1');
    await bank.command('/BRO LTERM TERM1. First');
    await bank.command('/BRO TO ACTIVE. Lunch at 12.30');
    expect(await bank.command('/DIS LTERM TERM1')).toMatch(/TERM1 +2 +0 +2 +PSTOPPED/);
    await bank.command('/DEQ LTERM TERM1 PURGE1');
    await bank.command('/START LTERM TERM1');
    expect(terminal.text).toContain('Lunch at 12.30');
  });

  it("/LOG writes an X'02' record", async () => {
    const bank = await startBank(TELLER);
    await bank.command('/LOG Tape 7 is mounted.');
    const records = [...bank.control.store.log.read()].flatMap((frame) => frame.records ?? []);
    expect(records.filter(({ code, body }) => code === 2 && body.includes('Tape 7 is mounted.'))).toHaveLength(1);
  });
});

describe('regions', () => {
  it('runs a BMP, and reports its start and end', async () => {
    const bank = await startBank({ ...TELLER, INTEREST: { ...BATCH, run: (context) => add(context, 'A', 3) } });
    await bank.command('/START REGION INTEREST');
    expect(bank.console).toContain(
      'DFS551I BATCH REGION INTEREST STARTED. ID=00005 TIME=0930\nDFS552I BATCH REGION INTEREST STOPPED. ID=00005',
    );
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 103.');
    expect(await bank.command('/START REGION DEPOSIT')).toContain('EXCEPT REGION DEPOSIT');
  });

  it('gives a BMP the messages of its transaction until /STOP REGION', async () => {
    const bank = await startBank({
      DEPOSIT: { run: TELLER.DEPOSIT, applctn: 'PGMTYPE=BATCH', transact: `${RESPONSE},WFI` },
    });
    await bank.command('/START REGION DEPOSIT');
    expect(await (await bank.terminal()).enter('DEPOSIT A 1')).toContain('NEW BALANCE 101.');
    expect(await bank.command('/DIS A')).toMatch(/5 DEPOSIT +BMP +DEPOSIT +DEPOSIT +WAIT-INPUT/);
    await bank.command('/STOP REGION 5');
    expect(await bank.command('/DIS A')).toMatch(/BATCHREG +BMP +NONE/);
  });

  it.each([
    ['ABDUMP STUCK', true],
    ['ABDUMP FORCE', true],
    ['CANCEL', false],
  ])('backs a program out at /STOP REGION %s; the region stays: %s', async (keywords, stays) => {
    const reached = gate();
    const STUCK = eachMessage(async (context) => {
      await add(context, 'A', 50);
      reached.open();
      await gate().opened;
    });
    const bank = await startBank({ ...TELLER, STUCK });
    const terminal = await bank.terminal();
    terminal.send('STUCK');
    await reached.opened;
    await bank.command(`/STOP REGION 1 ${keywords}`);
    expect(terminal.text).toContain('U0474');
    expect(bank.console.includes('DFS552I MESSAGE REGION MPP01 STOPPED')).toBe(!stays);
    expect(/MPP01 +TP +WAITING/.test(await bank.command('/DIS A'))).toBe(stays);
    expect(await bank.command('/DIS STATUS TRAN')).toMatch(/STUCK +STOPPED/);
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
  });

  it.each([
    ['/STOP REGION 2-3', ['MPP01', 'MPP04']],
    ['/STO REG 1 3-9', ['MPP02']],
    ['/STOP REGION JOBNAME MPP02 MPP04', ['MPP01', 'MPP03']],
    ['/STOP REGION JOBNAME MPP01 CANCEL', ['MPP02', 'MPP03', 'MPP04']],
  ])('%s leaves %j', async (command, left) => {
    const bank = await startBank(TELLER);
    expect(await bank.command(command)).not.toContain('EXCEPT');
    expect((await bank.command('/DIS A')).match(/MPP\d+/g)).toEqual(left);
  });

  it.each([
    ['/STOP REGION 7-9', 'EXCEPT REGION 7-9'],
    ['/STOP REGION JOBNAME 1', 'EXCEPT JOBNAME 1'],
    ['/STOP REGION 1 TRAN DEPOSIT', 'DFS0566I PSTOP OR STOP NOT VALID FOR TRAN DEPOSIT'],
    ['/PSTOP REGION 1 TRAN NOSUCH', 'EXCEPT TRAN NOSUCH'],
    ['/PSTOP REGION 1', 'DFS107'],
    ['/STOP REGION 1 TRAN DEPOSIT CANCEL', 'cannot go with ABDUMP or CANCEL'],
    ['/STOP REGION 1 FORCE', 'FORCE goes with ABDUMP'],
  ])('%s stops nothing', async (command, reply) => {
    const bank = await startBank(TELLER);
    expect(await bank.command(command)).toContain(reply);
    expect((await bank.command('/DIS A')).match(/MPP\d+/g)).toHaveLength(4);
    expect(await bank.command('/DIS STATUS TRAN')).not.toContain('DEPOSIT');
  });

  it.each(['/STOP REGION 1 TRANSACTION', '/PSTOP REGION JOBNAME MPP01 TRAN'])(
    '%s ends a wait for input, and keeps the region and the transaction',
    async (command) => {
      const bank = await startBank({ DEPOSIT: { run: TELLER.DEPOSIT, transact: `${RESPONSE},WFI` } });
      const terminal = await bank.terminal();
      await terminal.enter('DEPOSIT A 1');
      expect(await bank.command('/PSTOP REGION 2 TRAN DEPOSIT')).toContain('Region 2 is not running DEPOSIT');
      expect(await bank.command('/DIS A')).toMatch(/MPP01 +TP +DEPOSIT +DEPOSIT +WAIT-INPUT/);
      await bank.command(`${command} DEPOSIT`);
      expect(bank.console).toContain('DFS0569I PSTOP OR STOP COMPLETE FOR REGION 0001 TRAN DEPOSIT');
      expect(await bank.command('/DIS A')).toMatch(/MPP01 +TP +WAITING/);
      expect(await terminal.enter('DEPOSIT A 1')).toContain('NEW BALANCE 102.');
    },
  );

  it('ignores ABDUMP for a region that runs no program', async () => {
    const bank = await startBank(TELLER);
    expect(await bank.command('/STOP REGION 1 ABDUMP')).toContain('EXCEPT REGION 1');
    expect(await bank.command('/DIS A')).toMatch(/MPP01 +TP +WAITING/);
  });
});

describe('/TRACE', () => {
  it('writes the calls of a transaction to the job log while it is on', async () => {
    const bank = await startBank(TELLER);
    await bank.command('/TRACE SET ON TRAN DEPOSIT');
    await bank.restart();
    const terminal = await bank.terminal();
    await terminal.enter('DEPOSIT B 1');
    await terminal.enter('BALANCE C');
    await bank.command('/TRACE SET OFF TRAN ALL');
    await terminal.enter('DEPOSIT C 1');
    const log = await bank.command('/DIS JOBLOG ALL');
    expect(log).toMatch(/queued 'DEPOSIT B 1'[\s\S]*GHU BANK 'ACCOUNT.*-> ok ACCOUNT 'B'[\s\S]*sync point/);
    expect(log).not.toMatch(/BALANCE|'C'/);
  });

  it('names the holder of a lock in the PI trace', async () => {
    const [reached, release] = [gate(), gate()];
    const SLOW = eachMessage(async (context) => {
      await add(context, 'A', 1);
      reached.open();
      return release.opened;
    });
    const bank = await startBank({ ...TELLER, SLOW });
    const [one, two] = [await connect(bank), await connect(bank)];
    await bank.command('/TRACE SET ON PI');
    one.send('SLOW');
    await reached.opened;
    two.send('DEPOSIT A 1');
    await expect
      .poll(() => bank.control.jobLog.recent)
      .toEqual(['TRACE DEPOSIT region 2: waits for record A of BANK, held by SLOW in region 1']);
    release.open();
  });
});
