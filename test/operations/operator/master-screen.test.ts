import { describe, expect, it } from 'vitest';
import { startBank, TELLER } from '../../programs/regions/bank.ts';
import { masterOf, rowsOf, type, typeAndEnter } from './terminals.ts';

async function start() {
  const bank = await startBank(TELLER);
  return { bank, master: await masterOf(bank) };
}

const messagesOf = (master) => rowsOf(master, 2, 10);

describe('the master screen', () => {
  it("has IMS's layout, and the messages that came before it was opened", async () => {
    const bank = await startBank(TELLER);
    await (await bank.terminal()).enter('/BRO MASTER. The printer is jammed');
    const master = await masterOf(bank);
    await typeAndEnter(master, '/dis db bank');
    expect(rowsOf(master, 1)).toMatch(/^ 26\/03\/15 09:30:00 .* IMS1$/);
    expect(messagesOf(master)).toMatch(/COLD START COMPLETED *\n The printer is jammed *\n \/dis db bank/);
    expect(rowsOf(master, 12, 14)).toMatch(/DATABASE.*\n +BANK.*\n \*26074\/093000\*/);
    expect(rowsOf(master, 22)).toContain('PASSWORD:');
    expect(rowsOf(master, 23, 24).trim()).toBe('');
    expect(master.terminal.screen.cursor).toEqual({ row: 22, column: 1 });
  });

  it('shows IN PROGRESS before the outcome', async () => {
    const { master } = await start();
    expect(await typeAndEnter(master, '/STO DB BANK')).toMatch(/STOP COMMAND IN PROGRESS *\n DFS0488I STO/);
  });

  it('wraps round, keeps the newest message in view, and gives the missed ones at PA1', async () => {
    const { bank, master } = await start();
    await typeAndEnter(master, '/LOG X');
    for (let i = 1; i <= 9; i++) bank.control.console.post(`NEWS ${i}`);
    await bank.quiet();
    const rows = messagesOf(master)
      .split('\n')
      .map((row) => row.trim());
    expect(rows).toEqual(['NEWS 7', 'NEWS 8', 'NEWS 9', '', 'NEWS 2', 'NEWS 3', 'NEWS 4', 'NEWS 5', 'NEWS 6']);
    expect(rowsOf(master, 22)).toContain('MASTER LINES WAITING');
    await master.press('pa', 1);
    expect(rowsOf(master, 12, 21)).toContain('NEWS 1');
  });

  it('keeps what is being typed when a message arrives', async () => {
    const { bank, master } = await start();
    type(master, '/STOP TRAN');
    bank.control.console.post('NEWS \x1b[2J');
    await bank.quiet();
    expect(messagesOf(master)).toContain('NEWS  [2J');
    expect(await typeAndEnter(master, ' DEPOSIT')).toMatch(
      /\/STOP TRAN DEPOSIT *\n DFS058I 09:30:00 STOP COMMAND COMPLETED/,
    );
  });

  it('pages a display', async () => {
    const { master } = await start();
    const first = await typeAndEnter(master, '/HELP');
    expect(first).toContain('DISPLAY LINES WAITING');
    expect(await master.press('pa', 1)).toContain('/UNLOCK');
    expect(await master.press('pf', 6)).toBe(first);
  });

  it("puts a PF key's command before the input, and recalls earlier input", async () => {
    const { master } = await start();
    await typeAndEnter(master, '/LOG ONE');
    type(master, 'TRAN DEPOSIT');
    expect(await master.press('pf', 1)).toContain('PSBNAME: DEPOSIT');
    await master.press('pf', 12);
    expect(rowsOf(master, 23).trim()).toBe('/DISPLAY TRAN DEPOSIT');
    await master.press('pf', 12);
    await master.press('enter');
    expect(messagesOf(master).match(/LOG COMMAND COMPLETED/g)).toHaveLength(2);
  });

  it('runs a transaction, and stays usable while that waits', async () => {
    const { master } = await start();
    await typeAndEnter(master, '/STO DB BANK');
    expect(await typeAndEnter(master, 'deposit a 7')).toContain('DEPOSIT is suspended');
    await typeAndEnter(master, '/STA DB BANK');
    expect(messagesOf(master)).toContain('NEW BALANCE 107.');
  });

  it('throws an input away whose last line is /CANCEL', async () => {
    const { master } = await start();
    type(master, 'DEPOSIT A 7');
    master.terminal.perform({ name: 'newline' });
    expect(await typeAndEnter(master, '/CANCEL')).toContain('CANCEL COMMAND COMPLETED');
    expect(await typeAndEnter(master, 'BALANCE A')).toContain('A HAS 100.');
  });

  it('gives way to a format, and comes back at Clear with what it missed', async () => {
    const { bank, master } = await start();
    expect(await typeAndEnter(master, '/FOR DFSMO4')).not.toContain('MASTER TERMINAL');
    bank.control.console.post('NEWS');
    expect(await master.press('clear')).toMatch(/\/FOR DFSMO4 *\n NEWS/);
  });
});
