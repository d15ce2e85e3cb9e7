import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCommand } from '../../../src/operations/operator/language/command-text.ts';
import { clausesOf, parseCommand } from '../../../src/operations/operator/language/parse.ts';
import { ABSENT_VERBS, SYNONYMS, VERB_NAMES, verbNamed } from '../../../src/operations/operator/language/vocabulary.ts';
import { COMMANDS } from '../../../src/operations/operator/operator.ts';
import { startBank, TELLER } from '../../programs/regions/bank.ts';
import { masterOf, type } from './terminals.ts';

const stepsOf = (text) => parseCommand(readCommand([text]), COMMANDS).steps;

describe('the syntax of commands', () => {
  it.each([
    '/STOP DATABASE A B',
    '/sto db a,b',
    ' /STO DBS A , B. the rest is a comment',
    '/STOP(SECRET) DB=A(SECRET) B.',
  ])('reads %s', (text) => {
    const [{ definition, args }] = stepsOf(text);
    expect([definition.verb, args.list('DATABASE')]).toEqual(['STOP', ['A', 'B']]);
  });

  it('takes a keyword for a name where a name must stand, and chains forms', () => {
    const [first, second] = stepsOf('/STA TRAN PROGRAM PGM X');
    expect([first.args.list('TRAN'), second.args.list('PROGRAM')]).toEqual([['PROGRAM'], ['X']]);
  });

  it('keeps a quoted parameter as typed', () => {
    expect(stepsOf("/STA REG JOB PARM='Rate 1.5'")[0].args.word('PARM')).toBe('Rate 1.5');
  });

  it('knows each verb by its first three letters, and has a form for it', () => {
    expect(VERB_NAMES.map((verb) => verbNamed(verb.slice(0, 3)))).toEqual(VERB_NAMES);
    expect(new Set(COMMANDS.map(({ verb }) => verb))).toEqual(new Set(VERB_NAMES));
    expect(ABSENT_VERBS.filter(verbNamed)).toEqual([]);
  });
});

describe('replies', () => {
  it.each([
    ['/DSI A', /^DFS136 09:30:00 .*\n.*Did you mean \/DIS\?/],
    ['/MSASSIGN', /DFS136.*\n\/MSASSIGN is an IMS command that imslab does not have/],
    ['/DIS', /^DFS107 09:30:00 REQUIRED KEYWORD NOT PRESENT/],
    ['/DEQ TRAN DEPOSIT', /^DFS107/],
    ['/DIS DB', /^DFS147 09:30:00 REQUIRED KEYWORD PARAMETER NOT PRESENT/],
    ['/FOR', /^DFS147/],
    ['/DIS TARN ALL', /^DFS181 09:30:00 INVALID OR MISSING KEYWORD\n.*\nDid you mean TRAN\?/],
    ['/DIS LINE 1', /DFS181.*\nIMS has the keyword LINE/],
    ['/FOR NOSUCH', /^DFS057I REQUESTED BLOCK NOT AVAILABLE: NOSUCH RC = 04$/],
    ['/FOR DFSMI1', /RC = 14$/],
    ['/EXIT', /^DFS180/],
    ['/ASS NPRI 15 TO TRAN DEPOSIT', /^NPRI takes a number from 0 to 14, not 15/],
    ['/STO TRAN DEPOSIT NOPE NADA', /^DFS058I 09:30:00 STOP COMMAND COMPLETED EXCEPT TRAN NOPE, NADA$/],
    ['/STA TRAN DEPOSTI', /EXCEPT TRAN DEPOSTI\nThere is no DEPOSTI. Did you mean DEPOSIT\?$/],
    ['/DIS DB BNAK', /BNAK +IS INVALID\nThere is no BNAK. Did you mean BANK\?/],
    ['/STO REG 12', /EXCEPT REGION 12$/],
    ['/STA DB BANK GLOBAL', /EXCEPT DATABASE GLOBAL\nIMS has the keyword GLOBAL/],
    ['/QRY TRAN NAME(*)', /DFS136.*\nQRY is a type-2 command.* Use \/DISPLAY/],
    ['/HELP UPDATE', /^UPDATE is a type-2 command/],
    ['/STO LTERM MASTER', /EXCEPT LTERM MASTER/],
    ['/DIS TRAN NOPE', /NOPE +IS INVALID\n\*26074\/093000\*$/],
    ['/HELP STO DB', /\/STOP DATABASE name.*\n +Keeps new work/],
    ['/HELP dfs488', /DFS0488I verb COMMAND COMPLETED/],
    ['/HELP GE', /^Status code GE\n +\w/],
    ['/HELP 3303', /^Abend U3303\n.*not available/],
    ['/HELP /SMCOPY', /imslab does not have/],
  ])('%s', async (command, reply) => {
    expect(await (await startBank(TELLER)).command(command)).toMatch(reply);
  });

  it('fits the help of every verb on a screen', async () => {
    const bank = await startBank(TELLER);
    for (const verb of new Set(COMMANDS.map(({ verb }) => verb))) {
      expect(await bank.command(`/HELP ${verb}`)).not.toMatch(/.{80}/);
    }
  });

  it('cuts a long EXCEPT list to one line', async () => {
    const reply = await (await startBank(TELLER)).command(`/STO TRAN ${'ABCDEFGH'.split('').map((c) => c.repeat(8))}`);
    expect(reply).toMatch(/EXCEPT TRAN AAAAAAAA, .* ETC$/);
    expect(reply.length).toBeLessThanOrEqual(79);
  });

  it.each([
    ['ALL', ['BALANCE', 'DEPOSIT']],
    ['*A*E', ['BALANCE']],
    ['D%POSIT', ['DEPOSIT']],
    ['D%', []],
  ])('takes %s for %j', async (name, stopped) => {
    const bank = await startBank(TELLER);
    await bank.command(`/STO TRAN ${name}`);
    expect((await bank.command('/DIS STATUS TRAN')).match(/\w+(?= +STOPPED)/g) ?? []).toEqual(stopped);
  });
});

describe('arbitrary text', () => {
  const keywords = COMMANDS.flatMap(({ syntax }) => clausesOf(syntax).map(({ keyword }) => keyword));
  const names = [
    'ALL',
    '*',
    'BANK',
    'DEPOSIT',
    'MASTER',
    'PRINTER',
    'ON',
    '0',
    '1',
    '99999',
    '.',
    "'",
    '(',
    '__proto__',
  ];
  const word = fc.oneof(
    fc.constantFrom(...keywords, ...Object.values(SYNONYMS).flat()),
    fc.constantFrom(...names),
    fc.string({ unit: 'binary', maxLength: 12 }),
  );
  const nearlyRight = fc
    .tuple(fc.constantFrom(...COMMANDS), fc.infiniteStream(fc.constantFrom(...names)))
    .map(
      ([{ verb, syntax }, fill]) =>
        `/${verb} ${syntax.replace(/[[\]]|\.{3}/g, '').replace(/[a-z|]+/g, () => fill.next().value)}`,
    );
  const command = fc
    .oneof(
      nearlyRight,
      fc
        .tuple(fc.constantFrom(...VERB_NAMES), fc.array(word, { maxLength: 5 }))
        .map(([verb, words]) => `/${verb} ${words.join(' ')}`),
      fc.string({ unit: 'binary' }),
    )
    .filter((text) => !/^\/(CHECKPOINT|RCLSDST|MODIFY PREPARE)/.test(text));

  it('gets a reply, and the system stays up', async () => {
    const bank = await startBank(TELLER);
    const property = fc.asyncProperty(command, async (text) => {
      expect(await bank.command(text)).not.toBe('');
      expect(bank.control.isUp).toBe(true);
    });
    await fc.assert(property, { seed: 3270, numRuns: 2000 });
  });

  it("leaves the master's keyboard unlocked", async () => {
    const bank = await startBank(TELLER);
    const master = await masterOf(bank);
    const property = fc.asyncProperty(command, fc.integer({ min: 0, max: 12 }), async (text, key) => {
      await master.press('clear');
      type(master, text.replace(/[^ -~]/g, '').slice(0, 150));
      await (key === 0 ? master.press('enter') : master.press('pf', key));
      expect(master.isLocked).toBe(false);
    });
    await fc.assert(property, { seed: 3271, numRuns: 200 });
  });
});
