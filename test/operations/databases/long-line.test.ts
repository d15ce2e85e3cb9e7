import { expect, it } from 'vitest';
import { imslab } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';

/** Empty objects take the most memory for their text. */
const record = (megabytes: number) => `{"CRSCODE":"B","STUDENT":[${'{},'.repeat((megabytes * 2 ** 20) / 3)}{}]}\n`;

it('refuses a line of JSON that a small heap could not hold', async () => {
  const cwd = temporaryFolder({ 'long.jsonl': `{"CRSCODE":"A"}\n${record(15)}` });
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=256' };
  const { code, stderr } = await imslab(['db', 'load', 'EDUDB', 'long.jsonl', '--data', 'data'], { cwd, env });
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/long.jsonl:2: this line is longer than the limit of \d+ MB/),
  ]);
});
