import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { convert, money, percentage, priceFrom, quantityFrom } from '../../programs/stock/money.ts';
import { MESSAGE_PATH } from '../../src/dc/events/index.ts';
import { dumpDatabase } from '../../src/operations/utilities/dump.ts';
import { verifyDatabases } from '../../src/operations/utilities/verify.ts';
import { startOn, TEST_TIME } from '../support/system.ts';

const SAMPLE = fileURLToPath(new URL('../../samples/stock', import.meta.url));
const sum = (items, part) => items.reduce((total, item) => total + part(item), 0);

async function startMarket() {
  let time = +TEST_TIME;
  const test = await startOn([SAMPLE], { clock: { now: () => new Date(time) } });
  const printed = [];
  test.control.jobLog.listen((line) => printed.push(line));
  const opened = { store: test.control.store, databases: test.resources.libraries.databases };
  /** The roots that are quoted locally. A field that shares its name with a segment comes under `$fields`. */
  async function roots(name) {
    let text = '';
    const keep = (more) => {
      text += more;
    };
    await dumpDatabase(opened, name, keep, { json: true });
    const all = text
      .trim()
      .split('\n')
      .map((line) => Object.values(JSON.parse(line))[0]);
    return all.filter((root) => 'HIGH' in root).map((root) => ({ ...root, price: root.$fields?.PRICE }));
  }
  async function advance(seconds) {
    time += seconds * 1000;
    test.scheduler.wake();
    await test.quiet();
  }
  return { test, printed, opened, roots, advance };
}

it('adds up after 5,000 concurrent deals, and after the close', { timeout: 120_000 }, async () => {
  const { test, printed, opened, roots, advance } = await startMarket();
  const opening = new Map((await roots('STOCKL')).map(({ NAME, QUANTITY }) => [NAME, QUANTITY]));
  let mostAtOnce = 0;
  test.control.jobLog.listen(() => {
    mostAtOnce = Math.max(mostAtOnce, test.resources.transactions.get('CDEALL').regions);
  });
  await test.command('/PSTOP TRAN CDEALL');
  await test.command('/START REGION TRADERL PARM=SEED=42,RATE=1000,DEALS=5000');
  await advance(5);
  expect(test.resources.transactions.get('CDEALL').queue.length).toBe(5000);
  await test.command('/START TRAN CDEALL');

  const stocks = await roots('STOCKL');
  const [index] = await roots('INDEXL');
  const deals = stocks.flatMap(({ TXNLOG }) => TXNLOG);
  const refusals = printed.filter((line) => line.includes('Cannot sell'));
  expect(mostAtOnce).toBeGreaterThan(1);
  expect(deals.length + refusals.length).toBe(5000);
  for (const { NAME, QUANTITY, TXNLOG } of stocks) {
    let held = opening.get(NAME);
    for (const deal of TXNLOG.toReversed()) {
      held += deal.ACTION === 'BUY' ? deal.QUANTITY : -deal.QUANTITY;
      if (held < 0) expect.fail(`${NAME} was oversold`);
    }
    expect(QUANTITY).toBe(held);
  }
  expect(index.VALUE).toBe(sum(stocks, ({ price }) => price));
  expect(index.VOLUME).toBe(sum(stocks, ({ PRICE }) => sum(PRICE, ({ QUANTITY }) => QUANTITY)));

  await test.command('/START REGION CLOSEL');
  const closed = await roots('STOCKL');
  expect(
    closed.map(({ CLOSE, QUANTITY, TXNLOG, PRICE, HISTORY }) => [CLOSE, QUANTITY, TXNLOG, PRICE, HISTORY.length]),
  ).toEqual(stocks.map(({ QUANTITY }) => [QUANTITY, QUANTITY, undefined, undefined, 10]));
  expect(closed.map(({ HISTORY }) => HISTORY.at(-1))).toEqual(
    stocks.map(({ price, HIGH, LOW, VOLUME }) => ({ DATE: '2026-03-15', CLOSING: price, HIGH, LOW, VOLUME })),
  );
  expect((await roots('INDEXL'))[0].VALUE).toBe(sum(closed, ({ price }) => price));
  const cash = sum(deals, ({ ACTION, QUANTITY, PRICE }) => (ACTION === 'BUY' ? -1 : 1) * QUANTITY * PRICE);
  expect(printed.find((line) => line.includes('Total'))).toContain(
    (cash / 100).toLocaleString('en', { minimumFractionDigits: 2 }),
  );
  expect(printed).toContain(`CLOSEL: Deals: ${deals.length.toLocaleString('en')}. Holdings reconciled: 10 of 10.`);
  expect(await verifyDatabases(opened, ['STOCKL', 'INDEXL'], { onFault: expect.fail })).toBe(0);
  expect(test.console).not.toContain('DFS554A');
});

it('loses no deal to a close that comes while they are being made', { timeout: 60_000 }, async () => {
  const { test, printed, roots, advance } = await startMarket();
  await test.command('/PSTOP TRAN CDEALN');
  await test.command('/START REGION TRADERN PARM=RATE=400,DEALS=400');
  await advance(1);
  const stop = test.control.events.listen(MESSAGE_PATH, () => {
    if (test.resources.transactions.get('CDEALN').queue.length > 200) return;
    stop();
    test.scheduler.startBatch('BMP', { program: test.resources.programs.get('CLOSEN') });
  });
  await test.command('/START TRAN CDEALN');
  const settled = Number(/Deals: (\d+)\. Holdings reconciled: 10 of 10/.exec(printed.join('\n'))[1]);
  expect(settled + printed.filter((line) => line.startsWith('CDEALN')).length).toBe(400);
  const stocks = await roots('STOCKN');
  expect(stocks.filter(({ TXNLOG, CLOSE, QUANTITY }) => TXNLOG || CLOSE !== QUANTITY)).toEqual([]);
  expect((await roots('INDEXN'))[0].VALUE).toBe(sum(stocks, ({ price }) => price));
});

it('keeps money exact past the range of a floating-point number', () => {
  expect(money(999_999_999n * 9_999_999n)).toBe('99,999,989,900,000.01');
  expect(money(convert(9_999_998_990_000_001n, { TYPE: '/', RATE: 1_875_000 }))).toBe('18,749,998,106,250,001.88');
  expect([convert(1, { TYPE: '*', RATE: 20_000 }), convert(-1, { TYPE: '*', RATE: 20_000 })]).toEqual([1n, -1n]);
  expect([money(-5), percentage(-1, 300), priceFrom('1,234.5'), quantityFrom('1,000')]).toEqual([
    '-0.05',
    '-0.33',
    123_450,
    1000,
  ]);
});

it.each(['0', '-1', '12,50', '1.234', '1e3', '100000', '.', '9'.repeat(400)])('refuses the price %s', (text) => {
  expect(() => priceFrom(text)).toThrow('A price is from 0.01 to 99,999.99');
});
