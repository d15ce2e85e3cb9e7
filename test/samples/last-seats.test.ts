import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { MESSAGE_PATH } from '../../src/dc/events/index.ts';
import { startOn } from '../support/system.ts';

const TERMINALS = 50;
/** DLI has 8 seats and 5 students. */
const FREE_SEATS = 3;

test('50 terminals confirm at once, and only the last three seats are given out', async () => {
  const ims = await startOn([packagePath('samples', 'education')]);
  const names = Array.from({ length: TERMINALS }, (_, i) => `RIVAL ${i + 10}`);
  const rivals = await Promise.all(names.map(() => ims.terminal()));
  for (const [i, rival] of rivals.entries()) rival.send(`EDUENROL DLI ${names[i]}`);
  await ims.quiet();
  for (const rival of rivals) expect(rival.text).toContain('Step 2 of 2');

  const events = [];
  ims.control.events.listen(MESSAGE_PATH, (event) => events.push(event));
  for (const { terminal } of rivals) terminal.perform({ name: 'enter' });
  await ims.quiet();

  const winners = names.filter((name, i) => rivals[i].text.includes(`${name} is enrolled in DLI`));
  expect(winners).toHaveLength(FREE_SEATS);
  expect(rivals.filter(({ text }) => text.includes('DLI is full'))).toHaveLength(TERMINALS - FREE_SEATS);
  // The race was real: regions waited for each other's hold calls, and none had to be backed out of a deadlock.
  expect(events.filter(({ kind }) => kind === 'lock-wait')).not.toEqual([]);
  expect(events.filter(({ kind }) => kind === 'backout')).toEqual([]);

  const roll = await (await ims.terminal()).enter('EDUSHOW DLI');
  expect(roll.match(/RIVAL \d+/g)).toEqual(winners);
  expect(roll).toContain('8, all taken');
  expect(roll).not.toContain('More:');
}, 30_000);
