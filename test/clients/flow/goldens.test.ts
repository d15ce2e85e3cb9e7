import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Goldens } from '../../../src/clients/flow/goldens.ts';
import { temporaryFolder } from '../../support/system.ts';
import { OPEN, outcomeOf } from './shop.ts';

const CHECK = 'expect screen shop "NOW"';

function setUp() {
  const folder = temporaryFolder();
  const file = join(folder, 'test.shop.screen');
  const run = (steps, policy = 'check') => outcomeOf(steps, { folder, goldens: new Goldens(policy) });
  return { file, run };
}

test('a missing golden fails a check, and is otherwise written with its masks and attributes', async () => {
  const { file, run } = setUp();
  expect(await run(OPEN + CHECK)).toContain('is missing. Write it with --update.');
  expect(existsSync(file)).toBe(false);
  expect(await run(OPEN + CHECK, 'create')).toBe('passed');
  const golden = readFileSync(file, 'utf8');
  expect(golden).toMatch(/^\| Corner shop {57}░{8}\n\|\n\| Item \. \. \.:\n/);
  expect(golden).toMatch(/^cursor 3,14$/m);
  expect(golden).toMatch(/^6,14 +5 +protected normal yellow$/m);

  writeFileSync(file, `\uFEFF${golden.replaceAll('\n', ' \r\n')}`);
  expect(await run(`advance 1 hour\n${OPEN}${CHECK}`)).toBe('passed');
});

test('a difference in text, attributes or cursor fails and is marked, until the golden is updated', async () => {
  const { file, run } = setUp();
  await run(OPEN + CHECK, 'create');
  const changed = `${OPEN}type "NUT"\n${CHECK}`;
  const outcome = await run(changed, 'create');
  expect(outcome).toMatch(/- {2}3\| Item \. \. \.:\n +\+ {2}3\| Item \. \. \.: NUT\n +- cursor 3,14\n +\+ cursor 3,17/);
  expect(outcome).toMatch(/\n > {14}\^\^\^\n/);
  expect(await run(changed, 'update')).toBe('passed');
  expect(await run(changed)).toBe('passed');

  writeFileSync(file, readFileSync(file, 'utf8').replace('yellow', 'pink'));
  expect(await run(changed)).toMatch(/- 6,14 .* pink\n +\+ 6,14 .* yellow\n[\s\S]*\n > {14}\^{5}\n/);
});

test('an update does not let two different screens share a golden', async () => {
  expect(await setUp().run(`${OPEN}${CHECK}\ntype "NUT"\n${CHECK}`, 'update')).toContain('The screen differs');
});
