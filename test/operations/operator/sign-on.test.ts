import { randomBytes, scryptSync } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { MESSAGE_PATH } from '../../../src/dc/events/index.ts';
import { changeUsers, removeUser, usersFileIn } from '../../../src/operations/security/users.ts';
import { eachMessage, NONRESPONSE, RESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';
import { temporaryFolder } from '../../support/system.ts';
import { connect, masterOf, type, typeAndEnter } from './terminals.ts';

const PASSWORD = 'Tr0ub4dor';
const COST = { N: 2 ** 14, r: 1, p: 1 };
const salt = randomBytes(16);
const password = {
  algorithm: 'scrypt',
  ...COST,
  salt: salt.toString('hex'),
  hash: scryptSync(PASSWORD, salt, 32, COST).toString('hex'),
};
const USERS = [
  { id: 'ANN', role: 'user', password },
  { id: 'BOB', role: 'user', transactions: ['BAL*'], password },
  { id: 'OLGA', role: 'operator', password },
];
const PROGRAMS = {
  ...TELLER,
  LATER: { transact: NONRESPONSE, run: eachMessage(() => 'PRIVATE REPLY') },
  TALK: { transact: `${RESPONSE},SPA=20`, run: eachMessage((_context, _words, { text }) => `HEARD ${text}.`) },
  CRASH: () => Promise.reject(new Error('broken')),
};

async function start() {
  const dataFolder = temporaryFolder();
  const file = usersFileIn(dataFolder);
  changeUsers(file, () => USERS);
  return { bank: await startBank(PROGRAMS, { dataFolder, signOn: true }), file, dataFolder };
}

const overNetwork = (bank) => connect(bank, { lterm: 'DESK', remoteAddress: '127.0.0.1' });

/** As Galasa does it: the cursor goes to each label, and then tabs. */
function signOn(terminal, id, secret = PASSWORD) {
  for (const [label, text] of [
    ['USERID:', id],
    ['PASSWORD:', secret],
  ]) {
    const rows = terminal.text.split('\n');
    const row = rows.findIndex((line) => line.includes(label));
    terminal.terminal.perform({ name: 'moveCursor', row, column: rows[row].indexOf(label) });
    terminal.terminal.perform({ name: 'tab' });
    type(terminal, text);
  }
  expect(terminal.text).not.toContain(secret);
  return terminal.press('enter');
}

async function signedOn(bank, id) {
  const terminal = await overNetwork(bank);
  expect(await signOn(terminal, id)).toContain('DFS3650I');
  return terminal;
}

describe('sign-on', () => {
  it('lets nothing in or out before it', async () => {
    const { bank } = await start();
    const terminal = await overNetwork(bank);
    await bank.command('/BRO ACTIVE. NEWS');
    for (const input of ['BALANCE A', '/DIS A', 'MENU', 'MTO', '/FOR DFSMO4']) {
      expect(await terminal.enter(input)).toContain('DFS3649A');
    }
    await terminal.press('clear');
    expect(await terminal.press('pa', 2)).not.toContain('NEWS');
    expect(await terminal.enter(`/sign on ann ${PASSWORD}.`)).toContain('DFS3650I');
    expect(await terminal.press('clear')).toContain('NEWS');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
  });

  it.each([
    ['ANN', PASSWORD.toUpperCase()],
    ['NOBODY', PASSWORD],
  ])('rejects %s with %s in the same words', async (id, secret) => {
    const { bank } = await start();
    expect(await signOn(await overNetwork(bank), id, secret)).toMatch(/DFS3649A[\s\S]*REJECTED 08/);
  });

  it('makes the next try wait, also on a new connection', async () => {
    const { bank } = await start();
    await signOn(await connect(bank, { remoteAddress: '127.0.0.1' }), 'ANN', 'guess');
    const failedAt = performance.now();
    await signedOn(bank, 'BOB');
    expect(performance.now() - failedAt).toBeGreaterThan(250);
  });

  it('gives each role its commands, and a user their transactions', async () => {
    const { bank } = await start();
    const terminal = await signedOn(bank, 'BOB');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 100.');
    expect(await terminal.enter('DEPOSIT A 1')).toContain('DFS067');
    expect(await terminal.enter('/STOP TRAN TALK')).toContain('DFS093');
    await terminal.enter(`/SIGN ON OLGA ${PASSWORD}`);
    expect(await terminal.enter('MTO')).toContain('IMS MASTER TERMINAL');
    expect(await typeAndEnter(terminal, '/STOP TRAN TALK')).toContain('STOP COMMAND COMPLETED');
    expect(await bank.command('/DIS USER ALL')).toMatch(/OLGA +OPERATOR +DESK/);
    expect(await typeAndEnter(terminal, '/SIGN OFF')).toContain('DFS3649A');
    expect(await typeAndEnter(await masterOf(bank), 'DEPOSIT A 1')).toContain('NEW BALANCE 101.');
  });

  it("keeps one user's output and conversation from the next, and for their return", async () => {
    const { bank } = await start();
    await bank.command('/PSTOP TRAN LATER');
    let terminal = await signedOn(bank, 'ANN');
    await terminal.enter('LATER');
    await terminal.enter('TALK SECRETS');
    await bank.command('/BRO LTERM DESK. PRIVATE NOTE');
    await bank.restart('crash');

    terminal = await signedOn(bank, 'OLGA');
    await bank.command('/START TRAN LATER');
    expect(await terminal.press('enter')).not.toMatch(/You are in a conversation|waiting/);
    expect(await terminal.press('clear')).not.toContain('PRIVATE');
    expect(await terminal.enter('/REL CONV 0001')).toContain('has no conversation');
    expect(await terminal.enter('MORE')).toContain('DFS064');

    expect(await terminal.enter(`/SIGN ON ANN ${PASSWORD}`)).toContain('CONV-ACT, OUTPUT MESSAGE AVAILABLE');
    expect(await terminal.press('clear')).toContain('PRIVATE NOTE');
    expect(await terminal.press('pa', 2)).toContain('PRIVATE REPLY');
    expect(await terminal.enter('MORE')).toContain('HEARD MORE.');
  });

  it('keeps a reply private on an LTERM that is named after its user', async () => {
    const { bank } = await start();
    await bank.command('/PSTOP TRAN LATER');
    const terminal = await connect(bank, { lterm: 'ANN' });
    await signOn(terminal, 'ANN');
    await terminal.enter('LATER');
    await terminal.enter(`/SIGN ON BOB ${PASSWORD}`);
    await bank.command('/START TRAN LATER');
    expect(await terminal.press('clear')).not.toContain('PRIVATE');
    expect(await bank.command('/DIS LTERM ANN')).toMatch(/ANN +1 +0 +1/);
  });

  it('notices a user who is stopped, removed or added', async () => {
    const { bank, file } = await start();
    await signedOn(bank, 'ANN');
    await bank.command('/STOP USER ANN');
    const terminal = await overNetwork(bank);
    expect(await signOn(terminal, 'ANN')).toContain('REJECTED 28');
    changeUsers(file, (users) => [...users, { id: 'NEW', role: 'user', password }]);
    expect(await signOn(terminal, 'NEW')).toContain('DFS3650I');
    removeUser(file, 'NEW');
    expect(await terminal.enter('BALANCE A')).not.toContain('A HAS');
    expect(await bank.command('/DIS ASMT NODE DESK')).toMatch(/DESK +NONE/);
  });

  it('lets nobody on while the file is damaged', async () => {
    const { bank, file } = await start();
    writeFileSync(file, '{');
    expect(await signOn(await overNetwork(bank), 'ANN')).toContain('REJECTED');
    expect(bank.console).toContain('Nobody can sign on.');
  });

  it('keeps passwords out of the log, the trace, echo, recall and DFS555I', async () => {
    const { bank, dataFolder } = await start();
    const seen = [];
    bank.control.events.listen(MESSAGE_PATH, ({ segments = [] }) =>
      seen.push(...segments.map((segment) => EBCDIC.decode(segment))),
    );
    const master = await masterOf(bank);
    const terminal = await signedOn(bank, 'ANN');
    for (const start of ['/SIGN ON ANN ', '/SING ON ANN ', 'SIGN ON ANN ', '/SIGN ', 'CRASH(', '/DIS(']) {
      const input = start + PASSWORD + (start.endsWith('(') ? ') A' : '');
      seen.push(await terminal.enter(input), await master.enter(input), await master.press('pf', 12));
    }
    await bank.system.stop();
    for (const name of readdirSync(join(dataFolder, 'log'))) {
      const bytes = readFileSync(join(dataFolder, 'log', name));
      seen.push(bytes.toString('latin1'), EBCDIC.decode(bytes));
    }
    const all = [...seen, bank.console].join().toUpperCase();
    expect(all).toContain('DFS555I');
    expect(all).toContain('ANN SIGNED ON');
    expect(all).not.toContain(PASSWORD.toUpperCase().slice(0, 6));
  });
});
