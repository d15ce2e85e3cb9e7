import { describe, expect, it } from 'vitest';
import { MAX_QUEUE_DEPTH } from '../../../src/base/limits/index.ts';
import { gate } from '../../support/system.ts';
import { BATCH, eachMessage, RESPONSE, runBmp, startBank, TELLER } from './bank.ts';

const queued = (operands) => `MSGTYPE=(SNGLSEG,NONRESPONSE,1),MODE=SNGL,${operands}`;

/** Queues `inputs` with no region running, starts regions, and gives the order in which they were processed. */
async function orderOf(transactions, inputs, regions = [[1]]) {
  const order = [];
  const run = eachMessage((_context, _words, { text }) => void order.push(text));
  const entries = Object.entries(transactions).map(([name, transact]) => [name, { transact, run }]);
  const bank = await startBank(Object.fromEntries(entries));
  const { scheduler } = bank.system;
  for (const region of [...scheduler.regions.values()]) scheduler.stopRegion(region);
  const terminal = await bank.terminal();
  for (const input of inputs.split(' ')) await terminal.enter(input);
  for (const classes of regions) scheduler.startMessageRegion(classes);
  await bank.quiet();
  return order.join(' ');
}

describe('a region takes', () => {
  it('the higher priority first', async () => {
    expect(await orderOf({ LOW: queued('PRTY=(2,2,9)'), HIGH: queued('PRTY=(9,9,9)') }, 'LOW HIGH')).toBe('HIGH LOW');
  });

  it('the older message among equals', async () => {
    expect(await orderOf({ A: queued('PRTY=1'), B: queued('PRTY=1') }, 'B A')).toBe('B A');
  });

  it('its first class before a higher priority in its second, and no other class', async () => {
    const inClass = (number, priority) => `MSGTYPE=(SNGLSEG,NONRESPONSE,${number}),PRTY=(${priority},${priority},9)`;
    const transactions = { ONE: inClass(1, 14), TWO: inClass(2, 1), THREE: inClass(3, 14) };
    expect(await orderOf(transactions, 'THREE ONE TWO', [[2, 1]])).toBe('TWO ONE');
  });

  it('a transaction at its limit priority once its queue reaches the limit count, until that is empty', async () => {
    const transactions = { BUSY: queued('PRTY=(1,10,3),PROCLIM=(1,60)'), OTHER: queued('PRTY=(5,5,9)') };
    expect(await orderOf(transactions, 'BUSY BUSY OTHER')).toBe('OTHER BUSY BUSY');
    expect(await orderOf(transactions, 'BUSY BUSY BUSY OTHER')).toBe('BUSY BUSY BUSY OTHER');
  });

  it('other work at PROCLIM, if that is as urgent', async () => {
    const limited = queued('PRTY=(5,5,99),PROCLIM=(2,60)');
    expect(await orderOf({ A: limited, B: queued('PRTY=(5,5,9)') }, 'A A B A A')).toBe('A A B A A');
    expect(await orderOf({ A: limited, B: queued('PRTY=(4,4,9)') }, 'A A B A A')).toBe('A A A A B');
    expect(await orderOf({ A: queued('PRTY=(5,5,99)'), B: queued('PRTY=(5,5,9)') }, 'A A B A A')).toBe('A A A A B');
  });

  it('nothing at priority 0', async () => {
    expect(await orderOf({ NEVER: queued('PRTY=(0,0,9)'), A: queued('PRTY=1') }, 'NEVER A')).toBe('A');
  });
});

it.each([
  [1, 'no PARLIM', 'PRTY=1', 'PARALLEL'],
  [4, 'PARLIM=0', 'PARLIM=0', 'PARALLEL'],
  [2, 'PARLIM=2', 'PARLIM=2', 'PARALLEL'],
  [3, 'MAXRGN=3', 'PARLIM=0,MAXRGN=3', 'PARALLEL'],
  [1, 'SERIAL=YES', 'SERIAL=YES', 'PARALLEL'],
  [1, 'SCHDTYP=SERIAL', 'PRTY=1', 'SERIAL'],
])('six messages run in %i of four regions with %s', async (regions, _name, operands, type) => {
  const finish = gate();
  const run = eachMessage(() => finish.opened);
  const bank = await startBank({ WORK: { transact: queued(operands), applctn: `PGMTYPE=TP,SCHDTYP=${type}`, run } });
  const work = bank.resources.transactions.get('WORK');
  const terminal = await bank.terminal();
  await bank.command('/PSTOP TRAN WORK');
  for (let i = 0; i < 6; i++) await terminal.enter('WORK');
  await bank.system.operator.enter(['/START TRAN WORK'], { lterm: bank.resources.master });
  expect(work.regions).toBe(regions);
  finish.open();
  await bank.quiet();
  expect([work.regions, work.queue.length]).toEqual([0, 0]);
});

it('keeps a wait-for-input program in its region until the transaction is stopped', async () => {
  let schedulings = 0;
  const run = (context) => {
    schedulings++;
    return TELLER.BALANCE(context);
  };
  const bank = await startBank({ STAY: { transact: `${RESPONSE},WFI`, run } });
  const terminal = await bank.terminal();
  expect(await terminal.enter('STAY A')).toContain('A HAS 100.');
  expect(await terminal.enter('STAY B')).toContain('B HAS 100.');
  expect([schedulings, bank.scheduler.schedulings.length]).toEqual([1, 1]);
  await bank.command('/PSTOP TRAN STAY');
  expect(bank.scheduler.schedulings).toEqual([]);
});

it('leaves the messages of a batch program on their queue until its BMP is started', async () => {
  const bank = await startBank({ NIGHT: { ...BATCH, transact: queued('PRTY=0'), run: TELLER.DEPOSIT } });
  const terminal = await bank.terminal();
  expect(await terminal.enter('NIGHT A 7')).toContain('it waits for /START REGION NIGHT');
  await runBmp(bank, 'NIGHT', { transaction: bank.resources.transactions.get('NIGHT') });
  expect(terminal.text).toContain('NEW BALANCE 107.');
});

describe('a runaway program', () => {
  it('gets A7 when the queue that it floods is full', async () => {
    let sent = 0;
    const bank = await startBank({
      FLOOD: {
        ...BATCH,
        async run({ io, alternate }) {
          for (;;) {
            await alternate('FIXED').isrt('SPAM');
            await alternate('FIXED').purg();
            if (++sent % 1000 === 0) await io.sync();
          }
        },
      },
    });
    expect((await runBmp(bank, 'FLOOD')).message).toContain('status A7');
    expect(bank.resources.lterms.get('PRINTER').depth).toBe(MAX_QUEUE_DEPTH);
  });

  it('that switches to itself for ever leaves others served, and can be stopped', async () => {
    const busy = gate();
    let rounds = 0;
    const run = eachMessage(async ({ alternate }) => {
      if (++rounds === 2000) busy.open();
      await alternate('ALT').chng('LOOP');
      await alternate('ALT').isrt('LOOP');
    });
    const bank = await startBank({ ...TELLER, LOOP: { transact: queued('PRTY=1'), run } });
    (await bank.terminal()).send('LOOP');
    await busy.opened;
    const other = await bank.terminal();
    other.send('BALANCE A');
    await expect.poll(() => other.text).toContain('A HAS 100.');
    expect(await bank.command('/STOP TRAN LOOP')).toContain('STOP COMMAND COMPLETED');
    expect(bank.resources.transactions.get('LOOP').queue.length).toBe(1);
  });
});
