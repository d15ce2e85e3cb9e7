import { renameSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { add, eachMessage, startBank, TELLER } from '../../programs/regions/bank.ts';
import { deck, gate, startSystem } from '../../support/system.ts';

/** A bank with a transaction that has updated an account and has yet to reach its sync point. */
async function withUpdateInFlight() {
  const [reached, release] = [gate(), gate()];
  const SLOW = eachMessage(async (context) => {
    await add(context, 'A', 1);
    reached.open();
    await release.opened;
    return `SLOW SEES ${await add(context, 'B', 1)}.`;
  });
  const bank = await startBank({ ...TELLER, SLOW });
  const terminal = await bank.terminal();
  terminal.send('SLOW');
  await reached.opened;
  return { bank, terminal, release };
}

const whenPosted = (bank, text) => expect.poll(() => bank.console, { interval: 1 }).toContain(text);
const enter = (bank, text) => bank.system.operator.enter([text], { lterm: bank.resources.master });

it('displays ALL databases in the order of their definition', async () => {
  const system = await startSystem({ 'stage1.asm': deck('DATABASE DBD=(ZOO,ART,MUSEUM)') }, {});
  expect(await system.command('/DIS DB ALL')).toMatch(/ZOO .*\n +ART .*\n +MUSEUM /);
});

describe('/DBRECOVERY', () => {
  it('suspends a transaction, visibly, until /START DB', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    expect(await bank.command('/DBR DB BANK')).toBe('DFS058I 09:30:00 DBRECOVERY COMMAND IN PROGRESS');
    expect(bank.console).toContain('DFS0488I DBR COMMAND COMPLETED. DBN= BANK RC= 0');
    expect(await terminal.enter('DEPOSIT A 5')).toContain('DEPOSIT is suspended');
    expect(await bank.command('/DIS DB BANK')).toContain(
      '  BANK      DL/I                             UP   STOPPED, NOTOPEN',
    );
    expect(await bank.command('/DIS TRAN DEPOSIT')).toContain('SUSPENDED: 1, because database BANK is stopped');
    expect(await bank.command('/DIS Q')).toMatch(/ 0 +1 +DEPOSIT/);
    expect(await bank.command('/DIS STATUS')).toMatch(/DEPOSIT +SPND \(1 SUSPENDED\)[\s\S]*BANK +STOPPED/);

    await bank.command('/STA DB BANK');
    expect(terminal.text).toContain('NEW BALANCE 105.');
    expect(await bank.command('/DIS STATUS')).toContain('STATUS UNRESTRICTED');
  });

  it.each(['DBR', 'DBD'])('/%s answers at once, and says whose work it waits for', async (verb) => {
    const { bank, terminal, release } = await withUpdateInFlight();
    expect((await enter(bank, `/${verb} DB BANK`)).lines[0]).toContain('IN PROGRESS');
    await whenPosted(bank, `/${verb} of BANK waits for SLOW in region 1`);
    expect(bank.console).not.toContain('DFS0488I');
    release.open();
    await bank.quiet();
    expect(terminal.text).toContain('SLOW SEES 101.');
    expect(bank.console).toContain(`**SIMPLE*\nDFS0488I ${verb} COMMAND COMPLETED. DBN= BANK RC= 0`);
    expect(bank.control.store.databases.isOpen('BANK')).toBe(verb === 'DBD');
  });

  it('gives up if the database is started while it waits', async () => {
    const { bank, release } = await withUpdateInFlight();
    const { outcome } = await enter(bank, '/DBR DB BANK');
    await whenPosted(bank, 'waits for');
    await enter(bank, '/STA DB BANK');
    expect(await outcome).toBe(false);
    expect(bank.console).toContain('DBN= BANK RC= 4');
    release.open();
  });

  it('switches the log unless NOFEOV', async () => {
    const bank = await startBank(TELLER);
    await bank.command('/DBR DB BANK NOFEOV');
    expect(await bank.command('/DIS OLDS')).toContain('*DFSOLP01');
    await bank.command('/DBR DB ALL');
    expect(await bank.command('/DIS OLDS')).toContain('*DFSOLP02');
    expect(bank.console).toContain('DBR COMMAND COMPLETED. KEYWORD ALL RC= 0');
  });
});

describe('/START DATABASE', () => {
  it('fails while the file is lost, and succeeds when it is back', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await terminal.enter('DEPOSIT A 5');
    await bank.command('/DBR DB BANK');
    const file = bank.control.store.databases.path('BANK');
    renameSync(file, `${file}.away`);
    await bank.command('/STA DB BANK');
    expect(bank.console).toMatch(/STA COMMAND COMPLETED. DBN= BANK RC= 4\n.*BANK.*missing/);
    expect(await bank.command('/DIS DB BANK')).toContain('STOPPED, NOTOPEN, ALLOCF');

    renameSync(`${file}.away`, file);
    await bank.command('/STA DB BANK');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 105.');
  });

  it.each([
    ['/DBD DB BANK', '/STA DB BANK'],
    ['/STA DB BANK ACCESS=RD', '/STA DB BANK ACCESS=UP'],
  ])('after %s lets programs read, and holds updates until %s', async (restrict, free) => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await bank.command(restrict);
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
    expect(await terminal.enter('DEPOSIT A 1')).toContain('read-only');
    await bank.command(free);
    expect(terminal.text).toContain('NEW BALANCE 101.');
  });
});

it('shows the areas of a DEDB', async () => {
  const source = deck(
    'DBD NAME=FAST,ACCESS=DEDB,RMNAME=RAND',
    'AREA DD1=EAST',
    'AREA DD1=WEST',
    'SEGM NAME=ROOT,PARENT=0,BYTES=(20,10)',
    'FIELD NAME=(ID,SEQ,U),START=3,BYTES=4',
    'DBDGEN',
  );
  const test = await startSystem({ 'fast.dbd': source }, {});
  expect(await test.command('/DIS AREA ALL')).toMatch(/EAST +FAST.*\n +WEST +FAST/);
});
