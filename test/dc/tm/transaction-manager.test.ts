// The transaction manager as a client with no screen sees it.
import { cpSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as codePage } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { MESSAGE_PATH } from '../../../src/dc/events/index.ts';
import { add, eachMessage, NONRESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';
import { gate, temporaryFolder } from '../../support/system.ts';

const textOf = (message) => message && codePage.decode(message.segments[0], 4);

function client(bank, lterm = 'CLIENT') {
  const told = [];
  const subscription = bank.tm.subscribe(
    { lterm },
    {
      outputReady: () => told.push('output'),
      inputDelayed: (why) => told.push(why),
      close: () => subscription.close(),
    },
  );
  const submit = async (text) => {
    const segments = [withLlzz(codePage.encode(text))];
    const input = { segments, codePage, text, option: 0, upperCased: () => segments };
    const refusal = bank.tm.submit(input, subscription.lterm, () => told.push('accepted'));
    await bank.quiet();
    return refusal;
  };
  return { subscription, told, submit };
}

describe('a client', () => {
  it('is told that its input is accepted, and then of the reply', async () => {
    const { subscription, told, submit } = client(await startBank(TELLER));
    await submit('DEPOSIT A 5');
    expect(told).toEqual(['accepted', 'output']);
    expect(textOf(subscription.receive())).toBe('NEW BALANCE 105.');
    expect(subscription.receive()).toBeUndefined();
  });

  it('is told why its input waits, and why the next is refused', async () => {
    const bank = await startBank(TELLER);
    const { told, submit } = client(bank);
    await bank.command('/PSTOP TRAN DEPOSIT');
    await submit('DEPOSIT A 5');
    const delay = 'DEPOSIT is queued: it waits for /START TRAN DEPOSIT';
    expect(told).toEqual(['accepted', delay]);
    expect(await submit('BALANCE A')).toEqual({ lines: [expect.stringContaining('DFS2162')], delay });
  });

  describe.each([
    ['its subscription closes', (_bank, subscription) => subscription.close()],
    ['a shutdown', (bank) => bank.restart('stop')],
    ['a crash', (bank) => bank.control.store.flush().then(() => bank.restart('crash'))],
  ])('after %s', (_name, interrupt) => {
    it.each([
      [false, 'NEW BALANCE 105.'],
      [true, undefined],
    ])('gets output again unless it acknowledged it: %s', async (acknowledges, expected) => {
      const bank = await startBank(TELLER, { durable: true });
      const { subscription, submit } = client(bank);
      await submit('DEPOSIT A 5');
      const reply = subscription.receive();
      if (acknowledges) subscription.acknowledge(reply);
      await interrupt(bank, subscription);
      // Too late to count.
      subscription.acknowledge(reply);
      expect(textOf(client(bank).subscription.receive())).toBe(expected);
    });
  });
});

it('reports events that survive JSON whole', async () => {
  const bank = await startBank({ ...TELLER, FAIL: eachMessage(({ io }) => io.call('ROLL')) });
  const kinds = [...MESSAGE_PATH, 'key', 'no-message', 'command', 'dialog', 'delay', 'lock', 'failed-call'];
  const revive = (_key, value) => (value?.type === 'Buffer' ? Buffer.from(value.data) : value);
  const seen = new Set();
  bank.tm.events.listen(kinds, (event) => {
    expect(JSON.parse(JSON.stringify(event), revive)).toEqual(event);
    seen.add(event.kind);
  });
  const terminal = await bank.terminal();
  await bank.command('/PSTOP TRAN BALANCE');
  for (const input of ['DEPOSIT A 5', 'FAIL', 'MENU', 'BALANCE A']) await terminal.enter(input);
  expect(kinds.filter((kind) => !seen.has(kind))).toEqual(['lock-wait']);
});

describe('an input that is in process at a crash', () => {
  /** While `bomb.isArmed`, BOMB leaves the data folder as a kill at that moment would, and never returns. */
  async function bankWithBomb(transact = NONRESPONSE) {
    const bomb = { isArmed: true, tries: 0, wentOff: gate() };
    const run = eachMessage(async (context) => {
      bomb.tries++;
      if (!bomb.isArmed) return void (await add(context, 'A', 1));
      const remains = temporaryFolder();
      cpSync(bank.options.dataFolder, remains, { recursive: true, filter: (path) => !path.includes('lock') });
      bank.options.dataFolder = remains;
      bomb.wentOff.open();
      await new Promise(() => {});
    });
    const bank = await startBank({ ...TELLER, BOMB: { transact, run } }, { durable: true });
    const restart = async () => {
      await bomb.wentOff.opened;
      bomb.wentOff = gate();
      bank.system.crash();
      await Promise.race([bank.start(), bomb.wentOff.opened]);
    };
    await bank.command('/PSTOP TRAN BOMB');
    await client(bank).submit('BOMB');
    void bank.command('/START TRAN BOMB');
    return { bank, bomb, restart };
  }

  it('runs again after one', async () => {
    const { bank, bomb, restart } = await bankWithBomb();
    await bomb.wentOff.opened;
    bomb.isArmed = false;
    await restart();
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 101.');
    expect(bank.console).not.toContain('suspended');
  });

  it('is suspended after two in a row, stays so, and runs when the operator says', async () => {
    const { bank, bomb, restart } = await bankWithBomb();
    await restart();
    await restart();
    expect(bomb.tries).toBe(2);
    expect(bank.console).toContain('An input for BOMB from CLIENT was being processed at two crashes in a row');
    await bank.control.store.flush();
    for (const how of ['crash', 'stop']) await bank.restart(how);
    expect([bomb.tries, bank.resources.transactions.get('BOMB').suspended.length]).toEqual([2, 1]);
    bomb.isArmed = false;
    await bank.command('/START TRAN BOMB');
    expect(await (await bank.terminal()).enter('BALANCE A')).toContain('A HAS 101.');
  });

  it('stops a serial transaction, which must keep its order', async () => {
    const { bank, restart } = await bankWithBomb(`${NONRESPONSE},SERIAL=YES`);
    await restart();
    await restart();
    const transaction = bank.resources.transactions.get('BOMB');
    expect([transaction.has('USTOPPED'), transaction.queue.length]).toEqual(['USTOPPED', 1]);
  });

  it('is not blamed if it was only queued', async () => {
    const bank = await startBank({ ...TELLER, PAY: { transact: NONRESPONSE, run: TELLER.DEPOSIT } }, { durable: true });
    await bank.command('/PSTOP TRAN PAY');
    await client(bank).submit('PAY A 5');
    for (const _crash of [1, 2, 3]) await bank.restart('crash');
    expect(bank.resources.transactions.get('PAY').queue.length).toBe(1);
  });
});
