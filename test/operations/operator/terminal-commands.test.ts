import { layout, zoned } from 'imslab';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { eachMessage, RESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';
import { connect } from './terminals.ts';

const Total = layout({ total: zoned(6) });
const SUM = {
  transact: `${RESPONSE},SPA=20`,
  run: eachMessage(async ({ io }, _words, message) => {
    const total = (message.readSpa(Total)?.total ?? 0) + Number(message.text);
    await io.isrtSpa(message.spaWith(Total.of({ total })));
    return `TOTAL ${total}.`;
  }),
};

describe('conversations', () => {
  it('holds one, and releases it with its last reply after a restart', async () => {
    const bank = await startBank({ ...TELLER, SUM });
    let terminal = await bank.terminal();
    await terminal.enter('SUM 5');
    expect(await terminal.enter('/HOLD')).toContain('DFS999I 09:30:00 HELD CONVERSATION ID IS 0001');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
    expect(await bank.command('/DIS CONV HELD')).toMatch(/TERM1 +0001 +SUM +HELD/);
    await bank.restart();
    terminal = await bank.terminal();
    expect(await (await bank.terminal()).enter('/REL CONV 0001')).toContain('has no conversation');
    expect(await terminal.enter('/REL CONV 0001')).toContain('TOTAL 5.');
    expect(await terminal.enter('2')).toContain('TOTAL 7.');
    expect(await terminal.enter('/EXIT')).toContain('EXIT COMMAND COMPLETED');
    expect(await terminal.enter('2')).toContain('DFS064');
  });

  it('lets the operator end one whose step is still queued', async () => {
    const bank = await startBank({ SUM });
    const terminal = await bank.terminal();
    await bank.command('/PSTOP TRAN SUM');
    await terminal.enter('SUM 5');
    expect(await bank.command('/DIS CONV')).toContain('ACTIVE, SCHEDULED');
    await bank.command('/EXIT CONV 0001 NODE TERM1');
    expect(terminal.isLocked).toBe(false);
    expect(terminal.text).toContain('The operator ended your conversation');
    expect(await bank.command('/DIS Q')).toContain('NO QUEUES');
  });
});

describe('a terminal other than the master', () => {
  it('may display, and is sent to the master for the rest', async () => {
    const bank = await startBank(TELLER);
    const terminal = await bank.terminal();
    expect(await terminal.enter('/DIS DB ALL')).toMatch(/BANK +DL\/I/);
    expect(await terminal.enter('/STOP DB BANK')).toMatch(/DFS093.*\n Use the master terminal/);
    expect(await terminal.enter('MTO')).toContain('The master screen is for');
    expect(await bank.command('/DIS STATUS')).toContain('UNRESTRICTED');
  });

  it('is an administrator for panels only if it is local', async () => {
    const bank = await startBank(TELLER);
    await connect(bank, { lterm: 'NEAR' });
    await connect(bank, { lterm: 'FAR', remoteAddress: '127.0.0.1' });
    const roles = ['NEAR', 'FAR'].map((name) =>
      bank.system.operator.security.authorityOf(bank.resources.lterms.get(name)),
    );
    expect(roles).toEqual(['administrator', 'user']);
  });

  it('presets a transaction until /RESET', async () => {
    const terminal = await (await startBank(TELLER)).terminal();
    await terminal.enter('/SET TRAN BALANCE');
    expect(await terminal.enter('B')).toContain('B HAS 100.');
    await terminal.enter('/RESET');
    expect(await terminal.enter('B')).toContain('DFS064');
  });

  it('disconnects at /RCLSDST', async () => {
    const bank = await startBank(TELLER);
    await (await bank.terminal()).enter('/RCL');
    expect(await bank.command('/DIS ASMT LTERM TERM1')).toMatch(/TERM1 +NONE/);
  });
});

describe('a program', () => {
  const issuer = (transact) => ({
    transact,
    run: eachMessage(async ({ io }, words) => {
      const { status } = await io.call('CMD', withLlzz(EBCDIC.encode(words.join(' '))));
      return `STATUS <${status}>`;
    }),
  });

  it.each([
    ['AUTO /STOP TRAN BALANCE', '  ', true],
    ['AUTO /DIS A', 'CC', false],
    ['AUTO /NOPE', 'CA', false],
    ['AUTO /CHE FREEZE', 'CB', false],
    ['PLAIN /STOP TRAN BALANCE', 'CD', false],
  ])('that issues %s gets status "%s"', async (input, status, stops) => {
    const bank = await startBank({ ...TELLER, AUTO: issuer(`${RESPONSE},AOI=YES`), PLAIN: issuer(RESPONSE) });
    expect(await (await bank.terminal()).enter(input)).toContain(`STATUS <${status}>`);
    expect((await bank.command('/DIS STATUS')).includes('STOPPED')).toBe(stops);
  });
});
