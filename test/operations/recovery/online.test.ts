import { describe, expect, test } from 'vitest';
import { startBank } from './rig.ts';

async function offlineBank() {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  await bank.command("/RMGENJCL DBRC='IC DBD(ACCOUNTS,NOTES) SUBMIT'");
  await bank.pay('O2 A B 10', 'O3 A B 100');
  await bank.lose();
  return bank;
}

/** Keeps a recovery of ACCOUNTS waiting, as a program with a lock in its index would. */
function holdUp(bank) {
  const unit = bank.store.begin({ program: 'SLOW', batch: true });
  void unit.lock({ database: 'ENTRYIX', key: Buffer.from('K') }, 'shared');
  return () => unit.end();
}

async function enter({ resources, system }, text: string) {
  const reply = await system.operator.enter([text], { lterm: resources.master });
  for (const _ of [1, 2]) await new Promise(setImmediate);
  return { ...reply, text: reply.lines.join('\n') };
}

describe('/RECOVER', () => {
  test('to a time starts the database for STALOCAL, and resumes the work that waited for it', async () => {
    const bank = await offlineBank();
    const terminal = await bank.terminal();
    await terminal.enter('PAY O4 A B 1000');
    expect(await bank.command('/REC ADD RCVTOKEN MINE DB ACCOUNTS STALOCAL')).toContain('MINE holds ACCOUNTS, ENTRYIX');
    await bank.command("/REC START RCVTOKEN MINE RCVTIME '2026.074 09:30:03.5' PITR");
    expect(terminal.text).toContain('PAID O4');
    expect(await bank.balances()).toEqual({ A: -1011, B: 1011 });
    expect(await bank.command('/DIS RECOVERY ALL')).toContain('NO LIST');
  });

  test('refuses a database that is in service, and edits its lists', async () => {
    const bank = await offlineBank();
    expect(await bank.command('/REC ADD DB NOTES ACCOUNTS NOSUCH')).toContain('EXCEPT DATABASE NOSUCH');
    expect(await bank.command('/REC ADD RCVTOKEN B DB ENTRYIX')).toContain('in recovery list DFS00001 already');
    expect(await bank.command('/REC START')).toBe('NOTES is in service. Enter /DBRECOVERY DATABASE NOTES first.');
    await bank.command('/REC REMOVE DB ENTRYIX');
    const display = await bank.command('/DIS RECOVERY RCVTOKEN DFS00001');
    expect(display).toMatch(/DFS00001 +BEING BUILT +N\/A +N\/A[\s\S]*NOTES +OFFLINE +NORMAL +IMS1/);
    expect(display).not.toContain('ACCOUNTS');
    await bank.command('/REC TERMINATE');
    expect(await bank.command('/REC START')).toContain('There is no recovery list');
  });

  test('leaves other databases in service, bars /START and TERMINATE, and can be stopped and restarted', async () => {
    const bank = await offlineBank();
    const release = holdUp(bank);
    await bank.command('/REC ADD DB ACCOUNTS');
    const { outcome } = await enter(bank, '/REC START');
    expect((await enter(bank, '/DIS RECOVERY')).text).toMatch(/STARTED +ERRORABORT +FULL[\s\S]*PROGRESS INFORMATION/);
    expect(await (await enter(bank, '/START DB ACCOUNTS')).outcome).toBe(false);
    expect((await enter(bank, '/REC TERMINATE')).accepted).toBe(false);
    (await bank.terminal()).send('NOTE MEANWHILE');
    await expect.poll(() => [...bank.store.log.read()].at(-1).sync?.program).toBe('NOTE');
    await enter(bank, '/REC STOP ALLENTRIES');
    release();
    expect(await outcome).toBe(false);
    expect(await bank.command('/DIS RECOVERY')).toMatch(/ACCOUNTS +OFFLINE +STOPPED/);
    expect(bank.store.databases.state('ACCOUNTS')).toBe('lost');
    await bank.command('/REC START');
    await bank.command('/START DB ACCOUNTS');
    expect(await bank.books()).toMatchObject({ balances: { A: -111 }, notes: { MEANWHILE: 1 } });
  });

  test.each([
    ['ERRORABORT', 'lost'],
    ['ERRORCONT', 'present'],
  ])('with %s, a failure leaves the next database %s', async (option, state) => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    await bank.copy('NOTES');
    for (const name of ['ACCOUNTS', 'NOTES']) await bank.lose(name);
    await bank.command('/REC ADD DB ACCOUNTS NOTES');
    await bank.command(`/REC START ${option}`);
    expect(bank.console).toContain('RECOVERY FAILED FOR ACCOUNTS, ENTRYIX. Nothing has changed.');
    expect(bank.store.databases.state('NOTES')).toBe(state);
  });

  test('gives way to a shutdown', async () => {
    const bank = await offlineBank();
    const release = holdUp(bank);
    await bank.command('/REC ADD DB ACCOUNTS');
    await enter(bank, '/REC START');
    const stopping = bank.system.stop();
    release();
    await stopping;
    expect(bank.console).toContain('RECOVERY STOPPED');
  });
});

test('/RMLIST shows what DBRC knows, and /RMGENJCL refuses what it could not do', async () => {
  const bank = await offlineBank();
  expect(await bank.command("/RML DBRC='DB DBD(ACCOUNTS)'")).toContain('IMAGE COPY NEEDED=OFF  RECOVERY NEEDED=ON');
  await bank.recover({ time: new Date(2026, 2, 15, 9, 30, 3) });
  await bank.open('1');
  const history = await bank.command("/RML DBRC='history dbd(accounts)'");
  expect(history).toMatch(/IMAGE COPY NEEDED=ON[\s\S]*REORG.*\nIMAGE .*\n.*\nRECOV .*TO=2026.074 09:30:03.000\nREORG/);
  expect(await bank.command("/RMG DBRC='RECOV DBD(ACCOUNTS)'")).toContain('was loaded or reorganised');
  expect(await bank.command("/RMG DBRC='IC DBD(../X)'")).toContain('has no usable DBD');
  expect(await bank.command("/RML DBRC='DB DBD(X'")).toContain('DBRC cannot read');
  expect(await bank.command("/RML DBRC='SUBSYS'")).toContain('DBRC= begins with RECON');
});

describe('manual restart', () => {
  async function waitingBank(how: 'stop' | 'crash') {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    await bank.command('/PSTOP TRAN POST');
    await (await bank.terminal()).enter('POST O2 A B 10');
    await (await bank.terminal('TALKER')).enter('COUNT');
    bank.options.start = 'manual';
    await bank.restart(how);
    return bank;
  }

  test('lets only the master work, and only to restart', async () => {
    const bank = await waitingBank('stop');
    const terminal = await bank.terminal();
    expect(bank.console).toContain('DFS810A IMS READY');
    await terminal.press('clear');
    expect(terminal.text).toContain('IMS is waiting for /NRESTART or /ERESTART');
    expect(await bank.command('/START TRAN POST')).toContain('IMS has yet to be restarted');
    await bank.command('/NRESTART');
    expect(await terminal.enter('PAY O3 A B 1')).toContain('PAID O3');
    expect(await bank.command('/NRESTART')).toContain('restarted already');
  });

  test.each([
    ['stop', ['/ERE', '/ERE COLDSYS', '/NRE CHECKPOINT 5'], '/NRE', 'WARM'],
    ['crash', ['/NRE', '/NRE CHECKPOINT 0'], '/ERE', 'EMERGENCY'],
  ])('after a %s refuses %j, also at a second try, and %s brings all back', async (how, wrong, right, kind) => {
    const bank = await waitingBank(how);
    await bank.restart();
    for (const command of wrong) expect(await bank.command(command)).not.toContain('IN PROGRESS');
    await bank.command(right);
    expect(bank.console).toContain(`${kind} START COMPLETED`);
    expect(await bank.command('/DIS CONV')).toContain('TALKER');
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
    await bank.command('/START TRAN POST');
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test.each([
    ['stop', '/NRE CHE 0 FORMAT ALL'],
    ['crash', '/ERE COLDSYS'],
  ])('after a %s, %s keeps the databases and drops the rest for good', async (how, command) => {
    const bank = await waitingBank(how);
    await bank.command(command);
    expect(bank.console).toContain('COLD START COMPLETED');
    bank.options.start = 'automatic';
    await bank.restart('crash');
    expect(await bank.command('/DIS CONV')).not.toContain('TALKER');
    expect(await bank.command('/DIS TRAN POST')).not.toContain('PSTOPPED');
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  });
});
