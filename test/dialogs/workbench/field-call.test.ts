import { afterEach, expect, it, vi } from 'vitest';
import { deck } from '../../support/system.ts';
import { browsed, onFiles } from '../site.ts';
import { User } from '../user.ts';
import { replayed } from './replay.ts';

const BANK = {
  'bank.dbd': deck(
    'DBD NAME=BANK,ACCESS=DEDB,RMNAME=DBFHDC40',
    'AREA DD1=BANK1,SIZE=4096,UOW=(10,2),ROOT=(10,2)',
    'SEGM NAME=ACCOUNT,PARENT=0,BYTES=(9,9)',
    'FIELD NAME=(OWNER,SEQ,U),START=3,BYTES=4',
    'FIELD NAME=BALANCE,START=7,BYTES=3,TYPE=P',
    'DBDGEN',
    'END',
  ),
  'teller.psb': deck('PCB TYPE=DB,DBDNAME=BANK,PROCOPT=A,KEYLEN=4', 'SENSEG NAME=ACCOUNT', 'PSBGEN PSBNAME=TELLER'),
  'bank.csv': 'OWNER,BALANCE\nANNA,100\n',
  'imslab.json': '{ "load": { "BANK": "bank.csv" } }',
};
const ANNA = { 'SSA 1': 'ACCOUNT(OWNER=ANNA)' };

afterEach(() => vi.useRealTimers());

async function tellers() {
  const site = await onFiles(BANK);
  const other = await User.at(site.test);
  for (const user of [site.user, other]) await user.command('DLI 2', 'S TELLER');
  return { ...site, other };
}

async function withdraw(user: User, amount: string) {
  await user.enter({ Function: 'FLD', ...ANNA });
  user.fill({ 'Field 1': 'BALANCE', 'Op 1': 'H', 'Value 1': amount });
  return user.enter({ 'Field 2': 'BALANCE', 'Op 2': '-', 'Value 2': amount });
}

it('changes a field at the commit, shows the status of each FSA, and gives a script that passes', async () => {
  const site = await tellers();
  const { user, test } = site;
  expect(await withdraw(user, '101')).toMatch(/FE: .*BALANCE H 101 {2}D: the verify failed/s);
  expect(user.text).not.toContain('Uncommitted changes');
  expect(await withdraw(user, '30')).toMatch(/Uncommitted changes.*BALANCE - 30 {2}blank/s);
  expect(await browsed(test, 'BANK')).toContain('BALANCE=100');
  await user.pf(5);
  expect(await user.enter({ Function: 'GU' })).toContain('BALANCE=70');
  expect(await replayed(site, '--psb', 'TELLER')).toMatch(/CALLS=4 .*UNEQUAL=0/);
});

it('rolls back with FV if the verify no longer holds at the commit', async () => {
  const { user, other, test } = await tellers();
  for (const teller of [user, other]) await withdraw(teller, '60');
  await other.pf(5);
  expect(await user.pf(5)).toContain('Status FV');
  expect(user.text).not.toContain('Uncommitted changes');
  expect(await browsed(test, 'BANK')).toContain('BALANCE=40');
});

it('keeps the call if the commit meets a lock, and drops it at a rollback', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { user, other, test } = await tellers();
  await withdraw(user, '60');
  await other.enter({ Function: 'GHU', ...ANNA });
  const answer = user.pf(5);
  while (!test.scheduler.schedulings.some(({ wait }) => wait?.for === 'lock')) await new Promise(setImmediate);
  vi.advanceTimersByTime(1000);
  expect(await answer).toMatch(/Uncommitted changes.*waits for record ANNA/s);
  await user.pf(6);
  expect(await user.pf(5)).toContain('There was no change to commit');
  expect(await browsed(test, 'BANK')).toContain('BALANCE=100');
});

it('puts the cursor on a bad FSA, and leaves an unknown field to DL/I', async () => {
  const { user } = await tellers();
  await user.enter({ Function: 'FLD', ...ANNA });
  await user.enter({ 'Field 1': 'BALANCE', 'Value 1': 'ten' });
  expect(user.cursorLabel).toBe('Op 1');
  await user.enter({ 'Op 1': '+' });
  expect(user.cursorLabel).toBe('Value 1');
  expect(await user.enter({ 'Field 1': 'NOSUCH' })).toContain('FN: ');
});
