import { expect, test } from 'vitest';
import { crashRounds } from './crash/harness.ts';

test('after SIGKILL in any phase, each acknowledged order is there once and none is there in part', async () => {
  const { rounds, acknowledged, faults } = await crashRounds(5, 1);
  expect(faults).toEqual([]);
  expect(rounds).toBe(5);
  expect(acknowledged).toBeGreaterThan(0);
}, 120_000);
