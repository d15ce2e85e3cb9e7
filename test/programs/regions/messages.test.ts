import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { gate, TEST_TIME } from '../../support/system.ts';
import { add, eachMessage, NONRESPONSE, RESPONSE, startBank, TELLER } from './bank.ts';

const segment = (text) => withLlzz(EBCDIC.encode(text));

describe('an input message', () => {
  it('reaches its program in upper case, with LLZZ and the I/O PCB filled in', async () => {
    const seen = [];
    const bank = await startBank({
      async ECHO({ io }) {
        seen.push(await io.call('GN'), await io.call('GU'), await io.call('GN'));
        await io.isrt('DONE');
        seen.push(await io.call('GU'));
      },
    });
    await (await bank.terminal('DESK')).enter('echo hi');
    expect(seen.map(({ status }) => status)).toEqual(['QE', '  ', 'QD', 'QC']);
    expect(seen[1].data.toString('hex')).toBe('000b0000c5c3c8d640c8c9');
    expect(seen[1].input).toMatchObject({ lterm: 'DESK', user: 'DESK', sequence: 1, receivedAt: +TEST_TIME });
  });

  it('keeps its case under EDIT=ULC', async () => {
    const bank = await startBank({
      ECHO: { transact: `${RESPONSE},EDIT=ULC`, run: eachMessage((_, [word]) => `<${word}>`) },
    });
    expect(await (await bank.terminal()).enter('ECHO Mixed')).toContain('<Mixed>');
  });

  it('gets DFS064 and a free keyboard if nothing has its name', async () => {
    const terminal = await (await startBank(TELLER)).terminal();
    expect(await terminal.enter('NOSUCH 1')).toContain(
      'DFS064 09:30:00 DESTINATION CAN NOT BE FOUND OR CREATED, DEST=NOSUCH',
    );
    expect(terminal.isLocked).toBe(false);
    expect(terminal.text).toContain('Type a transaction code, a /command or MENU.');
  });

  it('is switched to the LTERM that it names', async () => {
    const bank = await startBank(TELLER);
    const [from, to] = [await bank.terminal('FROM'), await bank.terminal('TO')];
    await to.press('clear');
    await from.enter('TO Lunch?');
    expect(to.text).toContain('TO Lunch?');
    expect(from.isLocked).toBe(false);
  });
});

describe('response mode', () => {
  it('shows no reply before the commit', async () => {
    const [inserted, finish] = [gate(), gate()];
    const bank = await startBank({
      SLOW: eachMessage(async ({ io }) => {
        await io.isrt('THE REPLY');
        inserted.open();
        await finish.opened;
      }),
    });
    const terminal = await bank.terminal();
    terminal.send('SLOW');
    await inserted.opened;
    expect(terminal.terminal.lock.explanation).toBe('SLOW is running in region 1');
    expect(terminal.text).not.toContain('THE REPLY');
    finish.open();
    await bank.quiet();
    expect([terminal.text.includes('THE REPLY'), terminal.isLocked]).toEqual([true, false]);
  });

  it('frees the terminal with DFS2082 if the program does not reply', async () => {
    const terminal = await (await startBank({ MUTE: eachMessage(() => undefined) })).terminal();
    expect(await terminal.enter('MUTE')).toContain('DFS2082 RESPONSE MODE TRANSACTION TERMINATED WITHOUT REPLY.');
    expect(terminal.isLocked).toBe(false);
  });

  it('lasts through a program switch, and takes no second input', async () => {
    const bank = await startBank({
      ...TELLER,
      ASK: eachMessage(async ({ alternate }) => {
        await alternate('ALT').chng('BALANCE');
        await alternate('ALT').isrt('BALANCE B');
      }),
    });
    const terminal = await bank.terminal();
    await bank.command('/PSTOP TRAN BALANCE');
    expect(await terminal.enter('ASK')).toContain('BALANCE is queued: it waits for /START TRAN BALANCE');
    expect(terminal.isLocked).toBe(true);
    await terminal.press('reset');
    expect(await terminal.enter('DEPOSIT B 1')).toMatch(/DFS2162.*\n BALANCE is queued: it waits for \/START TRAN/);
    await bank.command('/START TRAN BALANCE');
    expect(terminal.text).toContain('B HAS 100.');
  });

  it('shows only the latest reason for a wait', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    await bank.command('/STOP DB BANK');
    await bank.command('/PSTOP TRAN BALANCE');
    expect(await terminal.enter('BALANCE A')).toContain('BALANCE is queued');
    await bank.command('/START TRAN BALANCE');
    expect(terminal.text).toContain('BALANCE is suspended');
    expect(terminal.text).not.toContain('is queued');
    expect(terminal.isLocked).toBe(true);
  });

  it.each(['/STOP', '/PSTOP', '/LOCK'])('gets its reply after %s LTERM', async (verb) => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal('DESK');
    await bank.command('/PSTOP TRAN BALANCE');
    await terminal.enter('BALANCE A');
    await bank.command(`${verb} LTERM DESK`);
    await bank.command('/START TRAN BALANCE');
    expect(terminal.text).toContain('A HAS 100.');
    expect(terminal.isLocked).toBe(false);
  });

  it('does not hold the keyboard for a non-response transaction', async () => {
    const bank = await startBank({ LATER: { transact: NONRESPONSE, run: TELLER.BALANCE } });
    const terminal = await bank.terminal();
    await bank.command('/PSTOP TRAN LATER');
    await terminal.enter('LATER A');
    expect(terminal.isLocked).toBe(false);
    expect(bank.console).toContain('DFS2170I MESSAGE QUEUED FOR LATER');
    await bank.command('/START TRAN LATER');
    expect(terminal.text).toContain('A HAS 100.');
  });
});

describe('output', () => {
  it('joins segments into one message until PURG, and waits for PA2 to show the next', async () => {
    const bank = await startBank({
      TWO: eachMessage(async ({ io }) => {
        await io.isrt('LINE 1');
        await io.isrt('LINE 2');
        await io.purg();
        return 'SECOND MESSAGE';
      }),
    });
    const terminal = await bank.terminal();
    expect(await terminal.enter('TWO')).toMatch(/LINE 1\n +LINE 2/);
    expect(terminal.text).not.toContain('SECOND');
    expect(await terminal.press('pa', 2)).toContain('SECOND MESSAGE');
  });

  it('says that a message is waiting, until the last is shown', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal('DESK');
    for (const text of ['one', 'two', 'three']) await bank.command(`/BROADCAST LTERM DESK. ${text}`);
    expect(await terminal.press('clear')).toMatch(/one.*Message waiting/s);
    expect(await terminal.press('pa', 2)).toMatch(/two.*Message waiting/s);
    expect(await terminal.press('pa', 2)).toContain('three');
    expect(terminal.text).not.toContain('waiting');
  });

  it('carries several segments to another program', async () => {
    const bank = await startBank({
      SEND: eachMessage(async ({ alternate }) => {
        await alternate('ALT').chng('COUNT');
        for (const text of ['COUNT', 'X', 'YY']) await alternate('ALT').isrt(text);
      }),
      COUNT: eachMessage((_context, _words, { segments }) => `LENGTHS ${segments.map(({ length }) => length)}`),
    });
    expect(await (await bank.terminal()).enter('SEND')).toContain('LENGTHS 5,1,2');
  });

  it('survives an abend only if an express PCB has purged it', async () => {
    const bank = await startBank({
      FAIL: eachMessage(async (context) => {
        await context.alternate('FIXED').isrt('ORDINARY');
        await context.alternate('EXPRESS').chng('PRINTER');
        await context.alternate('EXPRESS').isrt('PURGED');
        await context.alternate('EXPRESS').purg();
        await context.alternate('EXPRESS').isrt('UNFINISHED');
        await add(context, 'A', 1);
        context.abend(42);
      }),
    });
    await (await bank.terminal()).enter('FAIL');
    expect(bank.resources.lterms.get('PRINTER').depth).toBe(1);
    expect(await (await bank.terminal('PRINTER')).press('pa', 2)).toContain('PURGED');
  });

  // biome-ignore format: a table
  it.each([
    ['A1', 'CHNG to an unknown name', [['ALT', 'CHNG', 'NOSUCH  ']]],
    ['A1', 'CHNG to a blank name', [['ALT', 'CHNG', '        ']]],
    ['A2', 'CHNG on a fixed PCB', [['FIXED', 'CHNG', 'PRINTER ']]],
    ['A2', 'CHNG on the I/O PCB', [['IO', 'CHNG', 'PRINTER ']]],
    ['A2', 'CHNG in mid-message',
      [['ALT', 'CHNG', 'PRINTER '], ['ALT', 'ISRT', segment('X')], ['ALT', 'CHNG', 'DESK']]],
    ['A3', 'ISRT before CHNG', [['ALT', 'ISRT', segment('X')]]],
    ['A3', 'ISRT after a refused CHNG',
      [['ALT', 'CHNG', 'PRINTER '], ['ALT', 'CHNG', 'NO'], ['ALT', 'ISRT', segment('X')]]],
    ['A5', 'a MOD on a second segment', [['IO', 'ISRT', segment('X')], ['IO', 'ISRT', segment('X'), 'DFSMO2  ']]],
    ['A6', 'a segment over SEGSIZE', [['IO', 'ISRT', segment('X'.repeat(17))]]],
    ['A7', 'more segments than SEGNO', Array(3).fill(['IO', 'ISRT', segment('X')])],
    ['A8', 'two PCBs reply',
      [['IO', 'ISRT', segment('X')], ['RESPONSE', 'CHNG', 'DESK'], ['RESPONSE', 'ISRT', segment('X')]]],
    ['A9', 'a response to another terminal', [['RESPONSE', 'CHNG', 'PRINTER '], ['RESPONSE', 'ISRT', segment('X')]]],
    ['AA', 'a response to a transaction', [['RESPONSE', 'CHNG', 'TRY']]],
    ['AB', 'ISRT with no area', [['IO', 'ISRT']]],
    ['AD', 'GU on an alternate PCB', [['ALT', 'GU']]],
    ['AD', 'an unknown function', [['IO', 'FROB']]],
    ['QF', 'a segment with no data', [['IO', 'ISRT', segment('')]]],
  ])('gives %s for %s', async (status, _name, calls) => {
    const statuses = [];
    const run = eachMessage(async ({ io, alternate }) => {
      const pcbOf = (name) => (name === 'IO' ? io : alternate(name));
      for (const [pcb, ...call] of calls) statuses.push((await pcbOf(pcb).call(...call)).status);
    });
    const bank = await startBank({ TRY: { transact: `${RESPONSE},SEGSIZE=20,SEGNO=2`, run } });
    await (await bank.terminal('DESK')).enter('TRY');
    expect(statuses.at(-1)).toBe(status);
  });

  it.each(['NOSUCH  ', '        '])('queues nothing after CHNG to "%s"', async (name) => {
    const run = eachMessage(async ({ alternate }) => {
      await alternate('ALT').call('CHNG', name);
      await alternate('ALT').call('ISRT', segment('LOST'));
      return 'DONE';
    });
    const bank = await startBank({ TRY: run });
    expect(await (await bank.terminal()).enter('TRY')).toContain('DONE');
    expect(bank.tm.messages).toEqual([]);
  });
});
