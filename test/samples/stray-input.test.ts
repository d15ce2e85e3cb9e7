import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { MESSAGE_PATH } from '../../src/dc/events/index.ts';
import { startOn } from '../support/system.ts';

const TRANSACTIONS = 'EDULIST EDUSHOW EDUENROL EDUGRADE EDUTRANS EDUADD EDUCHG EDUDEL ORDINQ ORDITEM'.split(' ');
const WORDS = [
  ...'math MATH COBOL CHEM baker COE S C D G T A pass 0 12 -1 1001 b100 ENTER PF8 NEXT ß ÿ é * ( ) & "'.split(' '),
  '',
  'MATH BAKER',
  'ß'.repeat(45),
];
const word = fc.constantFrom(...WORDS);
const ENTER = { name: 'enter' };

const typedCommand = fc
  .tuple(fc.constantFrom(...TRANSACTIONS), word)
  .map(([code, argument]) => [{ name: 'clear' }, { name: 'type', text: `${code} ${argument}` }, ENTER]);
const typing = word.map((text) => [{ name: 'type', text }, { name: 'reset' }, { name: 'tab' }]);
const functionKey = fc.integer({ min: 1, max: 24 }).map((number) => [{ name: 'pf', number }]);
const step = fc.oneof(typedCommand, typing, typing, functionKey, fc.constant([ENTER]));

test('no mixture of keys and words abends a program or leaves the keyboard locked', async () => {
  const ims = await startOn(['education', 'orders'].map((name) => packagePath('samples', name)));
  const abends = [];
  const programs = new Set();
  ims.control.events.listen(MESSAGE_PATH, (event) => {
    if (event.kind === 'abend') abends.push(`${event.program}: ${event.reason}`);
    if (event.kind === 'schedule') programs.add(event.program);
  });

  for (const session of fc.sample(fc.array(step, { minLength: 15, maxLength: 15 }), { seed: 3270, numRuns: 80 })) {
    const user = await ims.terminal();
    for (const action of session.flat()) {
      user.terminal.perform(action);
      await ims.quiet();
    }
    expect(abends).toEqual([]);
    expect(user.isLocked, user.text).toBe(false);
  }
  // Orders has one program for its two transactions.
  expect(programs.size).toBe(TRANSACTIONS.length - 1);
}, 30_000);
