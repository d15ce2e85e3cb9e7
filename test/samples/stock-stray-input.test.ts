import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { MESSAGE_PATH } from '../../src/dc/events/index.ts';
import { startOn } from '../support/system.ts';

const CODES = 'STOCKIL STOCKIT TICKETL TICKETN STOCKML CDEALL SESYSL CPRCL OPENL STATUSN'.split(' ');
const WORDS = [
  ...'aldr ALDR BRAM BISN buy S 100 0 -1 15.72 999999999 99999.99 AT FOR TOKYO L LOG INDEX QUOTE HUDSON'.split(' '),
  ...'ADD RENAME DELETE LIST OPEN * *PF8 ß ÿ ('.split(' '),
  'ß'.repeat(45),
];
const word = fc.constantFrom(...WORDS);
const ENTER = { name: 'enter' };

const typedCommand = fc
  .tuple(fc.constantFrom(...CODES), fc.array(word, { maxLength: 4 }))
  .map(([code, words]) => [{ name: 'clear' }, { name: 'type', text: [code, ...words].join(' ') }, ENTER]);
const typing = word.map((text) => [{ name: 'type', text }, { name: 'reset' }, { name: 'tab' }]);
const functionKey = fc.integer({ min: 1, max: 12 }).map((number) => [{ name: 'pf', number }]);
const step = fc.oneof(typedCommand, typing, functionKey, functionKey, fc.constant([ENTER]));

test.each(['/DISPLAY AREA ALL', '/STOP AREA STOCK2L STOCK1N INDEX1L CURR1T'])(
  'after %s, no mixture of keys and words fails a program or goes unanswered',
  async (command) => {
    const ims = await startOn([packagePath('samples', 'stock')]);
    const abends = [];
    ims.control.events.listen(MESSAGE_PATH, (event) => {
      if (event.kind === 'abend' && !event.retried) abends.push(`${event.program}: ${event.reason}`);
    });
    await ims.command(command);

    for (const session of fc.sample(fc.array(step, { minLength: 12, maxLength: 12 }), { seed: 1986, numRuns: 30 })) {
      const user = await ims.terminal();
      for (const action of session.flat()) {
        user.terminal.perform(action);
        await ims.quiet();
        expect([...abends, ...(user.text.match(/DFS2082.*/) ?? [])]).toEqual([]);
      }
      expect(user.isLocked, user.text).toBe(false);
    }
  },
  30_000,
);
