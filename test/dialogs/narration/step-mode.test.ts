import { expect, it, vi } from 'vitest';
import { RESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';
import { watch } from './watch.ts';

/** A deposit that is held before its REPL, and so has the lock. */
async function holdingTheLock(entries = TELLER) {
  const bank = await startBank(entries);
  const watched = await watch(bank);
  const { stepper } = bank.scheduler;
  stepper.turnOn(watched.lterm);
  await watched.user.enter('DEPOSIT A 5');
  for (const func of ['GU', 'GN', 'GHU']) {
    expect(stepper.heldFor(watched.lterm).func).toBe(func);
    stepper.step(watched.lterm);
    await bank.quiet();
  }
  return { ...watched, bank, stepper };
}

it('holds a program where the operator and other terminals can see it', async () => {
  const { bank, user, connect, terms, stepper, lterm } = await holdingTheLock();
  const other = await connect();
  expect(terms().at(-1)).toBe('Next: REPL');
  expect(await bank.command('/DIS A')).toMatch(/DEPOSIT +WAIT-STEP/);
  expect(await other.enter('BALANCE B')).toContain('B HAS 100.');
  await other.enter('BALANCE A');
  expect(other.terminal.lock.explanation).toContain('held by DEPOSIT');

  stepper.finish(lterm);
  await bank.quiet();
  expect(other.text).toContain('A HAS 105.');
  await user.enter('BALANCE A');
  expect(user.terminal.lock.explanation).toBe('BALANCE is paused in step mode');
});

it('does not count the pause against PROCLIM', async () => {
  const DEPOSIT = { transact: `${RESPONSE},PROCLIM=(5,1)`, run: TELLER.DEPOSIT };
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { bank, user, stepper, lterm } = await holdingTheLock({ DEPOSIT });
  vi.advanceTimersByTime(5000);
  vi.useRealTimers();
  stepper.turnOff(lterm);
  await bank.quiet();
  expect(user.text).toContain('NEW BALANCE 105.');
});

it('lets the program finish when its terminal goes and the system stops', async () => {
  const { bank, user } = await holdingTheLock();
  user.terminal.disconnect();
  await bank.restart();
  expect(await (await bank.terminal('OTHER')).enter('BALANCE A')).toContain('A HAS 105.');
});

it('forgets a program that the operator cancels', async () => {
  const { bank, stepper, lterm, terms } = await holdingTheLock();
  await bank.command('/STOP REGION 1 ABDUMP DEPOSIT');
  expect(stepper.heldFor(lterm)).toBeUndefined();
  expect(terms()).toContain('Abend U0474');
});
