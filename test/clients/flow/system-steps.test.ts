import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { localDriver } from '../../../src/clients/driver/driver.ts';
import { OPEN, outcomeOf, shopBlueprint, startShop } from './shop.ts';

const SELL = `${OPEN}fill "Item" "nut"\nfill "Count" "2"\npf 5\n`;
const SUSPEND = `command "/DBR DB STOCK"\n${SELL}`;

test.each([
  ['segments', `${SELL}expect segment STOCK ITEM=NUT with COUNT=3\nexpect segment stock item with name=/^B/ count="7"`],
  [
    'dependents',
    'expect segment STOCK ITEM=NUT BIN="B2"\nexpect not segment STOCK ITEM=BOLT BIN\n' +
      'expect segment STOCK ITEM BIN with "A1"',
  ],
  ['calls', `${SELL}expect calls 2\nexpect call REPL ITEM status=""\nexpect call GU status=QC\nexpect not call DLET`],
  ['a BMP', 'bmp restock "10"\nexpect output "Added 10 nuts"\nexpect segment STOCK ITEM=NUT with COUNT=15'],
  [
    'a command',
    'command "/STOP TRAN SHOP"\ncommand "/DIS TRAN SHOP"\nexpect output /SHOP.*\\n?.*STOP/\nexpect not output "SPARE"',
  ],
  [
    'the clock',
    `clock "2030-02-28 23:59"\nadvance 90 seconds\n${OPEN}expect "00:00:30"\n` +
      'command "/DIS DB ALL"\nexpect output "*30060/"',
  ],
  ['a restart', `${SELL}restart\nexpect "Option"\n${SELL}expect field "In stock" "1"`],
  [
    'a crash',
    `terminal master\nterminal a\n${SELL}crash\nexpect segment STOCK ITEM=NUT with COUNT=3\n` +
      'terminal master\nexpect "EMERGENCY"',
  ],
  ['an abend that is expected', `${OPEN}pf 6\nexpect abend u0099\nexpect "DFS555I"`],
  [
    'a suspended transaction',
    `${SUSPEND}expect locked "suspended"\nexpect segment STOCK ITEM=NUT with COUNT=5
     terminal master\ntype "/START DB STOCK"\nenter\nterminal TERM1\nexpect not locked\nexpect "Sold 2 of NUT"`,
  ],
])('passes on %s', async (_, steps) => {
  expect(await outcomeOf(steps)).toBe('passed');
});

test.each([
  ['expect segment STOCK ITEM=NUT with COUNT=6', /but with other content:\n +NAME="NUT" COUNT="5"/],
  ['expect segment STOCK ITEM=NU', 'STOCK has no ITEM="NU".'],
  ['expect not segment STOKC ITEM', 'There is no database STOKC. Did you mean STOCK?'],
  ['expect not call ISTR', 'There is no DL/I call ISTR. Did you mean ISRT?'],
  ['expect not call DLET ITME', 'There is no segment ITME. Did you mean ITEM?'],
  ['expect not format SHOPX', 'There is no MOD or FMT SHOPX.'],
  ['expect not segment STOCK BIN', 'There is no root of STOCK named BIN. Use ITEM.'],
  ['expect not segment STOCK ITEM with COUNTS=1', 'There is no field COUNTS. Did you mean COUNT?'],
  [`${SELL}expect not call REPL`, 'A program made a REPL call, and should not have.'],
  [`${SELL}expect call GHU ITEM status=GE`, 'No program made a GHU call for ITEM with status "GE".'],
  [`${SELL}expect calls 1`, 'The count of database calls is 2, not 1.'],
  ['command "/STOP TRAN NONE"', 'The command was rejected'],
  ['bmp restok', 'Did you mean RESTOCK?'],
  ['bmp restock "many"', 'Program RESTOCK abended with U4038'],
  [`${OPEN}pf 6`, /^test.flow:3: pf 6\n +Program SHOP abended with U0099: .*The till is jammed\n.*expect abend U0099/],
  [`${OPEN}pf 6\nexpect abend U0098`, /^test.flow:4:.*\n +Program SHOP abended with U0099/],
  [`${OPEN}expect abend U0099`, 'No program abended with U0099.'],
  [`${SUSPEND}type "x"`, /The keyboard is locked\. SHOP is suspended/],
])('%j fails and says why', async (steps, reason) => {
  expect(await outcomeOf(steps)).toMatch(reason);
});

test('a time-out names the program that it waited for', async () => {
  const openDriver = () => startShop({ timeout: 200 });
  const steps = 'terminal a\ntype "SHOP     HANG"\nenter';
  expect(await outcomeOf(steps, { openDriver })).toContain(
    'Timed out after 0.2 s, waiting for program SHOP to finish.',
  );
});

test('does not count the time that a program takes to compile against a step', async () => {
  const { installation, runtime } = shopBlueprint();
  const slow = { run: (file, port) => port.untimed(setTimeout(600)).then(() => runtime.run(file, port)) };
  const openDriver = () => localDriver({ installation, runtime: slow }, { timeout: 300 });
  expect(await outcomeOf(`${OPEN}expect format SHOPO`, { openDriver })).toBe('passed');
});
