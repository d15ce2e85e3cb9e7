import { expect, it } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { runCommands } from '../../src/system/lifecycle/run-commands.ts';
import { startOn } from '../support/system.ts';

async function run(...commands: string[]) {
  const { system } = await startOn([packagePath('samples', 'stock')]);
  const lines = [];
  const records = await runCommands(system, commands, (line) => lines.push(line), new AbortController().signal);
  const succeeded = records.every((record) => record.succeeded);
  return [succeeded, lines.filter((line) => line.startsWith('Left'))];
}

it('names a command that is still at work after the last', async () => {
  expect(await run('/START REGION TRADERL')).toEqual([false, ['Left unfinished: /START REGION TRADERL']]);
});

it('succeeds if a later command lets it finish', async () => {
  expect(await run('/START REGION TRADERL', '/STOP REGION TRADERL')).toEqual([true, []]);
});
