import { expect, it } from 'vitest';
import { deck } from '../../support/system.ts';
import { CLUB, onFiles } from '../site.ts';

const YES = { 'Save and install': 'YES' };
const GENERATE = { 'WHAT NEXT': 'GENERATE' };
const EVERY_WAY = {
  ...CLUB,
  'imslab.json': '{ "transactions": { "SCORE": { "program": "CLUBALL" }, "TABLE": { "program": "CLUBALL" } } }',
  'create.txt':
    'CREATE PGM NAME(BELL) SET(GPSB(Y))\nCREATE TRAN NAME(RING) -\n  SET(PGM(BELL))\nCREATE DB NAME(CLUB)\n',
  'stage1.gen': deck('APPLCTN GPSB=DOOR', 'TRANSACT CODE=KNOCK', 'TRANSACT CODE=LEAVE'),
};

it('takes a new program and its transaction, and says that the program is still to be written', async () => {
  const { user, test } = await onFiles(CLUB);
  await user.command('IMF 3', 'NEW CLUBALL');
  await user.enter();
  await user.enter({ Code: 'TEAMS', 'SPA size': '64', Priority: '3,9,20', ...GENERATE });
  expect(await user.enter(YES)).toMatch(/it needs a program:\s+cluball\.ts/);
  const expected = { program: 'CLUBALL', responseMode: true, spa: { size: 64 }, limitPriority: 9 };
  expect(test.resources.transactions.get('TEAMS').definition).toMatchObject(expected);
});

it('lists what imslab.json and CREATE commands define, and shows where to change it', async () => {
  const { user } = await onFiles(EVERY_WAY);
  expect(await user.command('IMF 3')).toMatch(
    /BELL +TP +RING +create.txt\s+CLUBALL +TP +SCORE TABLE +imslab.json\s+DOOR +TP +KNOCK LEAVE +stage1.gen/,
  );
  for (const letter of 'SGCD') expect(await user.command(`${letter} BELL`)).toContain('Change BELL in create.txt');
  expect(await user.command('B BELL')).toMatch(/CREATE PGM NAME\(BELL\).*NAME\(RING\) -\s+SET\(PGM\(BELL\)\)/s);
  expect(user.text).not.toContain('CREATE DB');
});

it('refuses a program or a code that is defined already, in whichever way', async () => {
  const { user } = await onFiles(EVERY_WAY);
  await user.command('IMF 3', 'NEW BELL');
  expect(await user.enter()).toContain('create.txt defines the program BELL already.');
  await user.enter({ 'PSB name': 'CLUBALL' });
  const refusals = {
    RING: 'create.txt gives RING to BELL already.',
    SCORE: 'imslab.json gives SCORE to CLUBALL already.',
    KNOCK: 'KNOCK is a transaction of DOOR already.',
  };
  for (const [Code, refusal] of Object.entries(refusals)) {
    await user.enter({ Code });
    expect([user.cursorLabel, user.message]).toEqual(['Code', refusal]);
  }
});

it('moves a transaction from one program to another in one change', async () => {
  const { user, test } = await onFiles(EVERY_WAY);
  await user.command('IMF 3', 'S DOOR', 'D KNOCK');
  await user.confirm();
  await user.command('=3', 'NEW CLUBALL');
  await user.enter();
  await user.enter({ Code: 'KNOCK', ...GENERATE });
  await user.enter(YES);
  expect(test.resources.transactions.get('KNOCK').definition.program).toBe('CLUBALL');
});

it("routes another program's transaction with an RTCODE, once the program is Fast Path", async () => {
  const stage1 = deck('APPLCTN GPSB=DOOR', 'TRANSACT CODE=KNOCK,FPATH=YES,MSGTYPE=(SNGLSEG,RESPONSE)');
  const { user, test } = await onFiles({ ...CLUB, 'stage1.gen': stage1 });
  await user.command('IMF 3', 'NEW CLUBALL');
  await user.enter({ 'NEXT MACRO': 'RTCODE' });
  expect(await user.enter({ 'Routing code': 'KNOCK' })).toContain('an APPLCTN that has FPATH=YES');
  await user.pf(12);
  await user.command('S CLUBALL');
  await user.enter({ 'Fast Path': 'YES', 'WHAT NEXT': 'ADD', 'NEXT MACRO': 'RTCODE' });
  await user.enter({ 'Routing code': 'KNOCK', ...GENERATE });
  await user.enter(YES);
  expect(test.resources.transactions.get('KNOCK').definition.routedTo).toBe('CLUBALL');
});
